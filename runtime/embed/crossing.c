/* What one call keeps track of while values cross in either direction. */

/* A list of words that seldom needs the heap. */
typedef struct {
    size_t count;
    uintptr_t *more;
    uintptr_t first[8];
} frl_words;

static inline uintptr_t frl_word_at(const frl_words *words, size_t index) {
    return index < FRL_COUNT(words->first) ? words->first[index] : words->more[index - FRL_COUNT(words->first)];
}

static inline int frl_add_word(frl_words *words, uintptr_t word) {
    if (FRL_LIKELY(words->count < FRL_COUNT(words->first))) {
        words->first[words->count++] = word;
        return 0;
    }
    size_t index = words->count - FRL_COUNT(words->first);
    if ((index & (index - 1)) == 0) {
        uintptr_t *grown = realloc(index ? words->more : NULL, (index ? index * 2 : 1) * sizeof *grown);
        if (!grown) return PyErr_NoMemory(), -1;
        words->more = grown;
    }
    words->more[index] = word;
    words->count++;
    return 0;
}

static inline void frl_free_words(frl_words *words) {
    if (FRL_UNLIKELY(words->count > FRL_COUNT(words->first))) free(words->more);
}

typedef struct {
    frl_words loans;   /* pairs of an ndarray over the host's memory, and its size in bytes */
    frl_words results; /* what the host is to release */
    char place[200];   /* of the value that failed */
} frl_crossing;

/* Puts a step in front of the place of a failure, and returns -1. */
static FRL_COLD __attribute__((__format__(__printf__, 2, 3))) int frl_within(frl_crossing *crossing, const char *format,
                                                                             ...) {
    char inner[sizeof crossing->place];
    memcpy(inner, crossing->place, strlen(crossing->place) + 1);
    va_list values;
    va_start(values, format);
    size_t length = (size_t)vsnprintf(crossing->place, sizeof inner, format, values);
    va_end(values);
    if (*inner && length + strlen(inner) + sizeof ", " <= sizeof inner) strcat(strcat(crossing->place, ", "), inner);
    return -1;
}

static inline frl_type frl_number_type(const frl_value_form *form) {
    static const unsigned char kinds[] = {FRL_BOOL, FRL_SIGNED, FRL_UNSIGNED, FRL_REAL, FRL_COMPLEX};
    return (frl_type){.name = "", .kind = kinds[form->kind], .size = form->size};
}

/* Borrowed. */
static inline PyObject *frl_element_dtype(const frl_value_form *array) {
    if (FRL_UNLIKELY(!frl_numpy.array_type) && frl_load_numpy_in_turn() < 0) return NULL;
    frl_type element = frl_number_type(array->item);
    return frl_scalar_dtype(&element);
}

static int frl_check_ndim(const frl_value_form *array, int rank) {
    if (!array->count || rank == array->count) return 0;
    return frl_fail(PyExc_ValueError, "expected an array with ndim %d, got one with %d", array->count, rank);
}

/* What the host has yet to release: from a handle to its object, and from any other pointer to its frl_block. */
static frl_map frl_results;

/* A handle is an odd number and no address, so that a released one is never taken for a later one. */
static inline int frl_is_handle(uintptr_t key) {
    return key & 1;
}
