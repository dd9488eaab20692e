/* Reading and writing the fields of a struct, and globals. `parent` is NULL for a global. */

static PyObject *frl_load_bit_field(const frl_field *field, const char *record) {
    unsigned long long bits = ((const frl_bits *)field->detail)->get(record);
    if (field->type->kind == FRL_BOOL || field->form == FRL_AS_BOOL) return frl_from_bool(bits != 0);
    PyObject *number = field->type->kind == FRL_UNSIGNED ? frl_from_unsigned(bits) : frl_from_signed((long long)bits);
    return field->form == FRL_AS_INT ? number : frl_from_enum(field->type, number);
}

static int frl_store_bit_field(const frl_field *field, char *record, PyObject *value) {
    const frl_bits *access = field->detail;
    int is_signed = field->type->kind == FRL_SIGNED || (field->type->kind == FRL_CHAR && CHAR_MIN < 0);
    frl_unsigned_wide bits = 0;
    _Bool truth = 0;
    if (field->type->kind == FRL_BOOL ? frl_get_bool(value, &truth)
                                      : frl_get_bits(value, access->width, is_signed, &bits))
        return -1;
    access->set(record, (unsigned long long)bits | truth);
    return 0;
}

static PyObject *frl_load_as_integer(const frl_field *field, const char *address) {
    int is_signed = field->type->kind == FRL_SIGNED || (field->type->kind == FRL_CHAR && CHAR_MIN < 0);
    frl_unsigned_wide bits = frl_load_bits(address, field->type->size, is_signed);
    return field->form == FRL_AS_BOOL ? frl_from_bool(bits != 0) : frl_from_bits(bits, is_signed);
}

/* For a pointer or array field that has a shape, an end or a form of its own. */
static PyObject *frl_load_annotated(const frl_field *field, char *record, frl_object *parent, unsigned flags) {
    const frl_type *type = field->type;
    const frl_field_shape *shape = field->detail;
    char *address = record + field->offset;
    if (field->form == FRL_AS_OBJECT) return frl_from_ticket(FRL_READ(void *, address), 0);
    PyObject *pointer = type->kind == FRL_ARRAY ? frl_point_at_array(type, address, parent, flags)
                                                : frl_load_raw_pointer(type, address, parent);
    if (field->flags & FRL_FIELD_LINKED) return frl_linked(pointer, shape->next_offset);
    if (field->flags & FRL_FIELD_TERMINATED) return frl_terminated(pointer, field->form);
    if (field->form == FRL_AS_POINTER || pointer == Py_None) return pointer;
    frl_wide extents[FRL_MAX_RANK] = {type->kind == FRL_ARRAY ? frl_array_length(type) : 0};
    if (!(field->flags & FRL_FIELD_SHAPED)) return frl_shaped(pointer, 1, extents, field->form, 0);
    shape->measure(record, extents);
    return frl_shaped(pointer, shape->rank, extents, field->form, field->flags & FRL_FIELD_FORTRAN ? FRL_FORTRAN : 0);
}

/* Text whose length stands in a sibling. It ends there, or at a NUL before that. */
static PyObject *frl_load_limited_text(const frl_field *field, char *record) {
    const frl_type *type = field->type;
    char *address = record + field->offset, *text = type->kind == FRL_ARRAY ? address : FRL_READ(char *, address);
    if (!text) Py_RETURN_NONE;
    const frl_keeper *keeper = type->kind == FRL_ARRAY ? NULL : frl_keeper_behind(address, text);
    Py_ssize_t room = type->kind == FRL_ARRAY       ? (Py_ssize_t)type->size
                      : keeper && keeper->size >= 0 ? keeper->size - (text - keeper->data)
                                                    : -1;
    frl_wide length;
    ((const frl_field_shape *)field->detail)->measure(record, &length);
    Py_ssize_t unit = (Py_ssize_t)type->target->size;
    /* A negative length says that the text ends at its NUL. So does zero, where Python may have left it unset. */
    int is_limit = length >= (room >= 0) && length <= (room >= 0 ? room : PY_SSIZE_T_MAX) / unit;
    return frl_load_text(type->target, text, is_limit ? (Py_ssize_t)length * unit : room);
}

static PyObject *frl_load_field(const frl_field *field, char *record, frl_object *parent) {
    unsigned flags = field->flags & FRL_FIELD_CONST ? FRL_CONST : 0;
    if (field->flags & FRL_FIELD_BITS) return frl_load_bit_field(field, record);
    if (field->flags & FRL_FIELD_LIMITED) return frl_load_limited_text(field, record);
    if (field->form == FRL_AS_DEFAULT) return frl_load_with(field->type, record + field->offset, parent, flags);
    if (field->form == FRL_AS_INT || field->form == FRL_AS_BOOL)
        return frl_load_as_integer(field, record + field->offset);
    return frl_load_annotated(field, record, parent, flags);
}

