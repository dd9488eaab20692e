/** What CPython's C API returns, steals and raises, in the notation of notation.ts. */
import type { Table } from "./notation.js";

const references: Table = {
  harmless: `{,_}Py_INCREF(i) {,_}Py_XINCREF(I) Py_IncRef(I) {,_}Py_DECREF(d) {,_}Py_XDECREF(x) Py_DecRef(x)
    {,_}Py_SET_{REFCNT,TYPE}(ee) _Py_{NewReference,ForgetReference,Dealloc}(e) {,_}Py_SET_SIZE
    PyObject_GC_{Track,UnTrack} PyObject_ClearWeakRefs PyObject_ClearManagedDict PyObject_CallFinalizer{,FromDealloc}
    _PyTrash_{begin,end,cond}(-) PyObject_{Del,Free,GC_Del}(F) PyMem_{,Raw}Free(F) PyMem_Del(F) PyBuffer_Release(R)`,
  first: "{,_}Py_NewRef(i) {,_}Py_XNewRef(I)",
  pure: `{,_}Py_{TYPE,IS_TYPE,REFCNT} {,_}PyObject_TypeCheck PyType_{IsSubtype,HasFeature,GetFlags,GetSlot}
    Py{Callable,Number,Mapping}_Check(-) Py{Sequence,Iter,AIter,Index}_Check PyObject_{CheckBuffer,GC_IsTracked}
    PyModule_GetDef PyObject_GetTypeData Py_Is{,None,True,False}(-)`,
  state: "PyModule_GetState PyType_GetModuleState",
  count: "{,_}Py_SIZE {,_}PyVectorcall_NARGS(-)",
  memory: "PyMem_{,Raw}{Malloc,Calloc}(-) PyObject_{Malloc,Calloc}(-) PyMem_{,Raw}Realloc(E) PyObject_Realloc(E)",
  unfilled: "_PyObject_{,GC_}New{,Var} PyObject_{,GC_}New{,Var}(-)",
  zeroed: "PyType_Generic{Alloc,New}",
};

