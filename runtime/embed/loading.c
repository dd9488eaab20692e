/* The library's side of python/ferrule_loader.py. All of this needs the GIL. */

static PyObject *frl_loader; /* its globals */
static PyObject *frl_embedded_module;
static pid_t frl_exiting_process;

/* `format` is for a tuple of arguments. */
static PyObject *frl_ask_loader(const char *name, const char *format, ...) {
    va_list values;
    va_start(values, format);
    PyObject *arguments = Py_VaBuildValue(format, values);
    va_end(values);
    PyObject *answer = arguments ? PyObject_CallObject(PyDict_GetItemString(frl_loader, name), arguments) : NULL;
    Py_XDECREF(arguments);
    return answer;
}

/* Python code can give up the GIL, so two threads may both make something. The first to finish wins. */
static int frl_remember(PyObject **place, PyObject *made) {
    if (!made) return -1;
    if (*place)
        Py_DECREF(made);
    else
        *place = made;
    return 0;
}

static int frl_run_exit_steps(frl_errand *errand, frl_caller *caller) {
    frl_arrival arrival = frl_go_into_python(caller);
    Py_XDECREF(frl_ask_loader("at_exit", "()"));
    PyErr_Clear();
    frl_come_out_of_python(caller, arrival);
    return errand->status;
}

/* Not in a forked child, whose files are the parent's, nor from a signal handler that has interrupted Python. */
static void frl_host_exits(void) {
    if (frl_exiting_process != getpid() || frl_this_caller.depth > 0 || !frl_python_is_alive()) return;
    frl_exiting_process = 0;
    frl_run_with_room(&(frl_errand){frl_run_exit_steps, FRL_OK});
}

static void frl_note_end_of_python(void) {
    frl_python_has_ended = 1;
}

static int frl_run_loader(void) {
    /* Messages ask whether a value is an object of a ferrule module. With this state, none is. */
    static frl_shared_state no_modules;
    if (!frl_shared) {
        if (frl_init_integers() < 0) return -1;
        frl_shared = &no_modules;
        Py_AtExit(frl_note_end_of_python);
        if (frl_started_python) frl_exiting_process = getpid();
    }
    PyObject *globals = Py_BuildValue("{ssss}", "__name__", "ferrule_loader", "__file__", "<ferrule>");
    PyObject *code = globals ? Py_CompileString(frl_this_embedding.loader, "<ferrule>", Py_file_input) : NULL;
    int has_builtins = code && PyDict_SetItemString(globals, "__builtins__", PyEval_GetBuiltins()) == 0;
    PyObject *outcome = has_builtins ? PyEval_EvalCode(code, globals, globals) : NULL;
    if (!outcome) Py_CLEAR(globals);
    Py_XDECREF(outcome);
    Py_XDECREF(code);
    return frl_remember(&frl_loader, globals);
}

/* Found as the library loads, since the path may be relative to a folder that the host then leaves. */
static char *frl_library_folder;

static __attribute__((__constructor__)) void frl_find_library_folder(void) {
    Dl_info home;
    frl_library_folder = dladdr(&frl_library_folder, &home) ? realpath(home.dli_fname, NULL) : NULL;
    if (frl_library_folder) strrchr(frl_library_folder, '/')[1] = '\0';
}

static int frl_import_embedded(void) {
    if (!frl_loader && frl_run_loader() < 0) return -1;
    const frl_embedding *own = &frl_this_embedding;
    const char *chosen = secure_getenv("FERRULE_EMBED_PATH");
    PyObject *module = frl_ask_loader("load_for_library", "(yyyyyy)", own->file, chosen ? chosen : "",
                                      frl_library_folder ? frl_library_folder : "", own->folder, own->python_path,
                                      frl_started_python ? "" : own->package_folders);
    /* Only now, so that it runs before the destructors of the libraries that the file has loaded. */
    if (module && frl_started_python) atexit(frl_host_exits);
    return frl_remember(&frl_embedded_module, module);
}

static FRL_NOINLINE int frl_resolve_export(frl_export *function) {
    if (!frl_embedded_module && frl_import_embedded() < 0) return -1;
    if (function->keywords &&
        frl_remember(&function->keyword_names, frl_ask_loader("keyword_names", "(s)", function->keywords)) < 0)
        return -1;
    return frl_remember(&function->target, frl_ask_loader("target", "(Os)", frl_embedded_module, function->recipe));
}

/* A file that names NumPy only in annotations has not imported it. */
static FRL_COLD int frl_load_numpy_in_turn(void) {
    PyObject *numpy = frl_ask_loader("import_in_turn", "(s)", "numpy");
    if (!numpy) return -1;
    Py_DECREF(numpy);
    return frl_load_numpy();
}

typedef enum { FRL_INWARD, FRL_OUTWARD } frl_direction;

/* Converts between the plain value that C knows and the one that the annotation names. */
static FRL_NOINLINE PyObject *frl_adapt(frl_value_form *form, frl_direction direction, PyObject *value) {
    if (!form->converters &&
        frl_remember(&form->converters, frl_ask_loader("adapter", "(Os)", frl_embedded_module, form->adapter)) < 0)
        return NULL;
    PyObject *converter = PyTuple_GET_ITEM(form->converters, direction);
    return converter == Py_None ? Py_NewRef(value) : PyObject_CallOneArg(converter, value);
}

/* As bytes, or NULL. The short form is for a failure of the loader itself, or of its `traceback`. */
static PyObject *frl_format_exception(PyObject *exception) {
    PyObject *text = frl_loader ? frl_ask_loader("format_exception", "(O)", exception) : NULL;
    if (text) return text;
    PyErr_Clear();
    PyObject *summary = PyUnicode_FromFormat("%s: %S", Py_TYPE(exception)->tp_name, exception);
    text = summary ? PyUnicode_AsEncodedString(summary, "utf-8", "backslashreplace") : NULL;
    Py_XDECREF(summary);
    return text;
}

/* Makes the current exception the thread's last error, and clears it. `place` may be empty. */
static FRL_COLD int frl_report_exception(int status, const char *place) {
    PyObject *exception = frl_take_exception();
    PyObject *text = exception ? frl_format_exception(exception) : NULL;
    PyErr_Clear();
    const char *message = text ? PyBytes_AS_STRING(text) : exception ? Py_TYPE(exception)->tp_name : "SystemError";
    /* Dropping the exception may run code that calls this library, so the message is set afterwards. */
    char *copy = strdup(message);
    Py_XDECREF(text);
    Py_XDECREF(exception);
    const char *joint = !*place ? "" : copy && strchr(copy, '\n') ? ":\n" : ": ";
    frl_report(status, "%s%s%s", place, joint, copy ? copy : "MemoryError");
    free(copy);
    return status;
}
