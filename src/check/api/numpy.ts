/**
 * NumPy's C API, in the notation of notation.ts. Its macros are listed too, since without its headers they are calls.
 * Most functions that take a descriptor steal it.
 */
import type { Table } from "./notation.js";

export const NUMPY: Table = {
  made: `PyArray_{SimpleNew,ZEROS,EMPTY,Arange}(-):ndarray PyArray_SimpleNewFromData(---v):ndarray
    PyArray_New(-----v):ndarray PyArray_NewFromDescr(-s---v):ndarray PyArray_SimpleNewFromDescr(--s):ndarray
    PyArray_{Zeros,Empty}(--s):ndarray PyArray_NewLikeArray(u-s):ndarray PyArray_{NewCopy,Copy}:ndarray
    PyArray_{IterNew,IterAllButAxis,NeighborhoodIterNew}(c) PyArray_DescrNew{,Byteorder} PyArray_DescrNewFromType(-)
    PyArray_{Scalar,ToScalar,IntTupleFromIntp}(-) PyUFunc_FromFuncAndData{,AndSignature,AndSignatureAndIdentity}(eee)`,
  new: `PyArray_{FromAny,CheckFromAny,FromArray}(us):ndarray PyArray_{FROM_O,FROM_OF,FROM_OT,FROM_OTF,FROMANY,FromObject,
      ContiguousFromAny,ContiguousFromObject,CopyFromObject,GETCONTIGUOUS,Cast}:ndarray
    PyArray_{CastToType,View,FromIter,FromBuffer,FromScalar,GetField}(us) PyArray_FromString(u-s)
    PyArray_{EnsureArray,EnsureAnyArray}(s) PyArray_{Reshape,Newshape,Resize,Transpose,SwapAxes,Squeeze,Ravel,Flatten,
      ToList,ToString,Byteswap,TakeFrom,PutTo,PutMask,Repeat,Choose,ArgSort,ArgPartition,LexSort,SearchSorted,Diagonal,
      Nonzero,Compress,ArgMax,ArgMin,Max,Min,Ptp,Mean,Std,Trace,Clip,Conjugate,Round,Sum,CumSum,Prod,CumProd,All,Any,
      Concatenate,InnerProduct,MatrixProduct,MatrixProduct2,Correlate,Correlate2,Where,CheckAxis,GETITEM,ArangeObj,
      DescrFromObject,DescrFromScalar,DescrFromTypeObject,PromoteTypes,MinScalarType,CopyAndTranspose,Dumps}
    PyArray_BroadcastToShape(c) PyArray_EinsteinSum PyArray_FromFile(us)
    PyArray_{MultiIterNew,MultiIterFromObjects,ResultType}(-)`,
  newSurely: "PyArray_DescrFromType(-) PyArray_TypeObjectFromType(-)",
  converted: "PyArray_Return(s)",
  itemSurely: "PyArray_{DESCR,DTYPE}",
  borrowedOrNull: "PyArray_BASE",
  insideSurely: "PyArray_{DATA,BYTES,DIMS,SHAPE,STRIDES,GETPTR1,GETPTR2,GETPTR3,GETPTR4,GetPtr}",
  count: "PyArray_{NDIM,DIM,SIZE,Size,NBYTES,ITEMSIZE,TYPE,FLAGS}",
  pure: `PyArray_{STRIDE,CHKFLAGS,ISCONTIGUOUS,IS_C_CONTIGUOUS,IS_F_CONTIGUOUS,ISCARRAY,ISCARRAY_RO,ISFARRAY,ISFORTRAN,
    ISWRITEABLE,ISALIGNED,ISBEHAVED,ISNOTSWAPPED,ISBYTESWAPPED,ISFLOAT,ISINTEGER,ISCOMPLEX,ISNUMBER,ISBOOL,ISOBJECT,
    SAMESHAPE,IsScalar,CheckScalar,IsAnyScalar,IsZeroDim,EquivTypes,EquivArrTypes} PyArray_{EquivTypenums,CanCastSafely}(-)`,
  harmless: `PyArray_{ENABLEFLAGS,CLEARFLAGS,UpdateFlags,FILLWBYTE,ScalarAsCtype,ITER_NEXT,ITER_RESET,ITER_DATA,
    ITER_NOTDONE,ITER_GOTO1D} PyArray_{MultiplyList,CompareLists,DiscardWritebackIfCopy,ResolveWritebackIfCopy}(-)
    PyDataMem_FREE(F) NpyIter_Deallocate(F) import_{array,umath,ufunc}{,1}(-)`,
  statusSurely: "PyArray_Set{BaseObject,WritebackIfCopyBase,UpdateIfCopyBase}(us)",
  status: `PyArray_{CopyInto,CopyAnyInto,MoveInto,CopyObject,FillWithScalar,CastTo}(uu) PyArray_{Sort,SETITEM,
    FailUnlessWriteable} PyArray_SetField(us) _import_{array,umath}() PyArray_ImportNumPyAPI()`,
  success: "PyArray_{Converter,DescrConverter,DescrAlignConverter}(un) PyArray_DescrConverter2(uN)",
  number: "PyArray_PyIntAs{Int,Intp}",
  copy: "NpyIter_{New,MultiNew,AdvancedNew,Copy}(-)",
  memory: "PyDataMem_NEW{,_ZEROED}(-) PyDataMem_RENEW(E)",
};
