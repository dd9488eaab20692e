import type { Decision } from "./annotations.js";
import { type Finding, type Group, mapSlots, RESULT, type Slot } from "./call.js";
import { misfitsOf } from "./fit/slot.js";
import { undoLine } from "./overrides.js";

/**
 * Adds findings to a group, in order. This is the whole of precedence: a finding is dropped if its key is already
 * settled, or if it would make anything on that slot senseless, itself included.
 */
export function applyFindings<G extends Group>(
  group: G,
  findings: readonly Finding[],
  source: Decision<unknown>["source"],
): G {
  return findings.reduce((current, found) => {
    const slot = found.index === RESULT ? current.returns : current.slots[found.index];
    if (!slot || slot.notes[found.key] !== undefined) return current;
    const decision = { value: found.value, source, reason: found.reason, override: undoLine(slot.path, found) };
    const changed: Slot = { ...slot, notes: { ...slot.notes, [found.key]: decision } };
    const next = mapSlots(current, (other) => (other === slot ? changed : other));
    const before = misfitsOf(slot, current);
    return [...misfitsOf(changed, next).keys()].every((key) => before.has(key)) ? next : current;
  }, group);
}