const objects: Table = {
  new: `PyObject_{GetAttr,GetAttrString,GenericGetAttr}(uu) PyObject_{GetIter,GetAIter,Format,GenericGetDict}
    PyObject_{GetItem,RichCompare}(ff) PyObject_{Type}(f) PyObject_{Str,Repr,ASCII}(-):str PyObject_Bytes(-):bytes
    PyObject_Dir(-):list PyObject_Call(uT-) PyObject_CallObject(ut) PyObject_CallNoArgs PyObject_CallOneArg(uu)
    PyObject_Call{Function,FunctionObjArgs}(f) PyObject_CallMethod{,ObjArgs}(ff) PyObject_CallMethodNoArgs(uu)
    PyObject_CallMethodOneArg(uuu) {,_}PyObject_Vectorcall{,Dict,Method}(uo) PyVectorcall_Call _PyObject_FastCall{,Dict}(uo)
    _PyObject_Call{NoArg,MethodId,MethodIdObjArgs,MethodIdNoArgs} _PyObject_GetAttrId PyCFunction_Call
    PyEval_CallObject{,WithKeywords}(ut) PyEval_Call{Function,Method}(f) PyEval_EvalCode{,Ex}
    PyRun_{String,File}{,Flags,Ex,ExFlags} Py_CompileString{,Flags,ExFlags,Object}
    PyNumber_{,InPlace}{Add,Subtract,Multiply,MatrixMultiply,FloorDivide,TrueDivide,Divide,Remainder,Power,Lshift,Rshift,
      And,Xor,Or}(uu) PyNumber_Divmod(uu) PyNumber_{Negative,Positive,Absolute,Invert}(f) PyNumber_ToBase:str
    PyNumber_{Long,Int,Index}(f):int PyNumber_Float(f):float
    PySequence_{,InPlace}Concat(ff) PySequence_{Repeat,InPlaceRepeat,GetItem,GetSlice,Fast}(f) PySequence_ITEM
    PySequence_List:list PySequence_Tuple(f):tuple PyMapping_{Keys,Values,Items}(f):list PyMapping_GetItemString(ff)
    PyFile_{FromFd,GetLine}(-) PyMarshal_{ReadObjectFromString,ReadObjectFromFile,WriteObjectToString}
    PyCodec_{Encode,Decode,Encoder,Decoder,IncrementalEncoder,IncrementalDecoder,StreamReader,StreamWriter,LookupError}
    PyOS_FSPath PyWeakref_New{Ref,Proxy} PyMemoryView_{FromObject,GetContiguous} PyContextVar_Set(uk)
    PyEval_EvalFrame{,Ex} PyFrame_GetVar{,String} PyFile_OpenCode{,Object} PyFile_FromString PyMember_GetOne
    PyCodec_{Ignore,Replace,XMLCharRefReplace,BackslashReplace,NameReplace}Errors PyPickleBuffer_FromObject
    PyMarshal_ReadLastObjectFromFile PyBuffer_FromObject PyWrapper_New(cc) PyDescr_NewWrapper(eee)`,
  made: `Py{Seq,Call}Iter_New(cc) PyMethod_New(cc) Py{InstanceMethod,ClassMethod,StaticMethod,DictProxy,Cell}_New(c)
    PyCFunction_New{,Ex}(ecc) PyCMethod_New(ecc) PyDescr_New{Method,ClassMethod,Member,GetSet}(ee) PySlice_New(ccc)
    PyCapsule_New(ee) PyCObject_FromVoidPtr(e) PyMemoryView_FromMemory(v) PyMemoryView_FromBuffer(e)
    PyFunction_New{,WithQualName}(cc) PyCode_New{,Empty,WithPosOnlyArgs}(-) PyFrame_New PyContext_{New,Copy,CopyCurrent}(-) PyContextVar_New
    PyType_Get{,Qual,FullyQualified,Module}Name:str Py_GenericAlias(cc) PyCode_Get{Code,Varnames,Cellvars,Freevars}
    Py{Float,Long,Thread}_GetInfo() Py{Gen_New,Gen_NewWithQualName,Coro_New}(s) PyBuffer_From{,ReadWrite}Memory(v)`,
  newSurely: `PyObject_SelfIter PyType_GetDict Py_GetConstant(-) PyFrame_Get{Code,Globals,Builtins,Locals}
    PyEval_GetFrameBuiltins() PyGen_GetCode`,
  newOrNull: "PyFrame_Get{Back,Generator} PyThreadState_GetFrame PyCell_Get PyEval_GetFrame{Globals,Locals}()",
  next: "PyIter_Next",
  status: `PyObject_{SetAttr,SetAttrString,GenericSetAttr}(uuc) PyObject_SetItem(fKK) PyObject_DelItem{,String}(ff)
    PyObject_DelAttr{,String}(uu) PyObject_Print(-) PySequence_SetItem(f-c) PySequence_{DelItem,SetSlice,DelSlice}(f)
    PyMapping_SetItemString(ffK) PyFile_Write{Object,String}(-) PyObject_GetBuffer(ua) PyBuffer_FillInfo(e-e)
    PyObject_As{Read,Write,Char}Buffer(fp) PyBuffer_{To,From}Contiguous PySlice_{GetIndicesEx,Unpack}
    PyContextVar_Get(u-N) PyContextVar_Reset PyContext_{Enter,Exit} PyErr_CheckSignals() PySys_Audit`,
  statusSurely: "Py_EnterRecursiveCall() PyCell_Set(uc) PyCapsule_Set{Context,Pointer,Name,Destructor}(-e)",
  truth: "PyObject_{IsTrue,Not} PyObject_RichCompareBool(ff) PySequence_{Contains,In}(uu)",
  truthSurely: "PyObject_Is{Instance,Subclass}(uu) Py_ReprEnter",
  size: "Py{Object,Sequence,Mapping}_{Size,Length}(f) PyObject_{LengthHint,AsFileDescriptor} PySequence_{Count,Index}(ff)",
  hash: "PyObject_Hash",
  number: "PyNumber_AsSsize_t(f)",
  found:
    "PyObject_GetOptionalAttr{,String}(uun) _PyObject_LookupAttr(uun) PyMapping_GetOptionalItem{,String}(uun) PyWeakref_GetRef(un)",
  itemSurely: `PyMethod_{Function,Self,GET_FUNCTION,GET_SELF} PyFunction_Get{Code,Globals} PySequence_Fast_GET_ITEM
    PyInstanceMethod_{Function,GET_FUNCTION}`,
  borrowed: `PyWeakref_{GetObject,GET_OBJECT} PyEval_GetBuiltins() PyType_GetModule{,ByDef} PySys_GetXOptions()
    Py_GetConstantBorrowed(-)`,
  borrowedOrNull: `PyEval_Get{Globals,Locals,Frame}() PySys_GetObject PyThreadState_GetDict() PyState_FindModule
    _PyType_Lookup PyFunction_Get{Module,Defaults,KwDefaults,Closure,Annotations} PyCFunction_GetSelf PyCell_GET
    PyInterpreterState_GetDict`,
  pointer: "PyCapsule_GetPointer(f) PyCapsule_Import",
  count: "PySequence_Fast_GET_SIZE",
  items: "PySequence_Fast_ITEMS",
  harmless: `PyObject_HasAttr{,String}(uu) PyMapping_HasKey{,String}(ff) PyCapsule_{IsValid,GetName,GetContext}(-)
    PyBuffer_IsContiguous PySlice_AdjustIndices(-) Py_LeaveRecursiveCall() Py_ReprLeave PyType_Modified
    PyEval_{SaveThread,RestoreThread,InitThreads,AcquireThread,ReleaseThread}(-) PyGILState_{Ensure,Release,Check}(-)
    PyThreadState_Get() PyThread_{acquire_lock,acquire_lock_timed,release_lock,free_lock,allocate_lock}(-)
    PyThread_get_thread_ident() PyOS_{snprintf,vsnprintf,stricmp,strnicmp,mystricmp,mystrnicmp,strtol,strtoul}
    PySys_{Write,Format}Std{out,err} Py_{IsInitialized,Initialize,Finalize,FinalizeEx}() _Py_Hash{Bytes,Pointer}(-)`,
  never: "Py_FatalError _Py_FatalErrorFunc Py_Exit PyThread_exit_thread",
};

