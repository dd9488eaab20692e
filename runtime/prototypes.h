/* Functions that a file uses before ferrule.c includes the file that defines them. */

/* object.c */
static inline int fr_is_object(PyObject *value);
static inline int fr_is_instance(const fr_object *object);

/* keepers.c */
static int fr_visit_keepers(fr_keeper *first, visitproc visit, void *arg);

/* tickets.c */
static void fr_count_down(fr_map *counts, PyObject *value);

/* registry.c */
static void fr_unregister(fr_object *object);

/* closing.c */
static void fr_abandon(fr_object *object);

/* collection.c */
static void fr_resume_finalizing(fr_object *object);
static void fr_object_finalize(fr_object *object);
static int fr_object_clear(fr_object *object);

/* dtypes.c */
static PyObject *fr_dtype(const fr_type *type);

/* arguments.c */
static inline void fr_lend_whole(fr_span *span, fr_object *object, Py_ssize_t count);

/* shapes.c */
static PyObject *fr_shape_tuple(int rank, const Py_ssize_t *shape);

/* arrays_out.c */
static PyObject *fr_list_of(const fr_type *element, char *address, int rank, const Py_ssize_t *shape,
                            const Py_ssize_t *strides, fr_object *parent);

/* values.c */
static PyObject *fr_load(const fr_type *type, char *address, fr_object *parent);
static PyObject *fr_load_raw_pointer(const fr_type *type, char *address, fr_object *parent);
static int fr_store(const fr_type *type, char *address, PyObject *value, fr_object *parent);

/* records.c */
static fr_object *fr_new_record(const fr_class *record);

/* array.c */
static Py_ssize_t fr_element_count(const fr_object *array);
static PyObject *fr_array_tolist(fr_object *array, PyObject *unused);

/* type_names.c */
static const fr_type *fr_array_type_of(const fr_type *element, Py_ssize_t length);

/* shared.c */
static const fr_function *fr_bound_function(PyObject *value);

/* cpp/hierarchy.c */
static int fr_check_plain_bytes(const fr_type *type);

/* cpp/smart_pointers.c */
static int fr_holds_only_itself(const fr_object *object);
static int fr_before_destructor(const fr_object *object);
