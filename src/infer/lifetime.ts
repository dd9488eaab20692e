/** Reduces the notes on what C does with an argument to one `Lifetime`. */
import { type Group, RESULT, type Slot } from "../evidence/call.js";
import { targetOf } from "../model/types.js";
import type { Decision, Keeping, Lifetime, Transfer } from "./annotations.js";

export function lifetimeOf(slot: Slot, group: Group): Lifetime | undefined {
  const [transfer, keep] = [transferOf(slot, group), keepingOf(slot)];
  return transfer || keep ? { ...(transfer && { transfer }), ...(keep && { keep }) } : undefined;
}

function transferOf(slot: Slot, group: Group): Decision<Transfer> | undefined {
  const { consumed, cleared, adoptedBy, disowned, keptBy } = slot.notes;
  if (cleared?.value) return { ...cleared, value: { kind: "freed-if-nulled" } };
  if (consumed?.value)
    return { ...consumed, value: { kind: isFreedAtOnce(slot, group) ? "freed" : "taken", by: keptBy?.value } };
  if (adoptedBy) {
    const by = adoptedBy.value === RESULT ? "result" : adoptedBy.value === "global" ? undefined : adoptedBy.value;
    return { ...adoptedBy, value: { kind: "adopted", by } };
  }
  return disowned ? { ...disowned, value: { kind: "adopted", by: disowned.value.adoptedBy } } : undefined;
}

/**
 * A consumed argument may live on in a holder or in the result. The setting `consumed = true` does not say which,
 * so it means "freed" only where the call has nothing else that could take the argument.
 */
function isFreedAtOnce({ notes }: Slot, { returns, slots }: Group): boolean {
  const couldLiveOn = Boolean(notes.keptBy) || returns?.type.kind === "pointer";
  return !couldLiveOn && (notes.consumed?.source !== "configuration" || slots.length === 1);
}

function keepingOf({ notes, type }: Slot): Decision<Keeping> | undefined {
  const { keptBy, keptForGood, retained } = notes;
  const isItem = targetOf(type)?.kind === "record";
  if (keptBy) return { ...keptBy, value: { by: keptBy.value, pins: true, isItem } };
  if (keptForGood?.value) return { ...keptForGood, value: { by: "forever", pins: true, isItem } };
  if (!retained) return undefined;
  const { by, hook, isItem: isInContainer = false } = retained.value;
  return { ...retained, value: { by: by ?? "forever", pins: false, hook, isItem: isInContainer } };
}
