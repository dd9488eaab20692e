import { highest, isNeverNegative } from "./limits.js";
import { constant } from "./polynomials.js";
import { numberOf, type Range, ZERO } from "./ranges.js";
import { Count, State } from "./state.js";
import type { Outcome } from "./summary.js";
import { ANY_FIELD, ELEMENT, type Target, targetFor, UNKNOWN } from "./targets.js";
import { distinct, isPointer, joinedValue, type Value } from "./values.js";

/** The fresh targets of an outcome: the result, what each parameter receives, and all that those hold. */
export const RESULT_INDEX = 0;
const NESTED_INDEX = 31;
/** A call's fresh targets are numbered from its place times this. */
export const INDEXES_PER_CALL = 32;
const MOST_OUTCOMES = 6;

/** What the caller can see of a state at a `return`. */
export function outcomeOf(state: State, result: Value): Outcome {
  const visible = new Set<Target>(result.targets.map(({ root }) => root));
  const isFreed = (target: Target) => target.kind === "fresh" && state.countOf(target) < Count.OneMore;
  const isVisible = ({ root }: Target) => (root.kind === "fresh" || root.kind === "local" ? visible.has(root) : true);
  const carriers = carriersIn(state);
  for (let size = -1; size < visible.size; ) {
    size = visible.size;
    for (const { holder, held } of state.links.values())
      if (
        isVisible(holder) &&
        (!isOutside(holder) || carriers.has(held.root)) &&
        !isFreed(held.root) &&
        (held.kind !== "local" || holder.root === UNKNOWN)
      )
        visible.add(held.root);
  }
  const indexes = new Map<Target, number>();
  for (const [target, cells] of state.cells)
    if (target.isArgument && cells.get(0)?.field === ELEMENT)
      for (const held of cells.get(0)?.value.targets ?? []) indexes.set(held, target.index + 1);
  for (const target of result.targets) indexes.set(target, RESULT_INDEX);
  const renamed = (target: Target): Target => {
    const { root, details } = target;
    if (root.kind === "local" || !isVisible(target) || (root.kind === "unknown" && !indexes.has(target)))
      return UNKNOWN;
    if (root.kind !== "fresh" && root.kind !== "unknown") return target;
    const own = targetFor(root.kind, indexes.get(root) ?? NESTED_INDEX, root.details.family);
    return target.isInner ? own.inner(details.field ?? ANY_FIELD) : own;
  };
  const exported = (value: Value): Value => ({
    ...value,
    targets: distinct(value.targets.map(renamed)),
    range: withoutCounters(state, value.range),
    member: value.member && { ...value.member, offset: withoutCounters(state, value.member.offset) },
  });

  const seen = new State();
  seen.written = new Map(state.written);
  for (const { holder, field, held } of state.links.values())
    if (isVisible(holder) && held.kind !== "local" && isVisible(held)) seen.link(renamed(holder), field, renamed(held));
  for (const [target, count] of state.counts) {
    const own = renamed(target);
    if (own !== UNKNOWN && isVisible(target)) seen.counts.set(own, count | (seen.counts.get(own) ?? 0));
  }
  for (const [target, cells] of state.cells) {
    const isShown = target.isArgument || (target.kind === "fresh" && indexes.has(target));
    for (const [offset, cell] of isShown ? cells : []) {
      if (cell.isUnchanged) continue;
      const [own, value] = [renamed(target), exported(cell.value)];
      const old = seen.cells.get(own)?.get(offset);
      seen.setCell(own, offset, { ...cell, value: old ? joinedValue(old.value, value) : value });
    }
  }
  return { result: exported(result), state: seen };
}

const isOutside = ({ kind }: Target) => kind === "static" || kind === "unknown";

/** The targets that lead to an argument. What else a function leaves in its globals is of no concern to its callers. */
function carriersIn({ links }: State): Set<Target> {
  const carriers = new Set<Target>();
  for (let size = -1; size < carriers.size; ) {
    size = carriers.size;
    for (const { holder, held } of links.values())
      if (held.kind === "parameter" || carriers.has(held.root)) carriers.add(holder.root);
  }
  return carriers;
}

function withoutCounters(state: State, range: Range): Range {
  if (range === ZERO) return range;
  const [lo] = range.lo ? highest(state, range.lo) : [];
  const his = range.his.flatMap((hi) => highest(state, hi)).slice(0, 2);
  if (lo === range.lo && his.every((hi, at) => hi === range.his[at]) && his.length === range.his.length) return range;
  return { ...range, lo: isNeverNegative(state, range.lo) ? constant(0) : undefined, his, isLoose: true };
}

/** Merges the outcomes that have the same effects, since each makes the caller follow one more state. */
export function grouped(outcomes: readonly Outcome[]): Outcome[] {
  const classOf = ({ result }: Outcome) =>
    isPointer(result) ? "pointer" : String(Math.sign(numberOf(result.range) ?? Number.NaN));
  const apart = mergedBy(outcomes, (outcome) => `${classOf(outcome)} ${effectsOf(outcome.state)}`);
  const byResult = apart.length > MOST_OUTCOMES ? mergedBy(apart, classOf) : apart;
  return mergedBy(byResult, ({ state }) => `${effectsOf(state)} ${state.links.size} ${[...state.written]}`);
}

export function effectsOf({ counts }: State): string {
  const changed = [...counts].filter(([target, count]) => !target.isInner && count !== Count.Same);
  return changed
    .map(([{ id }, count]) => `${id}:${count}`)
    .sort()
    .join();
}

function mergedBy(outcomes: readonly Outcome[], keyOf: (outcome: Outcome) => string): Outcome[] {
  const merged = new Map<string, Outcome>();
  for (const outcome of outcomes) {
    const key = keyOf(outcome);
    const known = merged.get(key);
    known?.state.absorb(outcome.state, false);
    merged.set(
      key,
      known
        ? { ...known, result: joinedValue(known.result, outcome.result) }
        : { ...outcome, state: outcome.state.copy() },
    );
  }
  return [...merged.values()];
}
