/** Where keys make sense on `self`, references, classes and standard types. */
import type { Objection } from "../../diagnostics/config.js";
import { type Group, label, type Slot } from "../../evidence/call.js";
import {
  isCppValue,
  isReference,
  isSmartPointer,
  isStandard,
  mayPointElsewhere,
  referent,
  traitsOf,
  wrappedCallee,
} from "../../evidence/cpp-kinds.js";
import { isDataPointer } from "../../evidence/kinds.js";
import type { NoteKey, NoteValue } from "../../evidence/notes.js";
import { suppliedPointer, viewOf } from "../../evidence/views.js";
import { type CType, isScalar, targetOf } from "../../model/types.js";
import { objection, unless } from "../fit/check.js";

/** The key is to be judged as it is in C. */
export const AS_IN_C = "as in C";

type Verdict = Objection | undefined | typeof AS_IN_C;
type CppChecks = { readonly [Key in NoteKey]?: (value: NoteValue<Key>, slot: Slot, group: Group) => Verdict };

const notForWrapper = (_: unknown, { type }: Slot): Verdict =>
  wrappedCallee(type) ? objection("a std::function holds its own callable, and passes exceptions on") : AS_IN_C;

const notForReference = (_: unknown, slot: Slot): Verdict =>
  isReference(viewOf(slot).type) ? objection("a reference names one object, which is not its own") : AS_IN_C;

const CHECKS: CppChecks = {
  dir(dir, { role, type, notes }, { lookup }) {
    const target = targetOf(type);
    if (!target || target.isConst || role !== "parameter" || !isCppValue(target, lookup)) return AS_IN_C;
    const canBeMade = traitsOf(target, lookup)?.isDefaultConstructible ?? true;
    if (dir === "out" && !canBeMade)
      return objection("the class has no default constructor, so Python cannot make one");
    return notes.shape ? AS_IN_C : undefined;
  },

  as(form, slot, group) {
    const { flow, type: viewed } = viewOf(slot);
    const isUpdated = slot.notes.dir?.value === "inout";
    const type = (isUpdated && targetOf(viewed)) || referent(viewed);
    if (type.kind !== "standard") return AS_IN_C;
    if (form === "str" || form === "bytes") {
      const isText = isStandard(type, "string", "string_view") && (form === "str" || type.args[0]?.kind === "char");
      return unless(isText, "it is not a string of `char`");
    }
    if (type.family !== "vector" || (form !== "list" && form !== "array"))
      return objection("its type decides its form");
    if (flow === "input" && !isUpdated) return objection("an input vector takes lists and arrays alike");
    const isFlat = type.args.every((element) => isArrayElement(element, group));
    return unless(form === "list" || isFlat, "its elements are not numbers or plain structs", 'use as = "list"');
  },

  nullable(isNullable, { type }) {
    if (isSmartPointer(type) || wrappedCallee(type)) return undefined;
    return isNullable && isReference(type) ? objection("a reference cannot be null") : AS_IN_C;
  },

  owner(index, slot, group) {
    const isReturned = slot.role === "result" || (slot.role === "parameter" && viewOf(slot).flow === "received");
    const canBorrow = suppliedPointer(slot) || (isReturned && isCppValue(viewOf(slot).type, group.lookup));
    return canBorrow ? holderVerdict(index, slot, group, isDataPointer(viewOf(slot).type)) : AS_IN_C;
  },

  keptBy(index, slot, group) {
    if (wrappedCallee(slot.type)) return notForWrapper(index, slot);
    const isPointer = slot.type.kind === "pointer";
    const lendsMemory = isPointer || isHeld(slot.type, group) || mayPointElsewhere(slot.type, group.lookup);
    return lendsMemory ? holderVerdict(index, slot, group, isPointer) : AS_IN_C;
  },

  consumed(isConsumed, { role, type }) {
    if (role !== "parameter" || !isStandard(type, "unique_ptr")) return AS_IN_C;
    return unless(isConsumed, "a unique_ptr always takes its object over");
  },

  free: (release, slot) => (release.kind === "never" ? AS_IN_C : notForReference(release, slot)),
  shape: notForReference,
  terminated: notForReference,
  scope: notForWrapper,
  userData: notForWrapper,
  destroy: notForWrapper,
  onError: notForWrapper,
};

export function cppVerdict(key: NoteKey, value: unknown, slot: Slot, group: Group): Verdict {
  if (slot.isSelf && key !== "consumed" && key !== "keptBy") {
    return objection("`self` is the object that the method is called on", "only `consumed` and `kept-by` describe it");
  }
  const check = CHECKS[key];
  return check ? check(value as never, slot, group) : AS_IN_C;
}

/** Python passes an object for it, although it is no pointer. */
function isHeld(type: CType, { lookup }: Group): boolean {
  return traitsOf(type, lookup) !== undefined || isSmartPointer(type) || isStandard(type, "span", "string_view");
}

function holderVerdict(index: number, slot: Slot, group: Group, isPointer: boolean): Verdict {
  const holder = group.slots[index];
  const isCppHolder = holder !== undefined && isHeld(holder.type, group);
  if (isPointer && !isCppHolder) return AS_IN_C;
  const remedy = "name a parameter for which Python passes an object";
  if (!holder || index === slot.index) return objection("it names itself", remedy);
  if (!isCppHolder && !isDataPointer(holder.type)) return objection(`${label(holder)} is not an object`, remedy);
  return unless(!holder.notes.value && !holder.notes.scratch?.value, `${label(holder)} is hidden from Python`, remedy);
}

function isArrayElement(type: CType, group: Group): boolean {
  if (type.kind !== "standard") return isScalar(type) || (traitsOf(type, group.lookup)?.isTriviallyCopyable ?? false);
  return isStandard(type, "array") && type.args.every((element) => isArrayElement(element, group));
}
