/**
 * Text to follow `Python.h`. CPython's macros expand differently in each version, and to much that means nothing for
 * ownership. Here they become calls that keep their names.
 */

/** Before a name that stands for one of CPython's macros. */
export const MACRO_PREFIX = "ferrule_macro_";
/** The variable through which `Py_CLEAR` and `Py_SETREF` release. */
export const OLD_VALUE = "ferrule_old";

const words = (text: string) => text.trim().split(/\s+/);

const CHECKED_TYPES = words(`Long Float Complex Unicode Bytes ByteArray Tuple List Dict Set FrozenSet AnySet Bool Type
  Slice Module Capsule Function CFunction Method MemoryView Weakref Gen Range Code ExceptionClass ExceptionInstance`);

/** Macros of one object, by their result. */
const ACCESSORS: Record<string, string[]> = {
  int: [
    ...CHECKED_TYPES.flatMap((type) => [`Py${type}_Check`, `Py${type}_CheckExact`]),
    ...words("PyUnicode_KIND PyUnicode_READY PyUnicode_IS_ASCII"),
  ],
  Py_ssize_t: words(`PyTuple_GET_SIZE PyList_GET_SIZE PySequence_Fast_GET_SIZE PyBytes_GET_SIZE PyByteArray_GET_SIZE
    PyUnicode_GET_LENGTH PyDict_GET_SIZE PySet_GET_SIZE`),
  double: ["PyFloat_AS_DOUBLE"],
  "char *": words("PyBytes_AS_STRING PyByteArray_AS_STRING"),
  "void *": ["PyUnicode_DATA"],
  "PyObject **": ["PySequence_Fast_ITEMS"],
  "PyObject *": words("Py_NewRef Py_XNewRef"),
  void: words("Py_INCREF Py_XINCREF Py_DECREF Py_XDECREF"),
};

const SINGLETONS = {
  NONE: "Py_None",
  TRUE: "Py_True",
  FALSE: "Py_False",
  NOTIMPLEMENTED: "Py_NotImplemented",
};

function redefine(name: string, parameters: string, body: string, declaration = ""): string {
  return `#ifdef ${name}\n#undef ${name}\n${declaration}\n#define ${name}${parameters} ${body}\n#endif`;
}

function replacing(name: string, parameters: string, value: string, release: string): string {
  const body = `PyObject *${OLD_VALUE} = (PyObject *)(target); (target) = ${value}; ${release}(${OLD_VALUE});`;
  return redefine(name, parameters, `do { ${body} } while (0)`);
}

export function macroReplacements(): string {
  const accessors = Object.entries(ACCESSORS).flatMap(([result, names]) =>
    names.map((name) => {
      const call = MACRO_PREFIX + name;
      return redefine(name, "(o)", `${call}((PyObject *)(o))`, `${result} ${call}(PyObject *);`);
    }),
  );
  // They stay lvalues, since code takes their address.
  const getters = words("PyTuple_GET_ITEM PyList_GET_ITEM PySequence_Fast_GET_ITEM").map((name) => {
    const call = MACRO_PREFIX + name;
    return redefine(name, "(o, i)", `(*${call}((PyObject *)(o), (i)))`, `PyObject **${call}(PyObject *, Py_ssize_t);`);
  });
  const setters = words("PyTuple_SET_ITEM PyList_SET_ITEM PyStructSequence_SET_ITEM").map((name) => {
    const call = MACRO_PREFIX + name;
    const declaration = `void ${call}(PyObject *, Py_ssize_t, PyObject *);`;
    return redefine(name, "(o, i, v)", `${call}((PyObject *)(o), (i), (PyObject *)(v))`, declaration);
  });
  const returns = Object.entries(SINGLETONS).map(([name, object]) =>
    redefine(`Py_RETURN_${name}`, "", `return Py_NewRef(${object})`),
  );
  return [
    "\n#ifndef FERRULE_CHECK_MACROS\n#define FERRULE_CHECK_MACROS",
    ...accessors,
    ...getters,
    ...setters,
    ...returns,
    replacing("Py_CLEAR", "(target)", "NULL", "Py_XDECREF"),
    replacing("Py_SETREF", "(target, value)", "(__typeof__(target))(value)", "Py_DECREF"),
    replacing("Py_XSETREF", "(target, value)", "(__typeof__(target))(value)", "Py_XDECREF"),
    "#endif\n",
  ].join("\n");
}
