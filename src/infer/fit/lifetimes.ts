/** Where the keys about ownership and callbacks make sense. */
import type { Objection } from "../../diagnostics/config.js";
import { type Group, isOutput, label, RESULT, type Slot } from "../../evidence/call.js";
import { isDataPointer, isVoidPointer, takesOneVoidPointer } from "../../evidence/kinds.js";
import { suppliedPointer } from "../../evidence/views.js";
import { type Checks, objection, unless } from "./check.js";

const NOT_A_CALLBACK = "it is not a function pointer";

export const lifetimeChecks: Checks = {
  free: (release, slot) => (release.kind === "never" ? notDataPointer(slot) : notSupplied(slot)),

  owner: (index, slot, group) => notSupplied(slot) ?? holderFault(index, slot, group),

  consumed(isConsumed, slot) {
    const isObject = slot.notes.as?.value === "object";
    if (slot.role === "callback-result" && isObject)
      return unless(isConsumed, "C always takes over the object that a callback returns");
    if (!isConsumed || slot.role !== "callback-parameter") return notDataPointer(slot);
    return unless(isObject, "a callback can only take over a Python object", 'add as = "object"');
  },

  keptBy: (index, slot, group) =>
    unless(slot.type.kind === "pointer", "only a pointer can be kept") ?? holderFault(index, slot, group),

  adoptedBy(by, slot, group) {
    if (by === "global") return notDataPointer(slot);
    const resultFault = unless(group.returns && isDataPointer(group.returns.type), "the result is not a data pointer");
    return notDataPointer(slot) ?? (by === RESULT ? resultFault : holderFault(by, slot, group));
  },

  userData({ parameter }, slot, group) {
    const carrier = group.slots[parameter];
    if (!carrier || !isVoidPointer(carrier.type)) {
      return objection("the parameter that it names is not a void *", "name the void * that C passes back");
    }
    const rival = group.slots.find(
      (other) => other.index < slot.index && other.notes.userData?.value.parameter === parameter,
    );
    if (rival) return objection(`${label(carrier)} already carries the closure of ${label(rival)}`, "keep only one");
    return describedFault(carrier);
  },

  destroy(index, slot, group) {
    const hook = group.slots[index];
    if (!slot.callback) return objection(NOT_A_CALLBACK);
    if (!hook || index === slot.index || !takesOneVoidPointer(hook.type)) {
      return objection("the hook must be another function pointer, which takes one void *", "name such a parameter");
    }
    const remedy = "name the void * parameter with `user-data`";
    return unless(slot.notes.userData, "the hook would have no closure to release", remedy) ?? describedFault(hook);
  },

  scope: (_, slot) => unless(slot.callback, NOT_A_CALLBACK),

  onError(_, { callback }) {
    if (!callback) return objection(NOT_A_CALLBACK);
    return unless(callback.returns.type.kind !== "void", "the callback returns nothing");
  },
};

function notDataPointer(slot: Slot): Objection | undefined {
  return unless(isDataPointer(slot.type), "it is not a data pointer");
}

function notSupplied(slot: Slot): Objection | undefined {
  const couldBe = slot.role === "parameter" && slot.type.kind === "pointer" && slot.type.target.kind === "pointer";
  const remedy = couldBe ? 'add dir = "out" if C writes the pointer' : undefined;
  return unless(suppliedPointer(slot), "it is not a data pointer that C hands out", remedy);
}

/** The parameter that something is tied to has to be an object in Python. */
function holderFault(index: number, slot: Slot, group: Group): Objection | undefined {
  const holder = group.slots[index];
  const remedy = "name a pointer parameter that Python passes";
  if (!holder || index === slot.index) return objection("it names itself", remedy);
  if (!isDataPointer(holder.type)) return objection(`${label(holder)} is not a data pointer`, remedy);
  const isHidden = holder.notes.value || holder.notes.scratch?.value;
  return unless(!isHidden, `${label(holder)} is hidden from Python`, remedy);
}

/** ferrule supplies a callback's companions, so nothing else may say what they hold. */
function describedFault(companion: Slot): Objection | undefined {
  const { value, default: fallback, shape, as, userData } = companion.notes;
  const isDescribed = value || fallback || shape || as || userData || isOutput(companion);
  return unless(!isDescribed, `${label(companion)} has settings of its own`, "remove those, or this key");
}
