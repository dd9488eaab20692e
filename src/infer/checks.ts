/** Turns what is known about lengths into checks, without changing the signature that the guesses have given. */

import { bestKnown, type Call, type Group, isOutput, mapSlots, mentionedBy, type Slot } from "../evidence/call.js";
import { constantExtent } from "../evidence/extents.js";
import { isBytesOrVoid, isDataPointer } from "../evidence/kinds.js";
import type { Expression, Note } from "../evidence/notes.js";
import { isScalar, targetOf } from "../model/types.js";
import type { Decision, Room } from "./annotations.js";

type Shape = readonly Expression[];

/** The parameters that an array's extents make optional. */
function lengthsIn(shape: Shape = []): number[] {
  const lengths = shape.flatMap(({ parts: [first, second], bytesIn }) =>
    first?.kind === "parameter" && !second ? [first.index] : (bytesIn ?? []),
  );
  return [...new Set(lengths)].sort();
}

/** Acts on those held-back verdicts that leave every working call as it is. */
export function withHarmlessVerdicts(call: Call): Call {
  const known = bestKnown(call);
  const isConfirmed = ({ notes }: Slot) => notes.shape?.certainty !== "guessed";
  return mapSlots(call, (slot) => {
    const [best, target] = [known.slots[slot.index]?.notes, targetOf(slot.type)];
    if (!slot.verdicts || !best || !target || isOutput(slot)) return slot;
    const { shape, as, dir } = slot.notes;
    // A list of strings is then accepted beside a Pointer, and the end of an array is checked.
    if (best.terminated?.value && !shape && !as && !dir && !best.dir && !isBytesOrVoid(target))
      return { ...slot, notes: { ...slot.notes, terminated: best.terminated } };
    if (!shape || isConfirmed(slot) || best.shape === shape || !slot.verdicts.shape) return slot;
    const lengths = lengthsIn(shape.value);
    if (best.shape && lengths.join() === lengthsIn(best.shape.value).join())
      return { ...slot, notes: { ...slot.notes, shape: best.shape } };
    // The wrong guess can go if another array still gives its length.
    const given = call.slots.flatMap((other) => (isConfirmed(other) ? lengthsIn(other.notes.shape?.value) : []));
    const isSpare = isScalar(target) && !isBytesOrVoid(target) && lengths.every((each) => given.includes(each));
    return isSpare ? { ...slot, notes: { ...slot.notes, shape: null } } : slot;
  });
}

/** How much C may touch of an argument whose shape the signature does not show. */
export function roomFor(slot: Slot, best: Slot, group: Group): Decision<Room> | undefined {
  const extents = extentsTouched(slot, best);
  // A length that Python still passes as a pointer has no value that a check could read.
  const lengths = extents?.value.flatMap((extent) => mentionedBy(extent, group)) ?? [];
  if (lengths.some(({ type, notes }) => type.kind === "pointer" && notes.dir?.value !== "inout")) return undefined;
  const refusesNegative = extents?.source === "body" && !best.notes.terminated?.value;
  return extents && { ...extents, value: { factors: extents.value, refusesNegative } };
}

function extentsTouched(slot: Slot, best: Slot): Note<Shape> | undefined {
  const { shape, value, scratch, as } = slot.notes;
  if (slot.role !== "parameter" || !slot.verdicts || !isDataPointer(slot.type)) return undefined;
  if (value || scratch?.value || as?.value === "int" || as?.value === "object" || isOutput(slot)) return undefined;
  if (shape && shape.certainty !== "guessed") return undefined;
  const known = slot.verdicts.shape?.certainty === "guessed" ? undefined : best.notes.shape;
  const { dir } = best.notes;
  // The shape of an output `T **` is that of the array which C hands out, and the caller passes only one pointer.
  const holdsOnePointer = isOutput(best) && targetOf(slot.type)?.kind === "pointer";
  if (known && !holdsOnePointer) return known;
  const target = targetOf(slot.type);
  const isOneValue = dir && dir !== slot.notes.dir && dir.value !== "in" && target && !isBytesOrVoid(target);
  if (isOneValue && !slot.notes.dir && !shape) return { ...dir, value: [constantExtent(1)] };
  const denial = best.notes.shape === null ? slot.verdicts.shape : undefined;
  return denial && !denial.isFirm ? { ...denial, value: [] } : undefined;
}