const numbers: Table = {
  made: `PyLong_From{Long,UnsignedLong,LongLong,UnsignedLongLong,Ssize_t,Size_t,Double,Pid,Int32,Int64,UInt32,UInt64}(-):int
    PyLong_FromVoidPtr(e):int _PyLong_FromByteArray:int PyLong_From{,Unsigned}NativeBytes:int
    PyInt_From{Long,Ssize_t,Size_t}(-):int PyFloat_FromDouble(-):float PyComplex_From{Doubles,CComplex}(-):complex`,
  converted: "PyLong_From{String,UnicodeObject}:int PyInt_FromString:int _PyLong_Format:str PyFloat_FromString:float",
  newSurely: "PyBool_FromLong(-):bool",
  number: `PyLong_As{Long,Int,UnsignedLong,LongLong,UnsignedLongLong,Ssize_t,Size_t,Double,UnsignedLongMask,
    UnsignedLongLongMask,LongAndOverflow,LongLongAndOverflow}(f) PyInt_As{Long,Ssize_t}(f) PyFloat_AsDouble(f)
    _PyLong_AsInt(f) PyComplex_{Real,Imag}AsDouble PyOS_string_to_double`,
  status: "_PyLong_AsByteArray",
  pure: "PyFloat_AS_DOUBLE PyInt_AS_LONG _PyLong_{Sign,NumBits}",
  mayRaise: "PyLong_AsVoidPtr PyComplex_AsCComplex",
};

