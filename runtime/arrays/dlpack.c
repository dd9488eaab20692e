/* Taking a CPU tensor through DLPack. The structs follow version 1 of its specification. */

typedef struct {
    void *data;
    int32_t device_type, device_id;
    int32_t rank;
    uint8_t type_code, type_bits;
    uint16_t type_lanes;
    int64_t *shape;
    int64_t *strides; /* in elements; NULL for C order */
    uint64_t byte_offset;
} frl_dl_tensor;

typedef struct frl_dl_legacy {
    frl_dl_tensor tensor;
    void *context;
    void (*deleter)(struct frl_dl_legacy *);
} frl_dl_legacy;

typedef struct frl_dl_versioned {
    uint32_t major, minor;
    void *context;
    void (*deleter)(struct frl_dl_versioned *);
    uint64_t flags;
    frl_dl_tensor tensor;
} frl_dl_versioned;

enum { FRL_DL_CPU = 1, FRL_DL_CUDA_HOST = 3, FRL_DL_ROCM_HOST = 11 };
enum { FRL_DL_INT = 0, FRL_DL_UINT = 1, FRL_DL_FLOAT = 2, FRL_DL_COMPLEX = 5, FRL_DL_BOOL = 6 };
enum { FRL_DL_READ_ONLY = 1, FRL_DL_IS_COPY = 2, FRL_DL_IS_PADDED = 4 };

/* A deleter may run Python code, which must not see an exception that is on its way up. */
static void frl_delete_legacy(PyObject *capsule) {
    PyObject *pending = frl_take_exception();
    frl_dl_legacy *managed = PyCapsule_GetPointer(capsule, NULL);
    if (managed->deleter) managed->deleter(managed);
    frl_restore_exception(pending);
}

static void frl_delete_versioned(PyObject *capsule) {
    PyObject *pending = frl_take_exception();
    frl_dl_versioned *managed = PyCapsule_GetPointer(capsule, NULL);
    if (managed->deleter) managed->deleter(managed);
    frl_restore_exception(pending);
}

static int frl_check_dl_device(long device_type) {
    if (device_type == FRL_DL_CPU || device_type == FRL_DL_CUDA_HOST || device_type == FRL_DL_ROCM_HOST) return 0;
    return frl_fail(PyExc_TypeError, "expected a tensor in CPU memory, got one on DLPack device type %ld", device_type);
}

static int frl_ask_dl_device(PyObject *value) {
    PyObject *method;
    int found = frl_find_attribute(value, "__dlpack_device__", &method);
    if (found <= 0) return found;
    PyObject *device = PyObject_CallNoArgs(method), *type = device ? PySequence_GetItem(device, 0) : NULL;
    long device_type = type ? PyLong_AsLong(type) : -1;
    Py_XDECREF(type);
    Py_XDECREF(device);
    Py_DECREF(method);
    return device_type == -1 && PyErr_Occurred() ? -1 : frl_check_dl_device(device_type);
}

static PyObject *frl_ask_dl_capsule(PyObject *method) {
    PyObject *options = Py_BuildValue("{s(ii)}", "max_version", 1, 0);
    PyObject *capsule = options ? frl_call_with_keywords(method, options) : NULL;
    Py_XDECREF(options);
    if (capsule || !PyErr_ExceptionMatches(PyExc_TypeError)) return capsule;
    PyErr_Clear(); /* a producer from before version 1 */
    return PyObject_CallNoArgs(method);
}

static frl_kind frl_dl_kind(const frl_dl_tensor *tensor) {
    int bits = tensor->type_code == FRL_DL_COMPLEX ? tensor->type_bits / 2 : tensor->type_bits;
    if (tensor->type_lanes != 1 || tensor->type_bits % 8) return FRL_UNSUPPORTED;
    if (bits != 8 && bits != 16 && bits != 32 && bits != 64) return FRL_UNSUPPORTED;
    switch (tensor->type_code) {
    case FRL_DL_INT:
        return FRL_SIGNED;
    case FRL_DL_UINT:
        return FRL_UNSIGNED;
    case FRL_DL_FLOAT:
        return bits >= 16 ? FRL_REAL : FRL_UNSUPPORTED;
    case FRL_DL_COMPLEX:
        return bits >= 32 ? FRL_COMPLEX : FRL_UNSUPPORTED;
    case FRL_DL_BOOL:
        return bits == 8 ? FRL_BOOL : FRL_UNSUPPORTED;
    default:
        return FRL_UNSUPPORTED;
    }
}

/* Items of 4 or 6 bits share their bytes, so C can only have them all as one run of bytes. */
static int frl_describe_as_packed(frl_strided *array, int item_bits) {
    if (!frl_is_contiguous(array, 0))
        return frl_fail(PyExc_BufferError, "a tensor of packed %d-bit items has to be contiguous in C order",
                        item_bits);
    Py_ssize_t count = frl_item_count(array);
    array->rank = 1;
    array->shape[0] = count / 8 * item_bits + (count % 8 * item_bits + 7) / 8;
    array->strides[0] = array->item_size = 1;
    return 0;
}

