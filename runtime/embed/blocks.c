/* The memory of results. One pointer releases all that was allocated within it. The GIL guards the table. */

typedef struct frl_block {
    struct frl_block *next;
    PyObject *array; /* whose data the host has */
    max_align_t bytes[];
} frl_block;

static void frl_free_blocks(frl_block *block) {
    for (frl_block *next; block; block = next) {
        next = block->next;
        Py_XDECREF(block->array);
        PyMem_Free(block);
    }
}

/* Anything that is not a live result is ignored. */
static void frl_release_result(uintptr_t key) {
    void *held = frl_map_remove(&frl_results, key);
    if (frl_is_handle(key))
        Py_XDECREF((PyObject *)held);
    else
        frl_free_blocks(held);
}

static int frl_register_result(frl_crossing *crossing, uintptr_t key, void *held) {
    return frl_add_word(&crossing->results, key) < 0 ? -1 : frl_map_put(&frl_results, key, held);
}

/* Zeroed bytes, or a hold on `array`. With no `parent` to go with, it is a result of its own. */
static frl_block *frl_new_block(frl_crossing *crossing, frl_block *parent, size_t size, PyObject *array) {
    /* The spare byte ends a string, and gives an empty list an address of its own. */
    frl_block *block = PyMem_Calloc(1, sizeof *block + size + 1);
    if (!block) return (frl_block *)PyErr_NoMemory();
    if (parent) {
        block->next = parent->next;
        parent->next = block;
    } else {
        void *key = array ? (void *)((frl_ndarray *)array)->data : block->bytes;
        if (frl_register_result(crossing, (uintptr_t)key, block) < 0) return PyMem_Free(block), NULL;
    }
    block->array = Py_XNewRef(array);
    return block;
}

static int frl_new_handle(frl_crossing *crossing, PyObject *object, void *out) {
    /* Starting from its own address keeps one library's handles apart from another's. */
    static uintptr_t last;
    last = (last ? last : (uintptr_t)&last << (sizeof last > 4 ? 12 : 0) | 1) + 2;
    uintptr_t handle = last;
    if (frl_register_result(crossing, handle, object) < 0) return -1;
    Py_INCREF(object);
    memcpy(out, &handle, sizeof handle);
    return 0;
}