const text: Table = {
  made: `PyUnicode_From{String,Format,FormatV}:str PyUnicode_{FromStringAndSize,FromWideChar,FromKindAndData,FromOrdinal,
      FromUnicode,New}(-):str PyUnicode_{Substring,DecodeLatin1,DecodeFSDefault,DecodeFSDefaultAndSize}:str
    PyUnicode_Concat(uu):str Py{Bytes,String}_From{String,Format,FormatV}:bytes Py{Bytes,String}_FromStringAndSize(-):bytes
    PyByteArray_FromStringAndSize(-):bytearray PyByteArray_Concat(uu):bytearray`,
  interned: "Py{Unicode,String}_InternFromString:str",
  converted: `PyUnicode_DecodeUTF{7,8,16,32}{,Stateful}(-):str PyUnicode_Encode{,UTF8,UTF16,UTF32,ASCII,Latin1}(-):bytes
    _PyUnicodeWriter_Finish(e):str PyBytes_DecodeEscape:bytes PyUnicode_Decode{,ASCII,Locale,LocaleAndSize,UnicodeEscape,
      RawUnicodeEscape,Charmap,MBCS}(-):str PyUnicode_As{UTF8,ASCII,Latin1,UTF16,UTF32,UnicodeEscape,RawUnicodeEscape,
      Encoded,MBCS,Charmap}String:bytes PyUnicode_Encode{FSDefault,Locale}:bytes PyUnicode_EncodeCodePage(-u):bytes
    PyUnicode_{Split,RSplit,Splitlines}:list
    PyUnicode_{Partition,RPartition}(uu):tuple PyByteArray_FromObject(-):bytearray`,
  new: `PyUnicode_{FromObject,Translate}:str PyUnicode_FromEncodedObject(f):str PyUnicode_Join(-f):str
    PyUnicode_Format(ff):str PyUnicode_Replace(uuu):str PyUnicode_RichCompare(uu) PyBytes_FromObject(f):bytes
    _Py{Bytes,String}_Join(uu):bytes PyBytes_Repr:str PyString_{Format,Decode,Encode,AsEncodedObject,AsDecodedObject}`,
  inside: "PyUnicode_AsUTF8{,AndSize} _PyUnicode_AsString Py{Bytes,String}_AsString",
  insideSurely: "Py{Bytes,String,ByteArray}_AS_STRING PyByteArray_AsString PyUnicode_{DATA,AS_DATA,AS_UNICODE}",
  status: "Py{Bytes,String}_AsStringAndSize(up)",
  statusMemory: "_Py{Bytes,String}_Resize(r) PyUnicode_Resize(r) PyByteArray_Resize",
  statusSurely: "PyUnicode_{READY,WriteChar} _PyUnicode_Ready",
  sizeSurely: "Py{Bytes,String,ByteArray}_Size PyUnicode_Get{Length,Size} PyUnicode_ReadChar",
  count: "Py{Bytes,String,ByteArray}_GET_SIZE PyUnicode_{GET_LENGTH,GET_SIZE,KIND,IS_ASCII,READ_CHAR,MAX_CHAR_VALUE}",
  success: "PyUnicode_FS{Converter,Decoder}(un)",
  truthSurely: "PyUnicode_{Contains,Tailmatch}(uu)",
  voidMemory:
    "Py{Unicode_Append,Bytes_Concat,String_Concat}(r-) Py{Unicode_Append,Bytes_Concat,String_Concat}AndDel(rx)",
  harmless: `PyUnicode_{CompareWithASCIIString,EqualToUTF8}(uu) PyUnicode_InternInPlace(r) PyUnicode_{READ,WRITE}(-)
    _PyUnicode_{EqualToASCIIString,IsWhitespace,IsAlpha,IsDigit,IsDecimalDigit,ToLowercase,ToUppercase}(-)`,
  mayRaise: "PyUnicode_{Compare,Find,Count}(uu) PyUnicode_{FindChar,AsWideChar,AsUCS4,CopyCharacters,Fill}",
  copy: "PyUnicode_As{WideCharString,UCS4Copy} PyOS_double_to_string(-)",
};

