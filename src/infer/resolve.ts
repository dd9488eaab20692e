/** The one place that decides between claims. */
import { type Group, mapSlots, RESULT, type Slot } from "../evidence/call.js";
import { type Claim, RULED_OUT } from "../evidence/claims.js";
import { certaintyOf, type Source } from "../evidence/sources.js";
import { misfitsOf } from "./fit/slot.js";
import { undoLine } from "./overrides.js";
import type { Rule } from "./rules.js";

/** Hears each rule in turn. Without `guesses`, the rules that only guess are left out. */
export function resolve<G extends Group, Known>(
  group: G,
  rules: readonly Rule<G, Known>[],
  known: Known,
  guesses: boolean,
): G {
  return rules.reduce((current, [source, applies, claimsOf]) => {
    const isHeard = (guesses || certaintyOf(source) !== "guessed") && applies(current, known);
    return isHeard ? withClaims(current, claimsOf(current, known), source) : current;
  }, group);
}

/** A claim holds unless its key is already settled or ruled out, or it would make some note on its slot senseless. */
export function withClaims<G extends Group>(group: G, claims: readonly Claim[], source: Source): G {
  return claims.reduce((current, claim) => {
    const slot = claim.index === RESULT ? current.returns : current.slots[claim.index];
    if (!slot || slot.notes[claim.key] !== undefined) return current;
    const { key, value, reason } = claim;
    const note = { value, source, certainty: certaintyOf(source), reason, override: undoLine(slot.path, claim) };
    const changed: Slot = { ...slot, notes: { ...slot.notes, [key]: value === RULED_OUT ? null : note } };
    const next = mapSlots(current, (other) => (other === slot ? changed : other));
    const before = misfitsOf(slot, current);
    return [...misfitsOf(changed, next).keys()].every((misfit) => before.has(misfit)) ? next : current;
  }, group);
}
