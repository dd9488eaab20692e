/** The questions that rules ask about a type. */
import type { Lookup } from "../model/lookup.js";
import { type CType, calleeOf, isByte, isPyObjectPointer, isScalar, targetOf } from "../model/types.js";

export function isIntegral(type: CType): boolean {
  return ["integer", "enum", "char", "bool"].includes(type.kind);
}

export function isDataPointer(type: CType): boolean {
  return type.kind === "pointer" && type.target.kind !== "function";
}

export function isVoidPointer(type: CType): boolean {
  return targetOf(type)?.kind === "void";
}

export function isWritablePointer(type: CType): boolean {
  return type.kind === "pointer" && type.target.kind !== "function" && !type.target.isConst;
}

export function isBytesOrVoid(type: CType): boolean {
  return type.kind === "void" || isByte(type);
}

/** The id of the struct or union behind a `T *`. A `PyObject *` is none of ferrule's objects. */
export function objectId(type: CType): string | undefined {
  const target = targetOf(type);
  return target?.kind === "record" && !isPyObjectPointer(type) ? target.id : undefined;
}

/** A scalar, a complete struct, or an array of those: what an array's memory can hold without pointing elsewhere. */
export function isPlainElement(type: CType, lookup: Lookup): boolean {
  if (type.kind === "record") return lookup.record(type.id).fields !== undefined;
  if (type.kind !== "array") return isScalar(type);
  return (type.length !== undefined || type.variableLength !== undefined) && isPlainElement(type.element, lookup);
}

/** The extents of the rows in `T (*)[m][n]`, as C text, up to the last one that is not a constant. */
export function variableRows(type: CType): string[] {
  if (type.kind !== "array") return [];
  const inner = variableRows(type.element);
  if (type.variableLength !== undefined) return [type.variableLength, ...inner];
  return inner.length > 0 ? [String(type.length), ...inner] : [];
}

/** Whether C would pass `given` as `wanted`, qualifiers and the signedness of bytes aside. */
export function isCompatible(given: CType, wanted: CType): boolean {
  if (isByte(given) && isByte(wanted)) return true;
  if (given.kind === "pointer" && wanted.kind === "pointer") return isCompatible(given.target, wanted.target);
  if (given.kind === "array" && wanted.kind === "array") return isCompatible(given.element, wanted.element);
  const identity = (type: CType) => ("id" in type ? type.id : "name" in type ? type.name : "part" in type && type.part);
  return given.kind === wanted.kind && identity(given) === identity(wanted);
}

export function takesOneVoidPointer(type: CType): boolean {
  const params = calleeOf(type)?.params ?? [];
  return params.length === 1 && params.every((param) => isVoidPointer(param.type));
}