static int frl_is_shaped_pointer(const frl_field *field) {
    return field->flags & FRL_FIELD_SHAPED && field->type->kind == FRL_POINTER;
}

static int frl_check_room(const frl_field *field, const frl_type *target, int rank, const frl_wide *extents,
                          Py_ssize_t room) {
    const frl_type *element = frl_element_type(target);
    Py_ssize_t narrowed[FRL_MAX_RANK];
    Py_ssize_t count = frl_checked_count(element->kind == FRL_POINTER ? 1 : rank, extents, element->size, narrowed);
    if (count < 0) return -1;
    if (count * (Py_ssize_t)element->size <= room) return 0;
    return frl_fail(PyExc_ValueError, "'%s' would need %zd elements, but holds %zd; give it a larger array first",
                    field->name, count, room / (Py_ssize_t)element->size);
}

/* If `keeper` holds a table that was made from a list, checks its rows against the extents after the first. */
static int frl_check_room_in_rows(const frl_field *field, frl_keeper *keeper, int rank, const frl_wide *extents) {
    if (rank < 2 || !(keeper->traits & FRL_SPAN_NESTED)) return 0;
    const frl_object *table = (frl_object *)frl_innermost_keeper(keeper)->source;
    for (frl_keeper *row = table->extras ? table->extras->kept : NULL; row; row = row->next) {
        if (row->size < 0) continue;
        if (frl_check_room(field, table->type->target, rank - 1, extents + 1, row->size) < 0 ||
            frl_check_room_in_rows(field, row, rank - 1, extents + 1) < 0)
            return -1;
    }
    return 0;
}

/* Checks that a field's shape, going by the lengths in `measured`, does not reach past the Python memory behind it. */
static int frl_check_reach(const frl_field *field, const frl_object *object, const char *measured) {
    const frl_field_shape *shape = field->detail;
    char *address = object->address + field->offset;
    frl_keeper *keeper = NULL;
    Py_ssize_t room = -1;
    if (field->type->kind == FRL_POINTER) {
        char *value = FRL_READ(char *, address);
        keeper = value ? frl_keeper_behind(address, value) : NULL;
        if (keeper && keeper->size >= 0) room = keeper->size - (value - keeper->data);
    } else {
        room = field->type->size ? (Py_ssize_t)field->type->size : frl_room_after(address, object);
    }
    if (room < 0) return 0;
    frl_wide extents[FRL_MAX_RANK];
    shape->measure(measured, extents);
    if (frl_check_room(field, field->type->target, shape->rank, extents, room) < 0) return -1;
    return keeper ? frl_check_room_in_rows(field, keeper, shape->rank, extents) : 0;
}

/* The same for every field that has a shape, but the one that is being changed. */
static int frl_check_siblings(const frl_field *changed, const frl_object *object, const char *measured) {
    const frl_class *record = frl_class_of(object->type);
    for (const frl_field *field = record->fields; field < record->fields + record->field_count; field++)
        if (field != changed && field->flags & FRL_FIELD_SHAPED && frl_check_reach(field, object, measured) < 0)
            return -1;
    return 0;
}

/* One store, where memcpy may make two and undo what another thread wrote between them. */
static int frl_store_atomic_scalar(const frl_type *type, char *address, PyObject *value) {
    uint64_t bytes = 0;
    if (frl_get_scalar(value, type, &bytes) < 0) return -1;
    if ((uintptr_t)address % type->size)
        memcpy(address, &bytes, type->size);
    else if (type->size == 1)
        __atomic_store_n((uint8_t *)address, FRL_READ(uint8_t, &bytes), __ATOMIC_SEQ_CST);
    else if (type->size == 2)
        __atomic_store_n((uint16_t *)address, FRL_READ(uint16_t, &bytes), __ATOMIC_SEQ_CST);
    else if (type->size == 4)
        __atomic_store_n((uint32_t *)address, FRL_READ(uint32_t, &bytes), __ATOMIC_SEQ_CST);
    else
        __atomic_store_n((uint64_t *)address, bytes, __ATOMIC_SEQ_CST);
    return 0;
}

