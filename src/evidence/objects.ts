import { type Call, isOutput, type Slot } from "./call.js";
import { objectId } from "./kinds.js";

/** The parameters for which Python passes one instance of a struct, by pointer. */
export function objectArguments(call: Call): Slot[] {
  return call.slots.filter((slot) => {
    const { shape, value, as, scratch } = slot.notes;
    const isOtherwise = shape || value || scratch?.value || as?.value === "int" || isOutput(slot);
    return objectId(slot.type) !== undefined && !isOtherwise;
  });
}