const containers: Table = {
  made: `PyTuple_New(-):tuple PyTuple_Pack(-):tuple PyTuple_GetSlice(f):tuple PyList_New(-):list PyList_GetSlice(L):list
    PyList_AsTuple(f):tuple PyDict_New():dict PyDict_Copy(f):dict PyDict_{Keys,Values,Items}(f):list
    PyStructSequence_New:tuple PyODict_New():dict Py_{,Va}BuildValue`,
  converted: "Py{,Frozen}Set_New(-):set",
  new: "PyList_GetItemRef(L) PySet_Pop _PyDict_Pop(Du) _PyList_Extend(uu)",
  item: "PyTuple_GetItem(T) PyList_GetItem(L)",
  itemSurely: "PyTuple_GET_ITEM(T) PyList_GET_ITEM(L) PyStructSequence_{GetItem,GET_ITEM}",
  lookup: "PyDict_GetItem{,String}(Du)",
  lookupOrError: "PyDict_GetItemWithError(Du) _PyDict_GetItem{StringWithError,IdWithError,_KnownHash}(Du)",
  borrowed: "PyDict_SetDefault(Dkk)",
  found: "PyDict_GetItem{,String}Ref(Dun) PyDict_Pop{,String}(Dun)",
  more: "PyDict_Next(D-bb)",
  statusSurely: "PyTuple_SetItem(T-s) PyList_SetItem(L-s) PyList_Reverse(f)",
  statusMemory: `PyList_Append(LK) PyList_Insert(L-K) PyList_SetSlice(L) PyDict_SetItem(Dkk) PyDict_SetItemString(Duk)
    PySet_Add(uk) _PyTuple_Resize(r) PyODict_SetItem(ukk)`,
  status:
    "PyList_{Sort,Extend,Clear}(f) PyDict_DelItem{,String}(Du) PyDict_{Update,Merge}(ff) PyDict_MergeFromSeq2(uu) PySet_Clear",
  truth: "PyDict_Contains{,String}(Du) PySet_{Contains,Discard}(uu)",
  sizeSurely: "PyTuple_Size(T) PyList_Size(L) PyDict_Size(D) PySet_Size",
  count: "PyTuple_GET_SIZE(T) PyList_GET_SIZE(L) Py{Dict,Set}_GET_SIZE",
  harmless: "PyTuple_SET_ITEM(T-s) PyList_SET_ITEM(L-s) PyStructSequence_{SetItem,SET_ITEM}(u-s) PyDict_Clear(D)",
};

const modules: Table = {
  made: "PyModule_{Create,Create2,New,NewObject,FromDefAndSpec2}:module PyStructSequence_NewType",
  interned: "PyType_From{Spec,SpecWithBases}(e) PyType_From{ModuleAndSpec,Metaclass}(-) PyErr_NewException{,WithDoc}",
  imported: `PyImport_{Import,ImportModule,ImportModuleNoBlock,ImportModuleLevel,ImportModuleLevelObject,ReloadModule,
    ExecCodeModule,ExecCodeModuleEx,ExecCodeModuleObject,ExecCodeModuleWithPathnames,AddModuleRef}:module`,
  next: "PyImport_GetModule",
  new: "PyModule_Get{Name,Filename}Object:str PyImport_GetImporter",
  item: "PyModule_GetDict:dict",
  borrowed: "PyImport_AddModule{,Object}:module PyImport_GetModuleDict():dict Py_InitModule{,3,4}(-):module",
  pointer: "PyModuleDef_Init PyModule_GetName",
  statusMemory: `PyModule_AddObject(uuS) PyModule_AddObjectRef(uuK) PyModule_Add(uus) PyModule_Add{Int,String}Constant
    PyModule_{AddType,AddFunctions,SetDocString,ExecDef} PyType_Ready PyStructSequence_InitType2 PySys_SetObject(ue)
    PyState_AddModule`,
  harmless: "PyStructSequence_InitType",
  success: "PyArg_ParseTuple{,AndKeywords}(T) PyArg_UnpackTuple(T) PyArg_Parse(-) PyArg_ValidateKeywordArguments",
};

