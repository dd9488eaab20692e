/** The questions that rules ask about the types of C++. */

import type { ClassTraits } from "../model/cpp.js";
import type { Lookup } from "../model/lookup.js";
import {
  type CType,
  type FunctionType,
  isPyObjectPointer,
  isTextPointer,
  type StandardFamily,
  targetOf,
} from "../model/types.js";
import { allSlots, type Call } from "./call.js";
import { isDataPointer } from "./kinds.js";

export function isReference(type: CType): boolean {
  return type.kind === "pointer" && type.reference !== undefined;
}

/** What a reference refers to; any other type as it is. */
export function referent(type: CType): CType {
  return type.kind === "pointer" && type.reference ? type.target : type;
}

export function isStandard(type: CType, ...families: StandardFamily[]): boolean {
  return type.kind === "standard" && families.includes(type.family);
}

export function isSmartPointer(type: CType): boolean {
  return isStandard(referent(type), "unique_ptr", "shared_ptr");
}

/** The signature of a `std::function`. */
export function wrappedCallee(type: CType): FunctionType | undefined {
  const wrapper = referent(type);
  const [callee] = wrapper.kind === "standard" && wrapper.family === "function" ? wrapper.args : [];
  return callee?.kind === "function" ? callee : undefined;
}

/** Of a complete class. */
export function traitsOf(type: CType, lookup: Lookup): ClassTraits | undefined {
  const record = type.kind === "record" ? lookup.record(type.id) : undefined;
  return record?.fields && record.cpp?.traits;
}

/** A class or a standard type, by value. */
export function isCppValue(type: CType, lookup: Lookup): boolean {
  return type.kind === "standard" || traitsOf(type, lookup) !== undefined;
}

/** An iterator, a handle or a view, or a standard type that holds those or raw pointers. Text is copied. */
export function mayPointElsewhere(type: CType, lookup: Lookup): boolean {
  if (type.kind !== "standard") {
    const traits = traitsOf(type, lookup);
    return traits?.mayBorrow === true && traits.isTriviallyDestructible;
  }
  if (isStandard(type, "span", "string_view")) return true;
  if (isStandard(type, "function", "unique_ptr", "shared_ptr")) return false;
  const isRawPointer = (arg: CType) => isDataPointer(arg) && !isTextPointer(arg) && !isPyObjectPointer(arg);
  return type.args.some(
    (arg) => isRawPointer(arg) || traitsOf(arg, lookup)?.mayBorrow || mayPointElsewhere(arg, lookup),
  );
}

/** Whether this is a free function over plain structs, and so may be a C library's constructor or destructor. */
export function isLikeC(call: Call): boolean {
  if (call.cpp && call.cpp.role !== "function") return false;
  return allSlots(call).every(({ type }) => {
    if (type.kind !== "pointer") return true;
    if (type.reference) return type.target.isConst || type.target.kind !== "record";
    return traitsOf(targetOf(type.target) ?? type.target, call.lookup)?.isPlain ?? true;
  });
}
