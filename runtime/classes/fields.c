/* Reading and writing the fields of a struct, and globals. `parent` is NULL for a global. */

static PyObject *fr_load_bit_field(const fr_field *field, const char *record) {
    unsigned long long bits = ((const fr_bits *)field->detail)->get(record);
    if (field->type->kind == FR_BOOL || field->form == FR_AS_BOOL) return fr_from_bool(bits != 0);
    PyObject *number = field->type->kind == FR_UNSIGNED ? fr_from_unsigned(bits) : fr_from_signed((long long)bits);
    return field->form == FR_AS_INT ? number : fr_from_enum(field->type, number);
}

static int fr_store_bit_field(const fr_field *field, char *record, PyObject *value) {
    const fr_bits *access = field->detail;
    int is_signed = field->type->kind == FR_SIGNED || (field->type->kind == FR_CHAR && CHAR_MIN < 0);
    fr_unsigned_wide bits = 0;
    _Bool truth = 0;
    if (field->type->kind == FR_BOOL ? fr_get_bool(value, &truth) : fr_get_bits(value, access->width, is_signed, &bits))
        return -1;
    access->set(record, (unsigned long long)bits | truth);
    return 0;
}

static PyObject *fr_load_as_integer(const fr_field *field, const char *address) {
    int is_signed = field->type->kind == FR_SIGNED || (field->type->kind == FR_CHAR && CHAR_MIN < 0);
    fr_unsigned_wide bits = fr_load_bits(address, field->type->size, is_signed);
    return field->form == FR_AS_BOOL ? fr_from_bool(bits != 0) : fr_from_bits(bits, is_signed);
}

/* For a pointer or array field that has a shape, an end or a form of its own. */
static PyObject *fr_load_annotated(const fr_field *field, char *record, fr_object *parent, unsigned flags) {
    const fr_type *type = field->type;
    const fr_field_shape *shape = field->detail;
    char *address = record + field->offset;
    if (field->form == FR_AS_OBJECT) return fr_from_ticket(FR_READ(void *, address), 0);
    PyObject *pointer = type->kind == FR_ARRAY ? fr_point_at_array(type, address, parent, flags)
                                               : fr_load_raw_pointer(type, address, parent);
    if (field->flags & FR_FIELD_LINKED) return fr_linked(pointer, shape->next_offset);
    if (field->flags & FR_FIELD_TERMINATED) return fr_terminated(pointer, field->form);
    if (field->form == FR_AS_POINTER || pointer == Py_None) return pointer;
    fr_wide extents[FR_MAX_RANK] = {type->kind == FR_ARRAY ? fr_array_length(type) : 0};
    if (!(field->flags & FR_FIELD_SHAPED)) return fr_shaped(pointer, 1, extents, field->form, 0);
    shape->measure(record, extents);
    return fr_shaped(pointer, shape->rank, extents, field->form, field->flags & FR_FIELD_FORTRAN ? FR_FORTRAN : 0);
}

static PyObject *fr_load_field(const fr_field *field, char *record, fr_object *parent) {
    unsigned flags = field->flags & FR_FIELD_CONST ? FR_CONST : 0;
    if (field->flags & FR_FIELD_BITS) return fr_load_bit_field(field, record);
    if (field->form == FR_AS_DEFAULT) return fr_load_with(field->type, record + field->offset, parent, flags);
    if (field->form == FR_AS_INT || field->form == FR_AS_BOOL) return fr_load_as_integer(field, record + field->offset);
    return fr_load_annotated(field, record, parent, flags);
}

static int fr_is_shaped_pointer(const fr_field *field) {
    return field->flags & FR_FIELD_SHAPED && field->type->kind == FR_POINTER;
}

static int fr_check_room(const fr_field *field, const fr_type *target, int rank, const fr_wide *extents,
                         Py_ssize_t room) {
    const fr_type *element = fr_element_type(target);
    Py_ssize_t narrowed[FR_MAX_RANK];
    Py_ssize_t count = fr_checked_count(element->kind == FR_POINTER ? 1 : rank, extents, element->size, narrowed);
    if (count < 0) return -1;
    if (count * (Py_ssize_t)element->size <= room) return 0;
    return fr_fail(PyExc_ValueError, "'%s' would need %zd elements, but holds %zd; give it a larger array first",
                   field->name, count, room / (Py_ssize_t)element->size);
}

