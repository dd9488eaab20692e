/** What CPython 3.12 to 3.15 have added beside the families in cpython.ts, in the notation of notation.ts. */
import type { Table } from "./notation.js";

const references: Table = {
  pure: `PyUnstable_{IsImmortal,Object_IsUniquelyReferenced,Object_IsUniqueReferencedTemporary} PyType_GetTypeDataSize
    PyObject_Get{ItemData,ItemData_DuringGC,TypeData_DuringGC}`,
  more: "PyUnstable_TryIncRef(g)",
  state: "Py{Module_GetState,Type_GetModuleState}_DuringGC",
  zeroed: "PyUnstable_Object_GC_NewWithExtraData",
  harmless: `PyUnstable_{EnableTryIncRef,Object_EnableDeferredRefcount,Object_ClearWeakRefsNoCallbacks}
    PyUnstable_SetImmortal(e) PyObject_VisitManagedDict _PyTrash_thread_{deposit_object,destroy_chain}(-)`,
};

const threads: Table = {
  harmless: `PyMutex_{Lock,Unlock,IsLocked}(-) PyCriticalSection{,2}_{Begin,BeginMutex,End}(-)
    PyThreadState_GetUnchecked() _PyThreadState_UncheckedGet() Py_IsFinalizing()`,
};

const objects: Table = {
  new: "PyConfig_{Get,Names}(-) PyBytes_Join(uu):bytes",
  made: "PyTuple_FromArray(o):tuple",
  converted: "PyFrozenDict_New(-) PySentinel_New(-)",
  found: "PyIter_NextItem(un)",
  truth: "PyObject_HasAttr{,String}WithError(uu) PyMapping_HasKey{,String}WithError(ff) PyDict_SetDefaultRef(Dkkn)",
  truthSurely: "PyUnicode_Equal(uu) PyLong_Is{Positive,Negative,Zero} PyWeakref_IsDead",
  status: "PyLong_As{,U}Int{32,64}",
  statusSurely: "PyLong_GetSign",
  size: "PyLong_AsNativeBytes(f)",
  itemSurely: "PyFunction_GET_{CODE,GLOBALS}",
  borrowedOrNull: "PyFunction_GET_{MODULE,DEFAULTS,KW_DEFAULTS,CLOSURE,ANNOTATIONS} PyMemoryView_GET_BASE",
  insideSurely: "PyMemoryView_GET_BUFFER",
  pure: "PyUnstable_Long_{IsCompact,CompactValue} PyUnicode_EqualToUTF8AndSize(uu)",
  harmless: "PyCell_SET(us) Py_Hash{Pointer,Buffer}(-) PyObject_GenericHash PyErr_DisplayException",
  success: "PyArg_ParseArray{,AndKeywords}(o)",
};

/** A writer is no object. It builds one, and its `Finish` or `Discard` frees it. */
const writers: Table = {
  pointer: "Py{Unicode,Bytes,Long}Writer_Create(-) PyBytesWriter_GrowAndUpdatePointer",
  made: `PyUnicodeWriter_Finish(e):str PyBytesWriter_Finish{,WithSize,WithPointer}(e):bytes PyLongWriter_Finish(e):int`,
  statusMemory: `PyUnicodeWriter_Write{Char,ASCII,WideChar,UCS4} PyUnicodeWriter_WriteSubstring(uu)
    PyBytesWriter_{WriteBytes,Format,Resize,Grow}`,
  status: "PyUnicodeWriter_{WriteUTF8,WriteRepr,Format,DecodeUTF8Stateful} PyUnicodeWriter_WriteStr(uu)",
  harmless: "Py{Unicode,Bytes,Long}Writer_Discard(-) PyBytesWriter_Get{Data,Size}",
};

const modules: Table = {
  interned: "PyType_FromSlots(e)",
  made: "PyModule_FromSlotsAndSpec(eu):module",
  imported: "PyImport_ImportModuleAttr{,String}(uu) PySys_GetAttr{,String}",
  newSurely: "PyType_GetModuleByToken",
  borrowedOrNull: "PyType_GetModule{,ByToken}_DuringGC",
  found: "PySys_GetOptionalAttr{,String}(un) PyType_GetBaseByToken(u-n)",
  more: "PyType_GetBaseByToken_DuringGC(u-b)",
  statusSurely: "PyType_Freeze",
  status: "PyModule_Exec",
};

export const RECENT_CPYTHON = [references, threads, objects, writers, modules];
