/* A hash table with addresses for keys. Unlike a dict, it runs no Python code and the collector cannot empty it. */

static size_t fr_map_home(const fr_map *map, uintptr_t key) {
    return (size_t)(((uint64_t)key * UINT64_C(0x9E3779B97F4A7C15)) >> 32) & (map->capacity - 1);
}

/* The key's entry, or the empty one where it would go. */
static struct fr_entry *fr_map_probe(const fr_map *map, uintptr_t key) {
    size_t index = fr_map_home(map, key);
    while (map->entries[index].key && map->entries[index].key != key)
        index = (index + 1) & (map->capacity - 1);
    return &map->entries[index];
}

static void *fr_map_get(const fr_map *map, uintptr_t key) {
    return map->count ? fr_map_probe(map, key)->value : NULL;
}

static int fr_map_grow(fr_map *map) {
    fr_map grown = {NULL, map->capacity ? map->capacity * 2 : 4, map->count};
    grown.entries = PyMem_Calloc(grown.capacity, sizeof *grown.entries);
    if (!grown.entries) {
        PyErr_NoMemory();
        return -1;
    }
    for (size_t index = 0; index < map->capacity; index++)
        if (map->entries[index].key) *fr_map_probe(&grown, map->entries[index].key) = map->entries[index];
    PyMem_Free(map->entries);
    *map = grown;
    return 0;
}

/* Replacing a value cannot fail. */
static int fr_map_put(fr_map *map, uintptr_t key, void *value) {
    if (!fr_map_get(map, key)) {
        if ((map->count + 1) * 4 > map->capacity * 3 && fr_map_grow(map) < 0) return -1;
        map->count++;
    }
    *fr_map_probe(map, key) = (struct fr_entry){key, value};
    return 0;
}

/* Returns the value that it removed, or NULL. */
static void *fr_map_remove(fr_map *map, uintptr_t key) {
    if (!map->count) return NULL;
    struct fr_entry *entry = fr_map_probe(map, key);
    void *value = entry->value;
    if (!entry->key) return NULL;

    /* Later entries of the run move up, so that no probe ends early at the hole. */
    size_t mask = map->capacity - 1, hole = (size_t)(entry - map->entries);
    for (size_t index = (hole + 1) & mask; map->entries[index].key; index = (index + 1) & mask) {
        size_t from_home = (index - fr_map_home(map, map->entries[index].key)) & mask;
        if (from_home < ((index - hole) & mask)) continue;
        map->entries[hole] = map->entries[index];
        hole = index;
    }
    map->entries[hole] = (struct fr_entry){0, NULL};
    map->count--;
    return value;
}
