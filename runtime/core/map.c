/* A hash table with addresses for keys. Unlike a dict, it runs no Python code and the collector cannot empty it. */

static inline size_t frl_map_home(const frl_map *map, uintptr_t key) {
    return (size_t)(((uint64_t)key * UINT64_C(0x9E3779B97F4A7C15)) >> 32) & (map->capacity - 1);
}

/* The key's entry, or the empty one where it would go. */
static inline struct frl_entry *frl_map_probe(const frl_map *map, uintptr_t key) {
    size_t index = frl_map_home(map, key);
    while (map->entries[index].key && map->entries[index].key != key)
        index = (index + 1) & (map->capacity - 1);
    return &map->entries[index];
}

static void *frl_map_get(const frl_map *map, uintptr_t key) {
    return map->count ? frl_map_probe(map, key)->value : NULL;
}

static inline int frl_map_has_room(const frl_map *map) {
    return (map->count + 1) * 2 <= map->capacity;
}

static int frl_map_grow(frl_map *map) {
    frl_map grown = {NULL, map->capacity ? map->capacity * 2 : 4, map->count};
    grown.entries = PyMem_Calloc(grown.capacity, sizeof *grown.entries);
    if (!grown.entries) {
        PyErr_NoMemory();
        return -1;
    }
    for (size_t index = 0; index < map->capacity; index++)
        if (map->entries[index].key) *frl_map_probe(&grown, map->entries[index].key) = map->entries[index];
    PyMem_Free(map->entries);
    *map = grown;
    return 0;
}

/* Replacing a value cannot fail. */
static int frl_map_put(frl_map *map, uintptr_t key, void *value) {
    if (!frl_map_get(map, key)) {
        if (!frl_map_has_room(map) && frl_map_grow(map) < 0) return -1;
        map->count++;
    }
    *frl_map_probe(map, key) = (struct frl_entry){key, value};
    return 0;
}

/* Returns the value that it removed, or NULL. */
static void *frl_map_remove(frl_map *map, uintptr_t key) {
    if (!map->count) return NULL;
    struct frl_entry *entry = frl_map_probe(map, key);
    void *value = entry->value;
    if (!entry->key) return NULL;

    /* Later entries of the run move up, so that no probe ends early at the hole. */
    size_t mask = map->capacity - 1, hole = (size_t)(entry - map->entries);
    for (size_t index = (hole + 1) & mask; map->entries[index].key; index = (index + 1) & mask) {
        size_t from_home = (index - frl_map_home(map, map->entries[index].key)) & mask;
        if (from_home < ((index - hole) & mask)) continue;
        map->entries[hole] = map->entries[index];
        hole = index;
    }
    map->entries[hole] = (struct frl_entry){0, NULL};
    map->count--;
    return value;
}
