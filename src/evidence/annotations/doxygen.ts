/** Doxygen's `@param[in]`, `@param[out]` and `@param[in,out]`. */
import { isScalar, targetOf } from "../../model/types.js";
import { bestKnown, type Call, isOutput, label, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { documentsOf } from "../comments/documents.js";
import { pointsToOneValue } from "../comments/outputs.js";
import type { Declared } from "../declared.js";

function directionsIn(call: Call, declared: Declared) {
  return documentsOf(call, declared).flatMap(({ origin, sections }) =>
    sections.flatMap(([index, { direction }]) => {
      const slot = call.slots[index];
      if (!slot || !direction) return [];
      return [
        { slot, direction, reason: `${origin} marks ${label(slot)} \`[${direction.replace("inout", "in,out")}]\`` },
      ];
    }),
  );
}

export function doxygenDirections(call: Call, declared: Declared): Claim[] {
  return directionsIn(call, declared).flatMap(({ slot, direction, reason }) => {
    // `[in]` is written loosely, so it serves only to correct a guess.
    if (direction === "in") return isOutput(slot) ? [claim(slot, "dir", "in", reason)] : [];
    const fits = direction === "out" || isScalar(targetOf(slot.type) ?? slot.type);
    return fits && pointsToOneValue(slot, call, declared) ? [claim(slot, "dir", direction, reason)] : [];
  });
}

/** `[out]` on an array counts once some source has given its length. That is usually the comment, so this has its rank. */
export function doxygenFilledArrays(call: Call, declared: Declared): Claim[] {
  const isMeasured = ({ notes, type }: Slot) =>
    notes.shape && notes.shape.certainty !== "guessed" && targetOf(type)?.kind !== "pointer";
  return directionsIn(bestKnown(call), declared).flatMap(({ slot, direction, reason }) =>
    direction === "out" && isMeasured(slot) ? [claim(slot, "dir", "out", reason)] : [],
  );
}
