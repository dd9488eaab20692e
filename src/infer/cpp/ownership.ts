/** Guesses which arguments a C++ function ends or stores, and what its results point into. */
import { targetOf } from "../../model/types.js";
import { applyFindings } from "../apply.js";
import { allSlots, type Call, type Finding, finding, isOutput, label, RESULT, type Slot } from "../call.js";
import { staysPointer } from "../conventions/constructors.js";
import { bareWordsOf, vocabulary } from "../conventions/words.js";
import { viewOf } from "../fit/views.js";
import { isWritablePointer, objectId } from "../kinds.js";
import { isReference, isStandard, mayPointElsewhere, traitsOf } from "./kinds.js";
import { storedMemory } from "./stored-memory.js";

const DESTROYS = vocabulary("destroy delete free dispose deallocate");
const STORES = vocabulary(`set add register attach append prepend insert push connect subscribe install link enqueue
  observe watch listen bind adopt`);

export function inferCppOwnership(call: Call): Call {
  if (!call.cpp || call.cpp.role === "constructor") return call;
  const rules = [destroyedArgument, storedArguments, storedMemory, borrowedValues];
  return rules.reduce((current, rule) => applyFindings(current, rule(current), "convention"), call);
}

const wordsOfName = ({ cpp }: Call) => bareWordsOf(cpp?.simpleName ?? "");

/** Python passes one object of its own for it, which outlives the call. */
function isPassed(slot: Slot): boolean {
  const { shape, value, as, scratch, consumed } = slot.notes;
  return !(shape || value || scratch?.value || consumed?.value || as?.value === "int" || isOutput(slot));
}

function instances(call: Call): Slot[] {
  return call.slots.filter((slot) => objectId(slot.type) !== undefined && isPassed(slot));
}

/** `world.DestroyBody(body)`. */
function destroyedArgument(call: Call): Finding[] {
  const [verb = ""] = wordsOfName(call);
  const [only, second] = call.slots.filter(({ isSelf }) => !isSelf);
  if (call.cpp?.role === "function" || !DESTROYS.has(verb) || !only || second) return [];
  if (!instances(call).includes(only) || isReference(only.type) || !isWritablePointer(only.type)) return [];
  return [finding(only, "consumed", true, `the name says "${verb}", and ${label(only)} is the only argument`)];
}

function storedArguments(call: Call): Finding[] {
  const verb = wordsOfName(call).find((word) => STORES.has(word));
  if (!verb) return [];
  const objects = instances(call);
  const isMethod = call.cpp?.role === "method";
  const keeper = objects.find(({ type, isSelf }) => isWritablePointer(type) && (isSelf || !isMethod));
  const stored = objects.filter((slot) => slot.notes.keptBy === undefined && couldBeStored(slot, call));
  const others = stored.filter((slot) => slot !== keeper);
  const because = (slot: Slot, holder: string) => `the name says "${verb}", so ${holder} may store ${label(slot)}`;
  if (keeper && objects.length > 1) {
    return others.map((slot) => finding(slot, "keptBy", keeper.index, because(slot, label(keeper))));
  }
  if (isMethod) return [];
  return stored
    .filter((slot) => !isSubject(slot, verb, call))
    .map((slot) => finding(slot, "keptForGood", true, because(slot, "the library")));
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

function borrowedValues(call: Call): Finding[] {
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
    .map((slot) =>
      finding(slot, "owner", owner.index, `${label(slot)} may point into ${label(owner)}, or belong to it`),
    );
}
