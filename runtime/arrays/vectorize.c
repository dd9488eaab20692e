/* Broadcasting the arguments of a vectorised call, and making its outputs. */

enum { FRL_MAX_THREADS = 1024, FRL_BATCHES_PER_THREAD = 32 };

void frl_lend_operand(frl_span *span, const void *value, const frl_type *type) {
    /* A lone number has no axes, which leaves the room of their extents free for it. */
    char *room = (char *)span->shape + (-(uintptr_t)span->shape & 15);
    frl_lend_raw(span, memcpy(room, value, type->size));
    span->count = 1;
}

int frl_get_operand(PyObject *value, frl_span *span, const frl_type *type) {
    int is_number = PyFloat_Check(value) || PyLong_Check(value) || PyComplex_Check(value);
    int status = is_number ? 1 : frl_lend_array(value, span, type, FRL_ANY_NUMBER);
    if (status == 1 && !is_number && frl_is_sequence(value)) status = frl_lend_sequence(value, span, type, 0);
    if (status != 1) return status;
    _Alignas(16) char number[2 * sizeof(long double)];
    if (frl_get_scalar(value, type, number) < 0) return -1;
    frl_lend_operand(span, number, type);
    return 0;
}

static FRL_COLD int frl_refuse_broadcast(const char *format, const frl_span *span, int rank, const Py_ssize_t *shape) {
    PyObject *own = frl_shape_tuple(span->rank, span->shape), *others = own ? frl_shape_tuple(rank, shape) : NULL;
    if (others) PyErr_Format(PyExc_ValueError, format, own, others);
    Py_XDECREF(own);
    Py_XDECREF(others);
    return -1;
}

/* Widens the shape to take in the span's, matching axes from the last as NumPy does. */
static int frl_broadcast(const frl_span *span, int *rank, Py_ssize_t *shape) {
    Py_ssize_t widened[FRL_MAX_RANK];
    int widened_rank = Py_MAX(*rank, span->rank);
    for (int step = 1; step <= widened_rank; step++) {
        Py_ssize_t known = step <= *rank ? shape[*rank - step] : 1,
                   own = step <= span->rank ? span->shape[span->rank - step] : 1;
        if (known != own && known != 1 && own != 1)
            return frl_refuse_broadcast("shape %S cannot be broadcast with shape %S", span, *rank, shape);
        widened[widened_rank - step] = own == 1 ? known : own;
    }
    memcpy(shape, widened, (size_t)widened_rank * sizeof *shape);
    *rank = widened_rank;
    return 0;
}

static int frl_take_outputs(const frl_loop *loop, PyObject *out, frl_span *outputs, int *rank, Py_ssize_t *shape) {
    int is_tuple = PyTuple_Check(out);
    if (is_tuple ? PyTuple_GET_SIZE(out) != loop->output_count : loop->output_count != 1)
        return frl_expected(out, "an array for each of the %d results", loop->output_count);
    for (int index = 0; index < loop->output_count; index++) {
        PyObject *array = is_tuple ? PyTuple_GET_ITEM(out, index) : out;
        const frl_type *type = loop->types[loop->input_count + index];
        int status = frl_lend_array(array, &outputs[index], type, FRL_WRITABLE);
        if (status) return status < 0 ? -1 : frl_expected(array, "a writable array of %s", type->name);
        if (frl_broadcast(&outputs[index], rank, shape) < 0) return -1;
    }
    for (const frl_span *output = outputs; output < outputs + loop->output_count; output++)
        if (output->rank != *rank || memcmp(output->shape, shape, (size_t)*rank * sizeof *shape) != 0)
            return frl_refuse_broadcast("got shape %S, but the result has shape %S", output, *rank, shape);
    return 0;
}

/* Working in place is fine. Any other overlap would let an output overwrite an input that is still to be read. */
static int frl_separate(frl_span *input, const frl_type *type, const frl_span *output) {
    const char *from = input->data, *to = output->data;
    if (input->size <= 0 || from >= to + output->size || to >= from + input->size) return 0;
    if (from == to && input->size == output->size && input->count == output->count) return 0;
    return frl_copy_span(input, type);
}

static void frl_plan_sweep(frl_sweep *sweep, frl_span *const *operands, int rank, const Py_ssize_t *shape) {
    Py_ssize_t steps[FRL_MAX_RANK][FRL_MAX_OPERANDS];
    for (int operand = 0; operand < sweep->operand_count; operand++) {
        const frl_span *span = operands[operand];
        sweep->data[operand] = span->data;
        for (Py_ssize_t back = 1, step = 1; back <= rank; back++) {
            Py_ssize_t extent = back <= span->rank ? span->shape[span->rank - back] : 1;
            steps[rank - back][operand] = extent == 1 ? 0 : step;
            step *= extent;
        }
    }
    sweep->rank = 1;
    sweep->shape[0] = 1;
    memset(sweep->steps[0], 0, sizeof sweep->steps[0]);
    for (int axis = 0; axis < rank; axis++) {
        if (shape[axis] == 1) continue;
        int last = sweep->rank - 1, merges = 1;
        for (int operand = 0; operand < sweep->operand_count && sweep->shape[last] != 1; operand++)
            merges &= sweep->steps[last][operand] == steps[axis][operand] * shape[axis];
        if (!merges) sweep->shape[last = sweep->rank++] = 1;
        sweep->shape[last] *= shape[axis];
        memcpy(sweep->steps[last], steps[axis], (size_t)sweep->operand_count * sizeof **steps);
    }
}