static int frl_store_plain_field(const frl_field *field, char *record, PyObject *value, frl_object *parent) {
    char *address = record + field->offset;
    if (field->flags & FRL_FIELD_BITS) return frl_store_bit_field(field, record, value);
    if (field->flags & FRL_FIELD_ATOMIC) {
        if (frl_is_scalar(field->type)) return frl_store_atomic_scalar(field->type, address, value);
        __atomic_thread_fence(__ATOMIC_RELEASE);
    }
    if (field->flags & FRL_FIELD_CALLBACK)
        return frl_store_function(field->type, address, value, parent, (frl_callback *)field->detail);
    if (field->type->kind != FRL_POINTER ||
        (field->form != FRL_AS_OBJECT && field->form != FRL_AS_INT && !(field->flags & FRL_FIELD_TERMINATED)))
        return frl_store(field->type, address, value, parent);

    frl_span span;
    frl_prepare(&span);
    unsigned flags = field->form == FRL_AS_STR ? FRL_TAKES_STR : FRL_TERMINATED;
    int status = field->form == FRL_AS_OBJECT ? frl_get_ticket(value, &span)
                 : field->form == FRL_AS_INT  ? frl_get_address(value, &span)
                                              : frl_get_stored_pointer(value, &span, field->type, flags);
    return status < 0 ? -1 : frl_store_span(address, span.data, &span, parent);
}

/* For a field that is part of a sibling's shape: a value that would let C read past a Python array is undone. */
static int frl_store_measure(const frl_field *field, PyObject *value, frl_object *object) {
    PyObject *previous = frl_load_field(field, object->address, object);
    int status = previous ? frl_store_plain_field(field, object->address, value, object) : -1, was_stored = status == 0;
    if (was_stored) status = frl_check_siblings(field, object, object->address);
    if (status < 0 && was_stored) {
        PyObject *pending = frl_take_exception();
        frl_store_plain_field(field, object->address, previous, object);
        frl_restore_exception(pending);
    }
    Py_XDECREF(previous);
    return status;
}

/* Sets the siblings that alone are the array's extents, in a copy of the struct. */
static int frl_adopt_lengths(const frl_field *field, const frl_span *span, const frl_class *record, char *draft) {
    const frl_field_shape *shape = field->detail;
    for (int axis = 0; axis < shape->rank; axis++) {
        Py_ssize_t extent = frl_extent_of(span, shape->rank, axis, FRL_NULL_EXTENT);
        if (shape->length_fields[axis] < 0 || extent == FRL_NO_EXTENT) continue;
        PyObject *length = PyLong_FromSsize_t(frl_length_value(extent));
        int status =
            length ? frl_store_plain_field(&record->fields[shape->length_fields[axis]], draft, length, NULL) : -1;
        Py_XDECREF(length);
        if (status < 0) return -1;
    }
    return 0;
}

/* Whether another array that is already there has its length from a field that this one would set. */
static int frl_shares_length(const frl_field *field, const frl_object *object) {
    const frl_class *record = frl_class_of(object->type);
    const frl_field_shape *shape = field->detail;
    for (const frl_field *other = record->fields; other < record->fields + record->field_count; other++) {
        if (other == field || !frl_is_shaped_pointer(other) || !FRL_READ(void *, object->address + other->offset))
            continue;
        const frl_field_shape *other_shape = other->detail;
        for (int axis = 0; axis < shape->rank; axis++)
            for (int other_axis = 0; other_axis < other_shape->rank; other_axis++)
                if (shape->length_fields[axis] >= 0 &&
                    shape->length_fields[axis] == other_shape->length_fields[other_axis])
                    return 1;
    }
    return 0;
}

/* Storing an array sets its length fields too, unless another array depends on them: then it has to be long enough. */
static int frl_store_shaped(const frl_field *field, PyObject *value, frl_object *object) {
    const frl_field_shape *shape = field->detail;
    unsigned flags = FRL_COUNTED | (field->flags & FRL_FIELD_FORTRAN ? FRL_FORTRAN : 0) |
                     (field->type->target->kind == FRL_POINTER ? FRL_OF_POINTERS : 0);
    frl_span span;
    frl_prepare(&span);
    if (frl_get_stored_pointer(value, &span, field->type, flags) < 0) return -1;
    frl_object *draft = (frl_object *)frl_from_record(object->type, object->address);
    int status = draft ? 0 : -1;
    if (draft && !frl_shares_length(field, object))
        status = frl_adopt_lengths(field, &span, frl_class_of(object->type), draft->address);
    if (status == 0 && span.data) {
        frl_wide extents[FRL_MAX_RANK];
        shape->measure(draft->address, extents);
        status = frl_check_shape(&span, shape->rank, extents, 0, flags);
    }
    if (status == 0) status = frl_check_siblings(field, object, draft->address);
    if (status == 0) {
        memcpy(object->address, draft->address, object->type->size);
        status = frl_store_span(object->address + field->offset, span.data, &span, object);
    }
    frl_release(&span);
    Py_XDECREF(draft);
    return status;
}

/* `object` is open and writable. */
static int frl_store_field(const frl_field *field, frl_object *object, PyObject *value) {
    frl_pin(object);
    int status = field->flags & FRL_FIELD_MEASURES ? frl_store_measure(field, value, object)
                 : frl_is_shaped_pointer(field)    ? frl_store_shaped(field, value, object)
                                                   : frl_store_plain_field(field, object->address, value, object);
    frl_unpin(object);
    return status < 0 ? frl_prefix_error("%s.%s: ", frl_class_of(object->type)->name, field->name) : 0;
}