/* If `keeper` holds a table that was made from a list, checks its rows against the extents after the first. */
static int fr_check_room_in_rows(const fr_field *field, fr_keeper *keeper, int rank, const fr_wide *extents) {
    if (rank < 2 || !(keeper->traits & FR_SPAN_NESTED)) return 0;
    const fr_object *table = (fr_object *)fr_innermost_keeper(keeper)->source;
    for (fr_keeper *row = table->extras ? table->extras->kept : NULL; row; row = row->next) {
        if (row->size < 0) continue;
        if (fr_check_room(field, table->type->target, rank - 1, extents + 1, row->size) < 0 ||
            fr_check_room_in_rows(field, row, rank - 1, extents + 1) < 0)
            return -1;
    }
    return 0;
}

/* Checks that a field's shape, going by the lengths in `measured`, does not reach past the Python memory behind it. */
static int fr_check_reach(const fr_field *field, const fr_object *object, const char *measured) {
    const fr_field_shape *shape = field->detail;
    char *address = object->address + field->offset;
    fr_keeper *keeper = NULL;
    Py_ssize_t room = -1;
    if (field->type->kind == FR_POINTER) {
        char *value = FR_READ(char *, address);
        keeper = value ? fr_keeper_behind(address, value) : NULL;
        if (keeper && keeper->size >= 0) room = keeper->size - (value - keeper->data);
    } else {
        room = field->type->size ? (Py_ssize_t)field->type->size : fr_room_after(address, object);
    }
    if (room < 0) return 0;
    fr_wide extents[FR_MAX_RANK];
    shape->measure(measured, extents);
    if (fr_check_room(field, field->type->target, shape->rank, extents, room) < 0) return -1;
    return keeper ? fr_check_room_in_rows(field, keeper, shape->rank, extents) : 0;
}

/* The same for every field that has a shape, but the one that is being changed. */
static int fr_check_siblings(const fr_field *changed, const fr_object *object, const char *measured) {
    const fr_class *record = fr_class_of(object->type);
    for (const fr_field *field = record->fields; field < record->fields + record->field_count; field++)
        if (field != changed && field->flags & FR_FIELD_SHAPED && fr_check_reach(field, object, measured) < 0)
            return -1;
    return 0;
}

static int fr_store_plain_field(const fr_field *field, char *record, PyObject *value, fr_object *parent) {
    char *address = record + field->offset;
    if (field->flags & FR_FIELD_BITS) return fr_store_bit_field(field, record, value);
    if (field->flags & FR_FIELD_CALLBACK)
        return fr_store_function(field->type, address, value, parent, (fr_callback *)field->detail);
    if (field->type->kind != FR_POINTER ||
        (field->form != FR_AS_OBJECT && field->form != FR_AS_INT && !(field->flags & FR_FIELD_TERMINATED)))
        return fr_store(field->type, address, value, parent);

    fr_span span;
    fr_prepare(&span);
    unsigned flags = field->form == FR_AS_STR ? FR_TAKES_STR : FR_TERMINATED;
    int status = field->form == FR_AS_OBJECT ? fr_get_ticket(value, &span)
                 : field->form == FR_AS_INT  ? fr_get_address(value, &span)
                                             : fr_get_stored_pointer(value, &span, field->type, flags);
    return status < 0 ? -1 : fr_store_span(address, span.data, &span, parent);
}

/* For a field that is part of a sibling's shape: a value that would let C read past a Python array is undone. */
static int fr_store_measure(const fr_field *field, PyObject *value, fr_object *object) {
    PyObject *previous = fr_load_field(field, object->address, object);
    int status = previous ? fr_store_plain_field(field, object->address, value, object) : -1, was_stored = status == 0;
    if (was_stored) status = fr_check_siblings(field, object, object->address);
    if (status < 0 && was_stored) {
        PyObject *pending = fr_take_exception();
        fr_store_plain_field(field, object->address, previous, object);
        fr_restore_exception(pending);
    }
    Py_XDECREF(previous);
    return status;
}

