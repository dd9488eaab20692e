/** Where the keys of a whole function make sense. */
import type { Objection } from "../../diagnostics/config.js";
import { type Call, isOutput, label, type Slot } from "../../evidence/call.js";
import { isSmartPointer } from "../../evidence/cpp-kinds.js";
import { isDataPointer, objectId } from "../../evidence/kinds.js";
import { isScalar, targetOf } from "../../model/types.js";
import { objection, unless } from "./check.js";

export function vectorizeFault(call: Call): Objection | undefined {
  if (call.isVariadic) return objection("it is variadic");
  const { type, notes } = call.returns;
  if (type.kind !== "void" && !isScalar(type) && !notes.drop?.value) return objection("its result is not a number");
  const awkward = call.slots.find((slot) => !suitsEveryElement(slot));
  if (awkward) {
    const remedy = 'make it `scratch`, give it a `value`, or set dir = "out" if C writes one number through it';
    return objection(`${label(awkward)} is not a number, a const array or an object`, remedy);
  }
  const broadcasts = call.slots.some(
    ({ type, notes }) => (isScalar(type) || notes.dir?.value === "inout") && !notes.value,
  );
  return unless(broadcasts, "it has no number parameter to broadcast");
}

export function invalidatesFault(index: number, call: Call): Objection | undefined {
  const slot = call.slots[index];
  const isObject = slot && (objectId(slot.type) || isSmartPointer(slot.type)) && !isOutput(slot) && !slot.notes.value;
  return unless(isObject, "the parameter is not a struct that Python passes by pointer", "name such a parameter");
}

function suitsEveryElement(slot: Slot): boolean {
  const { type, notes } = slot;
  const target = targetOf(type);
  if (notes.dir && notes.dir.value !== "in") return !notes.shape && !!target && isScalar(target);
  if (isScalar(type) || type.kind === "record" || notes.value || notes.scratch?.value) return true;
  if (!isDataPointer(type) || notes.consumed?.value) return false;
  const isOnlyRead = target?.isConst === true || (notes.dir?.value === "in" && notes.dir.source === "configuration");
  return isOnlyRead || (objectId(type) !== undefined && !notes.shape);
}