/* `is_padded` says that each item of under 8 bits has a byte to itself. */
static int frl_describe_tensor(const frl_dl_tensor *tensor, int is_padded, frl_strided *array) {
    if (frl_check_dl_device(tensor->device_type) < 0 || frl_check_rank(tensor->rank) < 0) return -1;
    int item_bits = tensor->type_bits * tensor->type_lanes;
    /* DLPack does not say whether it is each lane that is padded, or the whole item. */
    if (!item_bits || (is_padded && tensor->type_bits % 8 && tensor->type_lanes > 1))
        return frl_fail(PyExc_BufferError, "cannot tell the size of an item with %d lanes of %d bits",
                        tensor->type_lanes, tensor->type_bits);
    array->data = tensor->data ? (char *)tensor->data + tensor->byte_offset : NULL;
    array->rank = tensor->rank;
    array->kind = frl_dl_kind(tensor);
    array->item_size = (item_bits + 7) / 8;
    array->is_swapped = 0;
    array->format = NULL;
    Py_ssize_t compact = array->item_size;
    for (int axis = array->rank - 1; axis >= 0; compact *= array->shape[axis--]) {
        array->shape[axis] = (Py_ssize_t)tensor->shape[axis];
        array->strides[axis] = tensor->strides ? (Py_ssize_t)tensor->strides[axis] * array->item_size : compact;
        if (array->shape[axis] < 0) return frl_fail(PyExc_BufferError, "the tensor has a negative extent");
    }
    if (!array->data && frl_item_count(array)) return frl_fail(PyExc_BufferError, "the tensor has no memory");
    return item_bits % 8 && !is_padded ? frl_describe_as_packed(array, item_bits) : 0;
}

/* One that has been used counts too, so that the error can say so. */
static int frl_is_dl_capsule(PyObject *value) {
    const char *name = PyCapsule_CheckExact(value) ? PyCapsule_GetName(value) : NULL;
    if (name && strncmp(name, "used_", 5) == 0) name += 5;
    return name && (strcmp(name, "dltensor") == 0 || strcmp(name, "dltensor_versioned") == 0);
}

static FRL_UNUSED int frl_is_tensor(PyObject *value) {
    return frl_is_dl_capsule(value) || PyObject_HasAttrString(value, "__dlpack__") ||
           PyObject_HasAttrString(value, "to_dlpack_for_read") || PyObject_HasAttrString(value, "to_dlpack_for_write");
}

/*
 * MXNet has two methods in place of __dlpack__. Each waits for the queued operations that would conflict with its use.
 * Returns as frl_find_dl_capsule does.
 */
static int frl_ask_mxnet_capsule(PyObject *value, int is_writing, PyObject **capsule, int *is_read_only) {
    static const char *const names[] = {"to_dlpack_for_read", "to_dlpack_for_write"};
    PyObject *method;
    int found = frl_find_attribute(value, names[is_writing], &method);
    if (found == 0) {
        is_writing = !is_writing;
        found = frl_find_attribute(value, names[is_writing], &method);
    }
    if (found <= 0) return found;
    *capsule = PyObject_CallNoArgs(method);
    *is_read_only = !is_writing;
    Py_DECREF(method);
    return *capsule ? 1 : -1;
}

/* 1 with a new reference to what should be a capsule, 0 if the value is no tensor, -1 on failure. */
static int frl_find_dl_capsule(PyObject *value, int is_writing, PyObject **capsule, int *is_read_only) {
    if (PyList_Check(value) || PyTuple_Check(value)) return 0;
    if (frl_is_dl_capsule(value)) {
        *capsule = Py_NewRef(value);
        return 1;
    }
    PyObject *method;
    int found = frl_find_attribute(value, "__dlpack__", &method);
    if (found <= 0) return found < 0 ? -1 : frl_ask_mxnet_capsule(value, is_writing, capsule, is_read_only);
    *capsule = frl_ask_dl_device(value) < 0 ? NULL : frl_ask_dl_capsule(method);
    Py_DECREF(method);
    return *capsule ? 1 : -1;
}

static FRL_COLD void frl_refuse_dl_capsule(PyObject *capsule) {
    if (frl_is_dl_capsule(capsule))
        frl_fail(PyExc_TypeError, "expected an unused DLPack capsule, got one that has been used; a capsule serves "
                                  "once, so pass the tensor itself or export it again");
    else
        frl_expected(capsule, "a DLPack capsule from the tensor");
}

/* 0 or -1 as usual, or 1 if the value is no tensor. On success the span holds the tensor, and `array` describes it. */
static int frl_open_tensor(PyObject *value, int is_writing, frl_span *span, frl_strided *array) {
    PyObject *capsule = NULL;
    int is_read_only = 0, found = frl_find_dl_capsule(value, is_writing, &capsule, &is_read_only);
    if (found <= 0) return found < 0 ? -1 : 1;
    int is_versioned = PyCapsule_IsValid(capsule, "dltensor_versioned");
    const char *name = is_versioned ? "dltensor_versioned" : "dltensor";
    void *managed = PyCapsule_IsValid(capsule, name) ? PyCapsule_GetPointer(capsule, name) : NULL;
    if (!managed) frl_refuse_dl_capsule(capsule);
    PyObject *owner =
        managed ? PyCapsule_New(managed, NULL, is_versioned ? frl_delete_versioned : frl_delete_legacy) : NULL;
    /* Renaming tells the producer that calling the deleter is now up to this side. */
    if (owner) PyCapsule_SetName(capsule, is_versioned ? "used_dltensor_versioned" : "used_dltensor");
    Py_DECREF(capsule);
    if (!owner) return -1;
    span->source = owner;
    span->holds = FRL_HOLDS_REFERENCE;

    array->is_read_only = is_read_only;
    if (!is_versioned) return frl_describe_tensor(&((frl_dl_legacy *)managed)->tensor, 0, array);
    const frl_dl_versioned *versioned = managed;
    if (versioned->major != 1)
        return frl_fail(PyExc_BufferError, "expected DLPack version 1, got version %u", (unsigned)versioned->major);
    /* Writes to a copy would be lost. */
    array->is_read_only |= (versioned->flags & (FRL_DL_READ_ONLY | FRL_DL_IS_COPY)) != 0;
    return frl_describe_tensor(&versioned->tensor, (versioned->flags & FRL_DL_IS_PADDED) != 0, array);
}
