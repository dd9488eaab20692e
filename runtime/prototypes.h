/* Functions that a file uses before ferrule.c includes the file that defines them. */

/* python/ */
static const char *frl_type_name(PyTypeObject *python_type);

/* object.c */
static inline frl_class *frl_bound_class(PyTypeObject *python_type);
static inline int frl_is_object(PyObject *value);
static inline int frl_is_instance(const frl_object *object);

/* keepers.c */
static int frl_visit_keepers(frl_keeper *first, visitproc visit, void *arg);

/* tickets.c */
static void frl_count_down(frl_map *counts, PyObject *value);

/* registry.c */
static void frl_unregister(frl_object *object);

/* closing.c */
static void frl_abandon(frl_object *object);

/* collection.c */
static void frl_resume_finalizing(frl_object *object);
static void frl_object_finalize(frl_object *object);
static int frl_object_clear(frl_object *object);

/* dtypes.c */
static PyObject *frl_dtype(const frl_type *type);

/* arguments.c */
static inline void frl_lend_whole(frl_span *span, frl_object *object, Py_ssize_t count);

/* shapes.c */
static PyObject *frl_shape_tuple(int rank, const Py_ssize_t *shape);

/* arrays_out.c */
static PyObject *frl_list_of(const frl_type *element, char *address, int rank, const Py_ssize_t *shape,
                             const Py_ssize_t *strides, frl_object *parent);

/* values.c */
static PyObject *frl_load(const frl_type *type, char *address, frl_object *parent);
static PyObject *frl_load_raw_pointer(const frl_type *type, char *address, frl_object *parent);
static int frl_store(const frl_type *type, char *address, PyObject *value, frl_object *parent);

/* shortcuts.c */
static inline int frl_free_quickly(frl_object *object);

/* records.c */
static frl_object *frl_new_record(const frl_class *record);

/* array.c */
static Py_ssize_t frl_element_count(const frl_object *array);
static PyObject *frl_array_tolist(frl_object *array, PyObject *unused);

/* type_names.c */
static const frl_type *frl_array_type_of(const frl_type *element, Py_ssize_t length);

/* shared.c */
static const frl_function *frl_bound_function(PyObject *value);

/* cpp/hierarchy.c */
static int frl_check_plain_bytes(const frl_type *type);

/* cpp/smart_pointers.c */
static int frl_holds_only_itself(const frl_object *object);
static int frl_before_destructor(const frl_object *object);
