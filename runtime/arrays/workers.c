/* The threads of a vectorised call. Nothing here touches Python, except frl_raise_worker_failure. */

enum { FRL_MAX_OPERANDS = 32, FRL_MAX_SCRATCH = 16 };

/* The broadcast shape, with adjacent axes merged wherever every operand allows it. */
typedef struct {
    const frl_loop *loop;
    void *const *uniforms;
    int operand_count;
    int rank;
    Py_ssize_t shape[FRL_MAX_RANK];
    char *data[FRL_MAX_OPERANDS];
    Py_ssize_t steps[FRL_MAX_RANK][FRL_MAX_OPERANDS]; /* in elements */
    Py_ssize_t count;
    Py_ssize_t batch;
    Py_ssize_t next; /* the first element that no thread has claimed */
} frl_sweep;

typedef enum {
    FRL_WORKING,
    FRL_NO_SCRATCH,
    FRL_BAD_SCRATCH,
    FRL_FAILED_CALL,
    FRL_FAILED_ERRNO,
    FRL_FAILED_WINERROR
} frl_outcome;

struct frl_worker {
    frl_sweep *sweep;
    frl_task task;
    struct {
        char *block;
        size_t size;
    } scratch[FRL_MAX_SCRATCH];
    Py_ssize_t start; /* of its latest batch */
    frl_outcome outcome;
    const frl_type *code_type;
    char code[2 * sizeof(long double)];
    char *message;
    int saved_errno;
    unsigned long saved_winerror;
    PyObject *exception_class; /* for what C++ threw */
};

void *frl_scratch(frl_worker *worker, int slot, size_t item_size, int rank, const frl_wide *extents) {
    enum { ALIGNMENT = 64 }; /* also keeps two threads off one cache line */
    Py_ssize_t shape[FRL_MAX_RANK], count = frl_count_elements(rank, extents, item_size, shape);
    size_t size = (size_t)count * item_size + 2 * ALIGNMENT;
    if (count >= 0 && size > worker->scratch[slot].size) {
        free(worker->scratch[slot].block);
        worker->scratch[slot].block = calloc(1, size);
        worker->scratch[slot].size = size;
    }
    char *block = worker->scratch[slot].block;
    if (count >= 0 && block) return block + (-(uintptr_t)block & (ALIGNMENT - 1));
    worker->outcome = count < 0 ? FRL_BAD_SCRATCH : FRL_NO_SCRATCH;
    return NULL;
}

int frl_kernel_error(frl_worker *worker, const frl_type *code_type, const void *code, const char *message) {
    worker->outcome = FRL_FAILED_CALL;
    worker->code_type = code_type;
    if (code_type) memcpy(worker->code, code, code_type->size);
    if (message && (worker->message = malloc(strlen(message) + 1))) strcpy(worker->message, message);
    return -1;
}

int frl_kernel_errno(frl_worker *worker) {
    worker->saved_errno = errno;
    worker->outcome = FRL_FAILED_ERRNO;
    return -1;
}

int frl_kernel_winerror(frl_worker *worker) {
    FRL_SAVE_WINERROR(worker->saved_winerror);
    worker->saved_errno = errno;
    worker->outcome = FRL_FAILED_WINERROR;
    return -1;
}

static void frl_raise_worker_failure(const frl_worker *worker) {
    const frl_function *function = worker->sweep->loop->function;
    if (worker->outcome == FRL_NO_SCRATCH) {
        PyErr_NoMemory();
    } else if (worker->outcome == FRL_BAD_SCRATCH) {
        frl_fail(PyExc_ValueError, "%s(): the shape of its scratch memory is negative or too large", function->name);
    } else if (worker->outcome == FRL_FAILED_ERRNO) {
        frl_raise_os_error(worker->saved_errno);
    } else if (worker->outcome == FRL_FAILED_WINERROR) {
        frl_raise_system_error(worker->saved_errno, worker->saved_winerror);
    } else if (worker->exception_class) {
        PyErr_Format(worker->exception_class, "%s", worker->message ? worker->message : "");
    } else {
        frl_raise_error(function, worker->code_type ? frl_from_scalar(worker->code_type, worker->code) : frl_none(),
                        worker->message);
    }
}

/* Runs the elements from `start` up to `end`, one stretch of the innermost axis at a time. */
static int frl_run_batch(frl_worker *worker, Py_ssize_t start, Py_ssize_t end) {
    const frl_sweep *sweep = worker->sweep;
    int inner = sweep->rank - 1;
    while (start < end) {
        void *data[FRL_MAX_OPERANDS];
        for (int operand = 0; operand < sweep->operand_count; operand++) {
            Py_ssize_t offset = 0, rest = start;
            for (int axis = inner; axis >= 0; rest /= sweep->shape[axis--])
                offset += rest % sweep->shape[axis] * sweep->steps[axis][operand];
            data[operand] = sweep->data[operand] + offset * (Py_ssize_t)sweep->loop->types[operand]->size;
        }
        Py_ssize_t count = Py_MIN(end - start, sweep->shape[inner] - start % sweep->shape[inner]);
        if (sweep->loop->kernel(worker, data, sweep->steps[inner], count, sweep->uniforms) < 0) return -1;
        start += count;
    }
    return 0;
}

/* Threads claim batches as they go, so uneven work still spreads evenly. */
static void frl_work(void *argument) {
    frl_worker *worker = argument;
    frl_sweep *sweep = worker->sweep;
    while ((worker->start = __atomic_fetch_add(&sweep->next, sweep->batch, __ATOMIC_RELAXED)) < sweep->count) {
        if (frl_run_batch(worker, worker->start, Py_MIN(worker->start + sweep->batch, sweep->count)) == 0) continue;
        __atomic_store_n(&sweep->next, sweep->count, __ATOMIC_RELAXED);
        break;
    }
    for (int slot = 0; slot < FRL_MAX_SCRATCH; slot++)
        free(worker->scratch[slot].block);
}

/* The caller is the first worker. If a thread cannot start, the others do its share. */
static void frl_run_workers(frl_worker *workers, Py_ssize_t count) {
    Py_ssize_t started = 1;
    for (; started < count; started++) {
        workers[started].task = (frl_task){.run = frl_work, .argument = &workers[started]};
        if (frl_start_task(&workers[started].task) != 0) break;
    }
    frl_work(&workers[0]);
    while (--started > 0)
        frl_join_task(&workers[started].task);
}
