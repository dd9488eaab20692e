/** Works out where a result or an output comes from. */
import { numberOf } from "../effects/ranges.js";
import { ANYWHERE, Count, type State } from "../effects/state.js";
import { ELEMENT, type Target, UNKNOWN } from "../effects/targets.js";
import { isNull, isPointer, isWhole, type Value } from "../effects/values.js";
import type { Provenance } from "./facts.js";
import { anchorsOf, type OwnedFields, present } from "./holding.js";

export interface Handed {
  readonly value: Value;
  readonly state: State;
}

const UNCLEAR: Provenance = { kind: "unclear" };

/** `output` is the parameter through which the values are handed out, if they are not results. */
export function provenanceOf(all: readonly Handed[], owned: OwnedFields, output?: Target): Provenance | undefined {
  const found = all.flatMap(({ value, state }): Provenance[] => {
    if (!isPointer(value)) return isNull(value) ? [] : [UNCLEAR];
    // What an output held before the call is not handed out.
    const targets = value.targets.filter((target) => target !== output?.inner(ELEMENT, 0));
    return targets.flatMap((target) => ofTarget(target, { value, state }, owned, output) ?? []);
  });
  return found.length === 0 ? undefined : found.reduce(combined);
}

function ofTarget(
  target: Target,
  { value, state }: Handed,
  owned: OwnedFields,
  output?: Target,
): Provenance | undefined {
  const count = present(state.countOf(target));
  if (count === 0) return undefined;
  const isFresh = target.kind === "fresh" && !target.isInner;
  if (target === UNKNOWN || (count & Count.Fewer && !isFresh)) return UNCLEAR;
  const isOwnPart = (root: Target) =>
    anchorsOf(state, root).some((up) => up.root === target && owned.frees(up.field) !== "never");
  // A part that points back to its new owner does not hold it.
  const anchors = anchorsOf(state, target).filter(
    ({ root, field }) => root !== output && !(owned.frees(field) === "never" && isOwnPart(root)),
  );
  if (isFresh) {
    if (anchors.length > 0 && count === Count.More) return { kind: "reference" };
    // The blocks that `realloc` has replaced share a target with the last one, which is the one that is handed out.
    if (anchors.length === 0 && count & Count.OneMore && !(count & Count.More))
      return newBlock(target, { value, state });
    if (count !== Count.OneMore) return UNCLEAR;
    const owner = anchors.find(({ root, field }) => root.isArgument && owned.frees(field) !== "never");
    return owner ? { kind: "borrowed", index: owner.root.index, isOwned: true } : UNCLEAR;
  }
  if (count === Count.OneMore) return anchors.length === 0 ? { kind: "reference" } : UNCLEAR;
  if (count !== Count.Same) return UNCLEAR;
  if (target.kind === "static" || target.kind === "function") return { kind: target.isInner ? "global" : "static" };
  if (target.kind !== "parameter") return UNCLEAR;
  if (!target.isInner) return { kind: "argument", index: target.index, isShifted: numberOf(value.range) !== 0 };
  const { field, offset } = target.details;
  const isOwned = owned.frees(field) !== "never" && isWhole(value);
  const now = offset === undefined ? undefined : state.cells.get(target.root)?.get(offset)?.value;
  const isReplaced = now !== undefined && !now.targets.includes(target);
  if (isOwned && isReplaced) return anchors.length === 0 && !isRelinked(state, target) ? { kind: "detached" } : UNCLEAR;
  return { kind: "borrowed", index: target.index, isOwned };
}

function isRelinked({ links }: State, target: Target): boolean {
  return [...links.values()].some(({ holder, held }) => held === target && holder.root === target.root);
}

function newBlock(target: Target, { value, state }: Handed): Provenance {
  const held = [...state.links.values()].filter(({ holder }) => holder.root === target).map((link) => link.held);
  const cells = state.cells.get(target);
  const last = cells?.get(ANYWHERE);
  return {
    kind: "new",
    family: isWhole(value) ? (target.details.family ?? "") : "offset",
    holdsNew: held.length > 0 && held.every(({ kind, isInner }) => kind === "fresh" && !isInner),
    hasEnd: last?.isPointer === true && last.value.mayBeNull === true && last.field === ELEMENT,
  };
}

const OWNING = ["new", "reference", "detached"];

function combined(one: Provenance, other: Provenance): Provenance {
  if (one.kind === "new" && other.kind === "new") {
    const family = one.family === other.family ? one.family : "mixed";
    return { kind: "new", family, holdsNew: one.holdsNew || other.holdsNew, hasEnd: one.hasEnd && other.hasEnd };
  }
  if ("index" in one && "index" in other) {
    if (one.index !== other.index) return UNCLEAR;
    if (one.kind === "borrowed" && other.kind === "borrowed") return { ...one, isOwned: one.isOwned && other.isOwned };
    return one.kind === "borrowed" || (other.kind === "argument" && one.isShifted) ? one : other;
  }
  if (one.kind === other.kind) return one;
  const [first, second] = one.kind === "static" ? [other, one] : [one, other];
  // A counted type may have a constant object that stands in for failure, and that its destructor leaves alone.
  if (second.kind === "static") return OWNING.includes(first.kind) ? { kind: "reference" } : first;
  if (!OWNING.includes(one.kind) || !OWNING.includes(other.kind)) return UNCLEAR;
  return one.kind === "reference" || other.kind === "reference" ? { kind: "reference" } : { kind: "detached" };
}