static int frl_run_sweep(frl_sweep *sweep, Py_ssize_t threads) {
    threads = Py_MAX(1, Py_MIN(threads, sweep->count));
    sweep->batch = threads == 1 ? Py_MAX(sweep->count, 1) : sweep->count / (threads * FRL_BATCHES_PER_THREAD) + 1;
    frl_worker *workers = frl_allocate_table((size_t)threads * sizeof *workers), *failed = NULL;
    if (!workers) return -1;
    for (Py_ssize_t index = 0; index < threads; index++)
        workers[index].sweep = sweep;
    frl_call call;
    frl_enter_nogil(&call);
    frl_run_workers(workers, threads);
    frl_leave_nogil(&call);

    /* Batches are claimed in order and always finished, so this is the failure that one thread would have met. */
    for (frl_worker *worker = workers; worker < workers + threads; worker++)
        if (worker->outcome != FRL_WORKING && (!failed || worker->start < failed->start)) failed = worker;
    int status = failed || call.failure ? -1 : 0;
    if (call.failure)
        frl_raise_from_callback(&call);
    else if (failed)
        frl_raise_worker_failure(failed);
    for (Py_ssize_t index = 0; index < threads; index++)
        free(workers[index].message);
    free(workers);
    return status;
}

static int frl_get_thread_count(PyObject *threads, long *count) {
    if (!threads) return 0;
    if (frl_get_long(threads, count) < 0) return -1;
    if (*count >= 1 && *count <= FRL_MAX_THREADS) return 0;
    return frl_fail(PyExc_ValueError, "expected a number from 1 to %d, got %ld", FRL_MAX_THREADS, *count);
}

static PyObject *frl_collect_outputs(const frl_loop *loop, const frl_span *outputs, int rank, const frl_wide *extents) {
    PyObject *results[FRL_MAX_OPERANDS] = {0}, *collected = NULL;
    int made = 0;
    for (; made < loop->output_count; made++) {
        const frl_span *output = &outputs[made];
        results[made] = rank ? frl_shaped(frl_from_allocated(output), rank, extents, FRL_AS_NDARRAY, 0)
                             : frl_from_scalar(loop->types[loop->input_count + made], output->data);
        if (!results[made]) break;
    }
    if (made == loop->output_count) collected = frl_collect(results, made);
    frl_discard(results, made);
    return collected;
}

/* `outputs` are prepared, and the caller releases them. */
static PyObject *frl_vectorize_into(frl_sweep *sweep, frl_span *const *inputs, frl_span *outputs, PyObject *out,
                                    long threads) {
    const frl_loop *loop = sweep->loop;
    frl_span *operands[FRL_MAX_OPERANDS];
    Py_ssize_t shape[FRL_MAX_RANK];
    frl_wide extents[FRL_MAX_RANK];
    int rank = 0;
    for (int index = 0; index < loop->input_count; index++)
        if (frl_broadcast(operands[index] = inputs[index], &rank, shape) < 0)
            return frl_bad_value(loop->function, "arguments", NULL);
    if (out && frl_take_outputs(loop, out, outputs, &rank, shape) < 0)
        return frl_bad_value(loop->function, "argument 'out'", NULL);
    for (int axis = 0; axis < rank; axis++)
        extents[axis] = shape[axis];
    if ((sweep->count = frl_checked_count(rank, extents, 1, shape)) < 0)
        return frl_bad_value(loop->function, "result", NULL);

    for (int index = 0; index < loop->output_count; index++) {
        frl_span *output = operands[loop->input_count + index] = &outputs[index];
        if (!out &&
            frl_allocate(output, loop->types[loop->input_count + index], rank, extents, rank ? FRL_AS_NDARRAY : 0) < 0)
            return frl_bad_value(loop->function, "result", NULL);
        for (int input = 0; out && input < loop->input_count; input++)
            if (frl_separate(inputs[input], loop->types[input], output) < 0) return NULL;
    }
    frl_plan_sweep(sweep, operands, rank, shape);
    if (frl_run_sweep(sweep, threads) < 0) return NULL;
    if (!out) return frl_collect_outputs(loop, outputs, rank, extents);
    return Py_NewRef(PyTuple_Check(out) && loop->output_count == 1 ? PyTuple_GET_ITEM(out, 0) : out);
}

PyObject *frl_vectorize(const frl_loop *loop, frl_span *const *inputs, void *const *uniforms, PyObject *out,
                        PyObject *threads) {
    long thread_count = 1;
    if (frl_get_thread_count(threads, &thread_count) < 0)
        return frl_bad_value(loop->function, "argument 'threads'", NULL);
    frl_sweep sweep;
    sweep.loop = loop;
    sweep.uniforms = uniforms;
    sweep.operand_count = loop->input_count + loop->output_count;
    sweep.next = 0;
    frl_span outputs[FRL_MAX_OPERANDS];
    for (int index = 0; index < loop->output_count; index++)
        frl_prepare(&outputs[index]);
    PyObject *result = frl_vectorize_into(&sweep, inputs, outputs, out, thread_count);
    for (int index = 0; index < loop->output_count; index++)
        frl_release(&outputs[index]);
    return result;
}
