/** Guesses which arguments a C++ function ends or stores, and what its results point into. */

import { targetOf } from "../../../model/types.js";
import { allSlots, type Call, isOutput, label, RESULT, type Slot } from "../../call.js";
import { type Claim, claim } from "../../claims.js";
import { isReference, isStandard, mayPointElsewhere, traitsOf } from "../../cpp-kinds.js";
import { isWritablePointer, objectId } from "../../kinds.js";
import { viewOf } from "../../views.js";
import { staysPointer } from "../constructors.js";
import { DESTROYING_METHOD_VERBS, OBJECT_STORING_METHOD_VERBS } from "../word-lists.js";
import { bareWordsOf } from "../words.js";

const wordsOfName = ({ cpp }: Call) => bareWordsOf(cpp?.simpleName ?? "");

/** Whether Python passes one object for the slot, which outlives the call. */
function isPassed(slot: Slot): boolean {
  const { shape, value, as, scratch, consumed } = slot.notes;
  return !(shape || value || scratch?.value || consumed?.value || as?.value === "int" || isOutput(slot));
}

function instances(call: Call): Slot[] {
  return call.slots.filter((slot) => objectId(slot.type) !== undefined && isPassed(slot));
}

/** `world.DestroyBody(body)`. */
export function destroyedArgument(call: Call): Claim[] {
  const [verb = ""] = wordsOfName(call);
  const [only, second] = call.slots.filter(({ isSelf }) => !isSelf);
  if (call.cpp?.role === "function" || !DESTROYING_METHOD_VERBS.has(verb) || !only || second) return [];
  if (!instances(call).includes(only) || isReference(only.type) || !isWritablePointer(only.type)) return [];
  return [claim(only, "consumed", true, `the name says "${verb}", and ${label(only)} is the only argument`)];
}

export function storedArguments(call: Call): Claim[] {
  const verb = wordsOfName(call).find((word) => OBJECT_STORING_METHOD_VERBS.has(word));
  if (!verb) return [];
  const objects = instances(call);
  const isMethod = call.cpp?.role === "method";
  const keeper = objects.find(({ type, isSelf }) => isWritablePointer(type) && (isSelf || !isMethod));
  const stored = objects.filter((slot) => slot.notes.keptBy === undefined && couldBeStored(slot, call));
  const others = stored.filter((slot) => slot !== keeper);
  const because = (slot: Slot, holder: string) => `the name says "${verb}", so ${holder} may store ${label(slot)}`;
  if (keeper && objects.length > 1) {
    return others.map((slot) => claim(slot, "keptBy", keeper.index, because(slot, label(keeper))));
  }
  if (isMethod) return [];
  return stored
    .filter((slot) => !isSubject(slot, verb, call))
    .map((slot) => claim(slot, "keptForGood", true, because(slot, "the library")));
}

/** A reference is usually copied from, unless that would slice it. A free function's plain struct is as in C. */
function couldBeStored({ type, isSelf }: Slot, call: Call): boolean {
  const traits = traitsOf(targetOf(type) ?? type, call.lookup);
  if (isSelf || type.kind !== "pointer") return false;
  if (type.reference) return type.reference === "lvalue" && !type.target.isConst && traits?.isPolymorphic === true;
  return call.cpp?.role !== "function" || traits?.isPlain === false;
}

/** `set_width(widget, 3)` changes its first argument, where `add_listener(listener, 3)` stores it. */
function isSubject(slot: Slot, verb: string, call: Call): boolean {
  if (slot.index > 0 || call.slots.length === 1) return false;
  const record = call.lookup.pointee(slot.type);
  const [words, own] = [wordsOfName(call), bareWordsOf(`${slot.name} ${record?.cpp?.simpleName ?? ""}`)];
  const last = words.at(-1) ?? "";
  return last === verb ? !record?.cpp?.traits.isPolymorphic : !own.includes(last);
}

export function borrowedValues(call: Call): Claim[] {
  const { lookup } = call;
  const couldOwn = ({ type }: Slot) =>
    objectId(type) !== undefined ||
    isStandard(type, "shared_ptr", "span") ||
    (type.kind === "record" && mayPointElsewhere(type, lookup));
  const owner = call.slots.find((slot) => couldOwn(slot) && isPassed(slot));
  if (!owner) return [];
  return allSlots(call)
    .filter((slot) => (slot.index === RESULT || isOutput(slot)) && !slot.notes.drop?.value)
    .filter((slot) => staysPointer(slot) || mayPointElsewhere(viewOf(slot).type, lookup))
    .filter((slot) => (slot.notes.free?.value.kind ?? "never") === "never")
    .map((slot) => claim(slot, "owner", owner.index, `${label(slot)} may point into ${label(owner)}, or belong to it`));
}
