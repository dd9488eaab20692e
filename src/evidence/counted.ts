/** Where a type counts its references, whoever gets or gives one need not be the object's only owner. */
import { allSlots, type Call, label } from "./call.js";
import { type Claim, claim, type Library } from "./claims.js";
import { objectId } from "./kinds.js";
import { suppliedPointer } from "./views.js";

export function countedReferences(call: Call, { disposals }: Library): Claim[] {
  return allSlots(call).flatMap((slot) => {
    const { release, isCounted } = disposals.get(objectId(suppliedPointer(slot) ?? slot.type) ?? "") ?? {};
    const name = release?.kind === "function" && isCounted ? release.name : undefined;
    const { free, consumed, adoptedBy } = slot.notes;
    const getsOne =
      free?.value.kind === "function" && free.value.name === name && !free.isFirm && free.certainty !== "guessed";
    const givesOne = (consumed?.value && call.name === name) || (name !== undefined && adoptedBy);
    return getsOne || givesOne
      ? [claim(slot, "counted", true, `\`${name}\` gives up one reference to ${label(slot)}`)]
      : [];
  });
}