/* Sets the siblings that alone are the array's extents, in a copy of the struct. */
static int fr_adopt_lengths(const fr_field *field, const fr_span *span, const fr_class *record, char *draft) {
    const fr_field_shape *shape = field->detail;
    for (int axis = 0; axis < shape->rank; axis++) {
        Py_ssize_t extent = fr_extent_of(span, shape->rank, axis, FR_NULL_EXTENT);
        if (shape->length_fields[axis] < 0 || extent == FR_NO_EXTENT) continue;
        PyObject *length = PyLong_FromSsize_t(fr_length_value(extent));
        int status =
            length ? fr_store_plain_field(&record->fields[shape->length_fields[axis]], draft, length, NULL) : -1;
        Py_XDECREF(length);
        if (status < 0) return -1;
    }
    return 0;
}

/* Whether another array that is already there has its length from a field that this one would set. */
static int fr_shares_length(const fr_field *field, const fr_object *object) {
    const fr_class *record = fr_class_of(object->type);
    const fr_field_shape *shape = field->detail;
    for (const fr_field *other = record->fields; other < record->fields + record->field_count; other++) {
        if (other == field || !fr_is_shaped_pointer(other) || !FR_READ(void *, object->address + other->offset))
            continue;
        const fr_field_shape *other_shape = other->detail;
        for (int axis = 0; axis < shape->rank; axis++)
            for (int other_axis = 0; other_axis < other_shape->rank; other_axis++)
                if (shape->length_fields[axis] >= 0 &&
                    shape->length_fields[axis] == other_shape->length_fields[other_axis])
                    return 1;
    }
    return 0;
}

/* Storing an array sets its length fields too, unless another array depends on them: then it has to be long enough. */
static int fr_store_shaped(const fr_field *field, PyObject *value, fr_object *object) {
    const fr_field_shape *shape = field->detail;
    unsigned flags = FR_COUNTED | (field->flags & FR_FIELD_FORTRAN ? FR_FORTRAN : 0) |
                     (field->type->target->kind == FR_POINTER ? FR_OF_POINTERS : 0);
    fr_span span;
    fr_prepare(&span);
    if (fr_get_stored_pointer(value, &span, field->type, flags) < 0) return -1;
    fr_object *draft = (fr_object *)fr_from_record(object->type, object->address);
    int status = draft ? 0 : -1;
    if (draft && !fr_shares_length(field, object))
        status = fr_adopt_lengths(field, &span, fr_class_of(object->type), draft->address);
    if (status == 0 && span.data) {
        fr_wide extents[FR_MAX_RANK];
        shape->measure(draft->address, extents);
        status = fr_check_shape(&span, shape->rank, extents, 0, flags);
    }
    if (status == 0) status = fr_check_siblings(field, object, draft->address);
    if (status == 0) {
        memcpy(object->address, draft->address, object->type->size);
        status = fr_store_span(object->address + field->offset, span.data, &span, object);
    }
    fr_release(&span);
    Py_XDECREF(draft);
    return status;
}

/* `object` is open and writable. */
static int fr_store_field(const fr_field *field, fr_object *object, PyObject *value) {
    object->pins++;
    int status = field->flags & FR_FIELD_MEASURES ? fr_store_measure(field, value, object)
                 : fr_is_shaped_pointer(field)    ? fr_store_shaped(field, value, object)
                                                  : fr_store_plain_field(field, object->address, value, object);
    object->pins--;
    return status < 0 ? fr_prefix_error("%s.%s: ", fr_class_of(object->type)->name, field->name) : 0;
}

static fr_quick_field fr_quick_field_of(const fr_field *field) {
    const fr_type *type = field->type;
    fr_quick_kind kind = field->flags & ~FR_FIELD_OVERLAPS                       ? FR_NOT_QUICK
                         : type->kind == FR_REAL && type->size == sizeof(double) ? FR_QUICK_DOUBLE
                         : type->kind == FR_SIGNED && type->size == sizeof(int)  ? FR_QUICK_INT
                                                                                 : FR_NOT_QUICK;
    return (fr_quick_field){field->offset, kind};
}

