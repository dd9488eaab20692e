/** The one place that decides between claims. */
import { isDeepStrictEqual } from "node:util";
import { bestKnown, type Group, mapSlots, RESULT, type Slot } from "../evidence/call.js";
import type { Claim } from "../evidence/claims.js";
import { isSameSize } from "../evidence/extents.js";
import { type Expression, type Note, type NoteKey, RULED_OUT, type Verdict } from "../evidence/notes.js";
import { type Certainty, rankOf, type Source, standingOf } from "../evidence/sources.js";
import { misfitsOf } from "./fit/slot.js";
import { undoLine } from "./overrides.js";
import type { RuleTable } from "./rules.js";

/** Which certainties count: `infer = false` turns off what is guessed, and `derive = false` what is derived. */
export type Hearing = Readonly<Record<Certainty, boolean>>;

export const EVERYTHING: Hearing = { stated: true, derived: true, guessed: true };

/** The keys that change how a function is called, or what it returns. */
const SIGNATURE_KEYS: ReadonlySet<NoteKey> = new Set<NoteKey>([
  ...(["dir", "shape", "order", "used", "terminated", "next", "as"] as const),
  ...(["default", "value", "drop", "scratch", "userData", "destroy", "cleared"] as const),
]);

/** Hears each rule of the table in turn. */
export function resolve<G extends Group, Known>(
  group: G,
  { rules, keepsSignature }: RuleTable<G, Known>,
  known: Known,
  hearing: Hearing,
): G {
  return rules.reduce((current, [source, applies, claimsOf]) => {
    const isHeard = hearing[standingOf(source).certainty] && applies(current, known);
    return isHeard ? withClaims(current, claimsOf(current, known), source, keepsSignature) : current;
  }, group);
}

/** With `keepsSignature`, a claim that wins but would change the signature is recorded and not acted on. */
export function withClaims<G extends Group>(
  group: G,
  claims: readonly Claim[],
  source: Source,
  keepsSignature = false,
): G {
  return claims.reduce((current, claim) => {
    const slot = slotAt(current, claim.index);
    const changed = slot && afterClaim(slot, current, claim, source, keepsSignature);
    return changed ? replacing(current, changed) : current;
  }, group);
}

/** Undefined if the claim changes nothing: it repeats a stronger one, or would make some note senseless. */
function afterClaim(slot: Slot, group: Group, claim: Claim, source: Source, keepsSignature: boolean): Slot | undefined {
  const { key, value, reason } = claim;
  const verdict: Verdict = { key, value, ...standingOf(source), reason, override: undoLine(slot, claim) };
  const note = slot.notes[key];
  const holder = slot.verdicts?.[key] ?? (note && { ...note, key });
  if (holder === null) return undefined;
  const losing = (loser: Verdict) => ({ overruled: [...(slot.overruled ?? []), loser] });
  const isDispute = holder !== undefined && holder.source !== source && !agree(key, holder, verdict);
  if (holder && !outranks(claim, source, holder.source)) return isDispute ? { ...slot, ...losing(verdict) } : undefined;

  const recorded = { ...slot, verdicts: { ...slot.verdicts, [key]: verdict }, ...(isDispute && losing(holder)) };
  const isHeldBack = keepsSignature && SIGNATURE_KEYS.has(key) && !claim.preventsCrash;
  // A confirmed guess keeps its own spelling, which the signature may depend on.
  if (isHeldBack && note && agree(key, note, verdict))
    return { ...recorded, notes: { ...slot.notes, [key]: { ...verdict, value: note.value } } };
  const acted = { ...recorded, notes: { ...slot.notes, [key]: value === RULED_OUT ? null : verdict } };
  if (!isHeldBack && fits(acted, slot, group)) return acted;
  if (verdict.certainty === "guessed" && !keepsSignature) return undefined;
  const [before, after] = [bestKnown(group), bestKnown(replacing(group, recorded))];
  const [was, is] = [slotAt(before, slot.index), slotAt(after, slot.index)];
  return was && is && fits(is, was, before) ? recorded : undefined;
}

function outranks({ preventsCrash }: Claim, source: Source, holder: Source): boolean {
  return rankOf(source) < rankOf(holder) || (preventsCrash === true && !standingOf(holder).isFirm && holder !== source);
}

function agree(key: NoteKey, one: Note<unknown>, other: Note<unknown>): boolean {
  if (key === "shape" && one.value !== RULED_OUT && other.value !== RULED_OUT)
    return isSameSize(one.value as Expression[], other.value as Expression[]);
  return isDeepStrictEqual(one.value, other.value);
}

/** Whether `changed` has no senseless note that `original` did not have. */
function fits(changed: Slot, original: Slot, group: Group): boolean {
  const before = misfitsOf(original, group);
  return [...misfitsOf(changed, replacing(group, changed)).keys()].every((key) => before.has(key));
}

function slotAt(group: Group, index: number): Slot | undefined {
  return index === RESULT ? group.returns : group.slots[index];
}

function replacing<G extends Group>(group: G, changed: Slot): G {
  return mapSlots(group, (slot) => (slot.index === changed.index ? changed : slot));
}
