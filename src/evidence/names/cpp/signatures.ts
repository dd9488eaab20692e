/** The guesses about C signatures, restricted to the parts of a C++ signature that they understand. */
import type { Lookup } from "../../../model/lookup.js";
import { type CType, targetOf, unqualified } from "../../../model/types.js";
import { type Call, mapSlots, type Slot } from "../../call.js";
import type { Claim } from "../../claims.js";
import { isLikeC, isReference, traitsOf, wrappedCallee } from "../../cpp-kinds.js";
import * as scopes from "../callback-scope.js";
import * as matrix from "../matrix.js";
import * as outputs from "../outputs.js";
import * as lengths from "../paired-length.js";
import * as rawText from "../raw-text.js";
import * as closures from "../user-data.js";
import { destructorVerb } from "../verbs.js";

type Rule = (call: Call) => Claim[];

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
function interfaceOutputs(call: Call): Claim[] {
  const isOther = (type: CType, lookup: Lookup): boolean => {
    const object = isReference(type) ? undefined : targetOf(targetOf(type) ?? type);
    return type.kind === "pointer" && !(object && traitsOf(object, lookup)?.isAbstract);
  };
  const isFactory = call.cpp?.role !== "constructor" && !destructorVerb(call.cpp?.simpleName ?? call.name);
  return isFactory ? seeing(outputs.handleOutputs, isOther)(call) : [];
}

export const userData = seeing(closures.userData, isWrapper);
export const destroyHooks = seeing(closures.destroyHooks, isWrapper);
export const matrixShapes = seeing(matrix.matrixShapes, isOneObject);
export const pairedLengths = seeing(lengths.pairedLengths, isOneObject);
export const unterminatedResults = seeing(rawText.unterminatedResults, isWrapper);
export const unterminatedArguments = seeing(rawText.unterminatedArguments, isReference);

export function handleOutputs(call: Call): Claim[] {
  return isLikeC(call) ? seeing(outputs.handleOutputs, isReference)(call) : interfaceOutputs(call);
}

/** A constructor may store its callback in the new object, whatever the class is called. */
export function callbackScopes(call: Call): Claim[] {
  return call.cpp?.role === "constructor" ? [] : seeing(scopes.callbackScopes, isWrapper)(call);
}
