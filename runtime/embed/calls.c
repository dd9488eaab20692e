/* One call, from the host to Python and back. */

typedef struct {
    frl_errand errand;
    frl_export *function;
    const char *arguments;
    void *result;
} frl_call_errand;

static FRL_COLD int frl_report_value(int status, frl_crossing *crossing, const frl_export *function, const char *what) {
    frl_within(crossing, "%s() %s", function->name, what);
    return frl_report_exception(status, crossing->place);
}

static inline PyObject *frl_call_target(const frl_export *function, PyObject **args) {
    PyObject *keywords = function->keyword_names;
    size_t count = (size_t)(function->parameter_count - (keywords ? PyTuple_GET_SIZE(keywords) : 0));
    if (PyUnicode_CheckExact(function->target))
        return PyObject_VectorcallMethod(function->target, args, count, keywords);
    return PyObject_Vectorcall(function->target, args, count | PY_VECTORCALL_ARGUMENTS_OFFSET, keywords);
}

static inline int frl_convert_and_call(frl_crossing *crossing, const frl_call_errand *call) {
    const frl_export *function = call->function;
    /* The callee may use the slot before the first. */
    PyObject *slots[function->parameter_count + 1], **args = slots + 1;
    int count = 0, status = FRL_OK;
    for (; count < function->parameter_count; count++) {
        const frl_form_member *parameter = &function->parameters[count];
        if (!(args[count] = frl_to_python(crossing, parameter->form, call->arguments + parameter->offset))) {
            status = frl_report_value(FRL_BAD_ARGUMENT, crossing, function, parameter->label);
            break;
        }
    }
    PyObject *value = status == FRL_OK ? frl_call_target(function, args) : NULL;
    if (FRL_UNLIKELY(!value) && status == FRL_OK) status = frl_report_exception(FRL_RAISED, "");
    while (count > 0)
        Py_DECREF(args[--count]);
    if (value && function->result &&
        frl_from_python(crossing, function->result, value, (frl_destination){call->result, NULL, 1}) < 0)
        status = frl_report_value(FRL_BAD_RESULT, crossing, function, "result");
    Py_XDECREF(value);
    return status;
}

static FRL_COLD int frl_report_kept_memory(const frl_export *function, int earlier_status) {
    const char *earlier = earlier_status == FRL_OK ? "" : frl_embed_last_error();
    return frl_report(FRL_MEMORY_KEPT,
                      "%s%s%s(): Python kept a reference to an array argument past the call, but its memory is the "
                      "caller's; keep a .copy() of it instead",
                      earlier, *earlier ? "\n" : "", function->name);
}

static inline int frl_call_with_gil(const frl_call_errand *call) {
    frl_export *function = call->function;
    if (FRL_UNLIKELY(!function->target) && frl_resolve_export(function) < 0)
        return frl_report_exception(FRL_NOT_STARTED, "");
    frl_crossing crossing;
    crossing.loans.count = crossing.results.count = 0;
    crossing.place[0] = '\0';
    int status = frl_convert_and_call(&crossing, call);
    if (FRL_UNLIKELY(frl_end_loans(&crossing))) status = frl_report_kept_memory(function, status);
    if (FRL_UNLIKELY(status != FRL_OK)) {
        for (size_t index = 0; index < crossing.results.count; index++)
            frl_release_result(frl_word_at(&crossing.results, index));
        if (function->result) memset(call->result, 0, function->result->size);
    }
    frl_free_words(&crossing.results);
    return status;
}

static int frl_run_call(frl_errand *errand, frl_caller *caller) {
    int status = FRL_LIKELY(frl_python_is_alive()) ? FRL_OK : frl_find_python();
    if (status != FRL_OK) return status;
    frl_arrival arrival = frl_go_into_python(caller);
    status = frl_call_with_gil((frl_call_errand *)errand);
    frl_come_out_of_python(caller, arrival);
    /* A call that Python made in the meantime may have set it either way. */
    caller->has_failed = status != FRL_OK;
    return status;
}

FRL_ENTRY int frl_embed_call(frl_export *function, const void *arguments, void *result) {
    frl_call_errand call = {{frl_run_call, FRL_OK}, function, arguments, result};
    return frl_run_with_room(&call.errand);
}

FRL_ENTRY int frl_embed_call_from_afar(frl_export *function, const void *arguments, void *result, char **message) {
    int status = frl_embed_call(function, arguments, result);
    *message = status == FRL_OK ? NULL : strdup(frl_embed_last_error());
    return status;
}

FRL_ENTRY int frl_embed_refuse_null(const frl_export *function, const char *parameter) {
    return frl_report(FRL_BAD_ARGUMENT, "%s() argument '%s': ValueError: it is NULL, and is to receive a result",
                      function->name, parameter);
}

typedef struct {
    frl_errand errand;
    uintptr_t key;
} frl_release_errand;

static int frl_run_release(frl_errand *errand, frl_caller *caller) {
    frl_arrival arrival = frl_go_into_python(caller);
    frl_release_result(((frl_release_errand *)errand)->key);
    frl_come_out_of_python(caller, arrival);
    return FRL_OK;
}

FRL_ENTRY void frl_embed_release(const void *result) {
    frl_release_errand release = {{frl_run_release, FRL_OK}, (uintptr_t)result};
    if (result && frl_python_is_alive()) frl_run_with_room(&release.errand);
}