const exceptions: Table = {
  raises: `PyErr_{SetString,SetNone,Format,FormatV,SetFromErrno,SetFromErrnoWithFilename,SetFromErrnoWithFilenameObject,
      SetFromErrnoWithFilenameObjects,SetImportError,NoMemory,BadArgument,BadInternalCall,SetFromWindowsErr,
      SetFromWindowsErrWithFilename,SetImportErrorSubclass}(-) PyCodec_StrictErrors
    PyErr_SetExcFromWindowsErr{,WithFilename,WithFilenameObject,WithFilenameObjects}(-) _PyErr_{BadInternalCall,FormatFromCause,SetKeyError}(-)
    PyErr_SetObject(-c)`,
  clears: `PyErr_{Clear,Print}() PyErr_{PrintEx,WriteUnraisable,FormatUnraisable}(-)`,
  mayRaise: "PyErr_Restore(sss) PyErr_SetRaisedException(s) _PyErr_ChainExceptions(sss) _PyErr_ChainExceptions1(s)",
  occurred: "PyErr_Occurred()",
  status: "PyErr_{Warn,WarnEx,WarnFormat,WarnExplicit,ResourceWarning}(-)",
  newOrNull: "PyException_Get{Traceback,Context,Cause} PyErr_GetHandledException()",
  newSurely: "PyException_GetArgs PyUnicode{Decode,Encode,Translate}Error_Get{Encoding,Object,Reason}",
  converted: "PyUnicodeDecodeError_Create",
  harmless: `PyErr_{ExceptionMatches,GivenExceptionMatches,Display,SetHandledException}(-) PyErr_NormalizeException(rr-)
    PyErr_GetExcInfo(NNN) PyErr_SetExcInfo(sss) PyException_Set{Context,Cause}(us) PyException_Set{Traceback,Args}(uc)
    PyTraceBack_{Here,Print}(-) _PyTraceback_Add`,
};

/** The functions of `datetime.h` are members of a table. */
const dates: Table = {
  converted: `{Date_FromDate,DateTime_FromDateAndTime,Time_FromTime,Delta_FromDelta,TimeZone_FromTimeZone,
    DateTime_FromTimestamp,Date_FromTimestamp,DateTime_FromDateAndTimeAndFold,Time_FromTimeAndFold}(-)`,
};

/** Calls through a type's slots. */
const slots: Table = {
  zeroed: "tp_alloc",
  new: `tp_{new,call,repr,str,iter,getattro,getattr,richcompare,descr_get}(-) {mp_subscript,sq_item,sq_concat,sq_repeat}(-)
    nb_{add,subtract,multiply,remainder,power,negative,positive,absolute,int,float,index,true_divide,floor_divide}(-)`,
  next: "tp_iternext",
  status: "tp_{init,setattro,descr_set}(-ee) mp_ass_subscript(-ee)",
  hash: "tp_hash",
  size: "{sq,mp}_length",
  truth: "sq_contains(u-) nb_bool",
  harmless: "tp_free(F) tp_dealloc(e)",
};

export const CPYTHON = [references, objects, numbers, text, containers, modules, exceptions];
export const MEMBERS = [dates, slots];