static frl_quick_field frl_quick_field_of(const frl_field *field) {
    const frl_type *type = field->type;
    frl_quick_kind kind = field->flags & ~FRL_FIELD_OVERLAPS                       ? FRL_NOT_QUICK
                          : type->kind == FRL_REAL && type->size == sizeof(double) ? FRL_QUICK_DOUBLE
                          : type->kind == FRL_SIGNED && type->size == sizeof(int)  ? FRL_QUICK_INT
                                                                                   : FRL_NOT_QUICK;
    return (frl_quick_field){field->offset, kind};
}

/* Stores the commonest values with no call, and so with no chance for Python code to run. Returns whether it did. */
static inline int frl_store_quickly(frl_quick_field field, char *record, PyObject *value) {
    long small;
    if (field.kind == FRL_QUICK_DOUBLE && PyFloat_CheckExact(value))
        memcpy(record + field.offset, &(double){PyFloat_AS_DOUBLE(value)}, sizeof(double));
    else if (field.kind == FRL_QUICK_INT && frl_unbox_small(value, &small))
        memcpy(record + field.offset, &(int){(int)small}, sizeof(int));
    else
        return 0;
    return 1;
}

static FRL_NOINLINE int frl_set_field_slowly(frl_object *object, PyObject *value, const frl_field *field) {
    const char *class_name = frl_class_of(object->type)->name;
    if (!value) return frl_fail(PyExc_AttributeError, "%s.%s cannot be deleted", class_name, field->name);
    if (field->flags & FRL_FIELD_CONST)
        return frl_fail(PyExc_AttributeError, "%s.%s is const", class_name, field->name);
    return frl_check_writable(object) < 0 ? -1 : frl_store_field(field, object, value);
}

static inline int frl_set_quickly(frl_object *object, PyObject *value, frl_quick_field field) {
    return value && !(object->flags & (FRL_CLOSED | FRL_CONST)) && frl_store_quickly(field, object->address, value);
}

static int frl_set_field(frl_object *object, PyObject *value, const frl_field *field) {
    return frl_set_quickly(object, value, frl_quick_field_of(field)) ? 0 : frl_set_field_slowly(object, value, field);
}

static PyObject *frl_get_field(frl_object *object, const frl_field *field) {
    if (frl_check_open(object) < 0) return NULL;
    frl_pin(object);
    PyObject *value = frl_load_field(field, object->address, object);
    frl_unpin(object);
    if (!value) frl_prefix_error("%s.%s: ", frl_class_of(object->type)->name, field->name);
    return value;
}

static PyObject *frl_get_double_field(frl_object *object, const frl_field *field) {
    return frl_check_open(object) < 0 ? NULL : frl_from_double(FRL_READ(double, object->address + field->offset));
}

static PyObject *frl_get_float_field(frl_object *object, const frl_field *field) {
    return frl_check_open(object) < 0 ? NULL : frl_from_double(FRL_READ(float, object->address + field->offset));
}

static PyObject *frl_get_int_field(frl_object *object, const frl_field *field) {
    return frl_check_open(object) < 0 ? NULL : frl_from_signed(FRL_READ(int, object->address + field->offset));
}

static getter frl_getter_for(const frl_field *field) {
    const frl_type *type = field->type;
    if (field->flags & FRL_FIELD_BITS || field->form != FRL_AS_DEFAULT || type->detail) return (getter)frl_get_field;
    if (type->kind == FRL_REAL && type->size == sizeof(double)) return (getter)frl_get_double_field;
    if (type->kind == FRL_REAL && type->size == sizeof(float)) return (getter)frl_get_float_field;
    return type->kind == FRL_SIGNED && type->size == sizeof(int) ? (getter)frl_get_int_field : (getter)frl_get_field;
}

enum { FRL_QUICK_FIELDS = 32 };

/* Finds a field by the address of its interned name, which beats the generic lookup. A subclass may override one. */
static int frl_record_setattro(frl_object *object, PyObject *name, PyObject *value) {
    const frl_class *record = frl_class_of(object->type);
    const frl_class_state *state = record->state;
    if (Py_TYPE(object) == state->python_type)
        for (size_t index = 0; index < record->field_count && index < FRL_QUICK_FIELDS; index++) {
            if (state->field_names[index] != name) continue;
            if (frl_set_quickly(object, value, state->quick_fields[index])) return 0;
            return frl_set_field_slowly(object, value, &record->fields[index]);
        }
    return PyObject_GenericSetAttr((PyObject *)object, name, value);
}