/* Stores the commonest values with no call, and so with no chance for Python code to run. Returns whether it did. */
static inline int fr_store_quickly(fr_quick_field field, char *record, PyObject *value) {
    long small;
    if (field.kind == FR_QUICK_DOUBLE && PyFloat_CheckExact(value))
        memcpy(record + field.offset, &((PyFloatObject *)value)->ob_fval, sizeof(double));
    else if (field.kind == FR_QUICK_INT && fr_unbox_small(value, &small))
        memcpy(record + field.offset, &(int){(int)small}, sizeof(int));
    else
        return 0;
    return 1;
}

static FR_NOINLINE int fr_set_field_slowly(fr_object *object, PyObject *value, const fr_field *field) {
    const char *class_name = fr_class_of(object->type)->name;
    if (!value) return fr_fail(PyExc_AttributeError, "%s.%s cannot be deleted", class_name, field->name);
    if (field->flags & FR_FIELD_CONST) return fr_fail(PyExc_AttributeError, "%s.%s is const", class_name, field->name);
    return fr_check_writable(object) < 0 ? -1 : fr_store_field(field, object, value);
}

static inline int fr_set_quickly(fr_object *object, PyObject *value, fr_quick_field field) {
    return value && !(object->flags & (FR_CLOSED | FR_CONST)) && fr_store_quickly(field, object->address, value);
}

static int fr_set_field(fr_object *object, PyObject *value, const fr_field *field) {
    return fr_set_quickly(object, value, fr_quick_field_of(field)) ? 0 : fr_set_field_slowly(object, value, field);
}

static PyObject *fr_get_field(fr_object *object, const fr_field *field) {
    if (fr_check_open(object) < 0) return NULL;
    object->pins++;
    PyObject *value = fr_load_field(field, object->address, object);
    object->pins--;
    if (!value) fr_prefix_error("%s.%s: ", fr_class_of(object->type)->name, field->name);
    return value;
}

static PyObject *fr_get_double_field(fr_object *object, const fr_field *field) {
    return fr_check_open(object) < 0 ? NULL : fr_from_double(FR_READ(double, object->address + field->offset));
}

static PyObject *fr_get_float_field(fr_object *object, const fr_field *field) {
    return fr_check_open(object) < 0 ? NULL : fr_from_double(FR_READ(float, object->address + field->offset));
}

static PyObject *fr_get_int_field(fr_object *object, const fr_field *field) {
    return fr_check_open(object) < 0 ? NULL : fr_from_signed(FR_READ(int, object->address + field->offset));
}

static getter fr_getter_for(const fr_field *field) {
    const fr_type *type = field->type;
    if (field->flags & FR_FIELD_BITS || field->form != FR_AS_DEFAULT || type->detail) return (getter)fr_get_field;
    if (type->kind == FR_REAL && type->size == sizeof(double)) return (getter)fr_get_double_field;
    if (type->kind == FR_REAL && type->size == sizeof(float)) return (getter)fr_get_float_field;
    return type->kind == FR_SIGNED && type->size == sizeof(int) ? (getter)fr_get_int_field : (getter)fr_get_field;
}

enum { FR_QUICK_FIELDS = 32 };

/* Finds a field by the address of its interned name, which beats the generic lookup. A subclass may override one. */
static int fr_record_setattro(fr_object *object, PyObject *name, PyObject *value) {
    const fr_class *record = fr_class_of(object->type);
    const fr_class_state *state = record->state;
    if (Py_TYPE(object) == state->python_type)
        for (size_t index = 0; index < record->field_count && index < FR_QUICK_FIELDS; index++) {
            if (state->field_names[index] != name) continue;
            if (fr_set_quickly(object, value, state->quick_fields[index])) return 0;
            return fr_set_field_slowly(object, value, &record->fields[index]);
        }
    return PyObject_GenericSetAttr((PyObject *)object, name, value);
}
