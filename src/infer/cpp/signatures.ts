/** What the types of a C++ signature state, and how the conventions of C get to see it. */

import type { FunctionDeclaration } from "../../model/declarations.js";
import type { Lookup } from "../../model/lookup.js";
import { type Attribute, type CType, isScalar, targetOf, unqualified } from "../../model/types.js";
import { allSlots, type Call, type Finding, finding, label, mapSlots, type Slot } from "../call.js";
import { callbackScopes } from "../conventions/callback-scope.js";
import { matrixShapes } from "../conventions/matrix.js";
import { handleOutputs } from "../conventions/outputs.js";
import { pairedLengths } from "../conventions/paired-length.js";
import { unterminatedArguments, unterminatedResults } from "../conventions/raw-text.js";
import { destroyHooks, userData } from "../conventions/user-data.js";
import { destructorVerb } from "../conventions/verbs.js";
import { isReference, traitsOf, wrappedCallee } from "./kinds.js";
import { pointerRanges } from "./ranges.js";

type Rule = (call: Call) => Finding[];

export function statedByCppTypes(call: Call): Finding[] {
  return call.slots.flatMap((slot) => {
    const { type, notes } = slot;
    if (type.kind !== "pointer" || notes.value) return [];
    if (!type.reference) {
      return slot.default?.isNull ? [finding(slot, "nullable", true, `the default of ${label(slot)} is null`)] : [];
    }
    const isUpdated = type.reference === "lvalue" && isScalar(type.target) && !type.target.isConst;
    return isUpdated ? [finding(slot, "dir", "inout", `${label(slot)} is a reference that is not const`)] : [];
  });
}

/** A free function over structs as C has them, so that it may be one of a C library's constructors or destructors. */
export function isLikeC(call: Call): boolean {
  if (call.cpp && call.cpp.role !== "function") return false;
  return allSlots(call).every(({ type }) => {
    if (type.kind !== "pointer") return true;
    if (type.reference) return type.target.isConst || type.target.kind !== "record";
    return traitsOf(targetOf(type.target) ?? type.target, call.lookup)?.isPlain ?? true;
  });
}

/** Compilers count `this` as a constructor's first parameter too, but the model has it as the result. */
export function attributesBySlot({ attributes, cpp }: FunctionDeclaration): readonly Attribute[] {
  if (cpp?.role !== "constructor") return attributes;
  const shifted = (arg: string) => (/^\d+$/.test(arg) ? String(Number(arg) - 1) : arg);
  return attributes.map(({ name, args }) => ({ name, args: args.map(shifted) }));
}

/** `rule` sees only the function's own name, and nothing of the parameters that `isHidden` picks. */
function seeing(rule: Rule, isHidden: (type: CType, lookup: Lookup) => boolean): Rule {
  const opaque: CType = { ...unqualified, kind: "unsupported", spelling: "" };
  return (call) => {
    const hide = (slot: Slot): Slot =>
      isHidden(slot.type, call.lookup) ? { ...slot, type: opaque, callback: undefined } : slot;
    return rule({ ...mapSlots(call, hide), name: call.cpp?.simpleName ?? call.name });
  };
}

const isWrapper = (type: CType) => wrappedCallee(type) !== undefined;

function isOneObject(type: CType, lookup: Lookup): boolean {
  return isReference(type) || (traitsOf(targetOf(type) ?? type, lookup)?.isPolymorphic ?? false);
}

/** `Database::open(path, &database)`. */
function interfaceOutputs(call: Call): Finding[] {
  const isOther = (type: CType, lookup: Lookup): boolean => {
    const object = isReference(type) ? undefined : targetOf(targetOf(type) ?? type);
    return type.kind === "pointer" && !(object && traitsOf(object, lookup)?.isAbstract);
  };
  const isFactory = call.cpp?.role !== "constructor" && !destructorVerb(call.cpp?.simpleName ?? call.name);
  return isFactory ? seeing(handleOutputs, isOther)(call) : [];
}

const when =
  (applies: (call: Call) => boolean, rule: Rule): Rule =>
  (call) =>
    applies(call) ? rule(call) : [];

export const CPP_FUNCTION_CONVENTIONS: readonly Rule[] = [
  seeing(userData, isWrapper),
  seeing(destroyHooks, isWrapper),
  when(isLikeC, seeing(handleOutputs, isReference)),
  when((call) => !isLikeC(call), interfaceOutputs),
  pointerRanges,
  seeing(matrixShapes, isOneObject),
  seeing(pairedLengths, isOneObject),
  seeing(unterminatedResults, isWrapper),
  // What a constructor is given may be stored in the new object, whatever the class is called.
  when(({ cpp }) => cpp?.role !== "constructor", seeing(callbackScopes, isWrapper)),
];

export const CPP_CALLBACK_CONVENTIONS: readonly Rule[] = [
  seeing(matrixShapes, isOneObject),
  seeing(pairedLengths, isOneObject),
  seeing(unterminatedArguments, isReference),
];
