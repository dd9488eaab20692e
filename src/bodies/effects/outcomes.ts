/** Turns the states at a function's returns into outcomes, and applies a callee's outcomes to its caller. */
import { moved } from "./evaluate.js";
import { highest, isNeverNegative } from "./limits.js";
import { type Memory, offsetOf } from "./memory.js";
import { constant, constantOf, indexesIn, type Polynomial, substituted, symbol } from "./polynomials.js";
import { ANY, exactly, exactOf, just, numberOf, type Range, sum, ZERO } from "./ranges.js";
import { ANYWHERE, type Cell, Count, State } from "./state.js";
import type { Outcome } from "./summary.js";
import { ANY_FIELD, ELEMENT, type Target, targetFor, UNKNOWN } from "./targets.js";
import {
  distinct,
  FROM_FIELD,
  isNull,
  isPointer,
  isWhole,
  joinedAll,
  joinedValue,
  SOME_POINTER,
  type Value,
} from "./values.js";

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

/** Restates what a callee's summary says in the terms of one call. */
export class Translation {
  private readonly known = new Map<Target, Value>();

  constructor(
    private readonly memory: Memory,
    /** The caller's state before the call, which must not change while this is in use. */
    private readonly before: State,
    private readonly args: readonly Value[],
    private readonly place: number,
    /** The call goes through a pointer that users can replace, so its allocator is theirs. */
    private readonly isHook: boolean,
  ) {}

  family(family: string): string {
    return this.isHook && family === "malloc" ? "hook" : family;
  }

  /** What a target of the callee is to the caller. */
  target(target: Target): Value {
    const found = this.known.get(target) ?? this.resolve(target);
    this.known.set(target, found);
    return found;
  }

  private resolve(target: Target): Value {
    const { root, details } = target;
    const whole = (own: Target): Value => ({
      targets: [target.isInner ? own.inner(details.field ?? ANY_FIELD) : own],
      range: ZERO,
    });
    if (root.kind === "fresh" || (root.kind === "unknown" && root !== UNKNOWN)) {
      const family = root.details.family && this.family(root.details.family);
      return whole(targetFor(root.kind, this.place * INDEXES_PER_CALL + root.index, family));
    }
    if (root.kind !== "parameter") return { targets: [target], range: ZERO };
    const arg = this.args[root.index] ?? SOME_POINTER;
    if (!target.isInner) return isPointer(arg) || isNull(arg) ? arg : SOME_POINTER;
    if (!isPointer(arg)) return isNull(arg) ? arg : SOME_POINTER;
    const field = details.field ?? ANY_FIELD;
    const own = field === ELEMENT ? undefined : field;
    if (details.offset !== undefined) return this.memory.peek(this.before, moved(arg, just(details.offset)), true, own);
    const targets = [...this.reachable(arg)].flatMap((holder) =>
      this.heldIn(holder, own ?? arg.member?.field ?? holder.elementField),
    );
    return { ...SOME_POINTER, targets: targets.length > 0 ? distinct(targets) : [UNKNOWN], nullOf: FROM_FIELD };
  }

  /** The argument's targets, and those that this function has linked into them. */
  private reachable(arg: Value): Set<Target> {
    const found = new Set(arg.targets);
    for (const target of found)
      for (const { holder, held } of this.before.links.values()) if (holder.root === target.root) found.add(held);
    return found;
  }

  private heldIn(target: Target, field: string): Target[] {
    const linked = [...this.before.links.values()].filter(
      (link) =>
        link.holder.root === target.root && (link.field === field || link.field === ANY_FIELD || field === ANY_FIELD),
    );
    const isOpaque = target.kind !== "local" && target.kind !== "function";
    return [...(isOpaque ? [target.inner(field)] : []), ...linked.map(({ held }) => held)];
  }

  private symbol(name: string): Range {
    const arg = this.args[Number(name.slice(1))] ?? SOME_POINTER;
    if (name.startsWith("p")) return isPointer(arg) ? ANY : arg.range;
    if (name.startsWith("d")) return this.memory.peek(this.before, arg, false).range;
    const [only, other] = arg.targets;
    if (!only?.isArgument || other || arg.member) return { ...ANY, lo: constant(0) };
    const length = exactly(symbol(`z${only.index}`));
    return isWhole(arg) ? length : { ...ANY, lo: constant(0) };
  }

  /** An upper bound of the callee's, for each way to choose the bounds of the arguments. */
  bounds(polynomial: Polynomial): Polynomial[] {
    if (constantOf(polynomial) !== undefined) return [polynomial];
    const choices = [0, -1].map((choice) =>
      substituted(polynomial, (name, coefficient) =>
        coefficient > 0 ? this.symbol(name).his.at(choice) : this.symbol(name).lo,
      ),
    );
    return choices.flatMap((each, at) =>
      each && (at === 0 || JSON.stringify(each) !== JSON.stringify(choices[0])) ? [each] : [],
    );
  }

  range(range: Range): Range {
    if (numberOf(range) !== undefined) return range;
    const names = range.his.flatMap((hi) => Object.keys(hi).flatMap((term) => (term ? term.split("*") : [])));
    const lo =
      range.lo && substituted(range.lo, (name, sign) => (sign > 0 ? this.symbol(name).lo : this.symbol(name).his[0]));
    const isLoose = range.isLoose || names.some((name) => !exactOf(this.symbol(name)) && this.symbol(name).isLoose);
    const from = names.reduce((mask, name) => mask | this.symbol(name).from, this.dependence(range.from));
    return { lo, his: range.his.flatMap((hi) => this.bounds(hi)).slice(0, 2), from, isLoose };
  }

  /** The caller's parameters that those of the callee depend on. */
  dependence(mask: number): number {
    return indexesIn(mask).reduce((all, index) => all | (this.args[index]?.range.from ?? 0), 0);
  }

  value(value: Value): Value {
    const nullOf = indexesIn(value.nullOf ?? 0).reduce(
      (all, index) => all | (this.args[index]?.nullOf ?? 0),
      (value.nullOf ?? 0) & FROM_FIELD,
    );
    if (!isPointer(value)) return { targets: [], range: this.range(value.range), nullOf };
    const pointers = value.targets.map((target) => {
      const base = this.target(target);
      if (!isPointer(base)) return isNull(base) ? base : SOME_POINTER;
      const pointer = moved(base, this.range(value.range));
      const offset = value.member && sum(pointer.member?.offset ?? ZERO, this.range(value.member.offset));
      const mayBeNull =
        value.mayBeNull && (!target.isArgument || base.mayBeNull || value.targets.length > 1 || !value.nullOf);
      return {
        ...pointer,
        member: value.member && offset ? { ...value.member, offset } : pointer.member,
        mayBeNull,
        nullOf,
      };
    });
    return joinedAll(pointers) ?? SOME_POINTER;
  }

  /** Changes `state`, a copy of the caller's, by one outcome, and gives the result. */
  apply(state: State, { result, state: effects }: Outcome): Value {
    const { memory } = this;
    for (const [index, mask] of effects.written) {
      const arg = this.args[index];
      const [[only, other], offset] = [arg?.targets ?? [], arg && offsetOf(arg)];
      if (only?.isArgument && !other && offset !== undefined && offset < 512)
        state.written.set(only.index, (state.written.get(only.index) ?? 0n) | (mask << BigInt(offset)));
    }
    for (const [target, count] of effects.counts) this.applyCount(state, target, count);
    for (const { holder, field, held } of effects.links.values()) {
      const [place, value] = [this.target(holder), this.target(held)];
      if (holder === UNKNOWN && !held.isInner) memory.escape(state, value);
      else
        for (const each of place.targets)
          memory.tie(state, each, field === ELEMENT ? (place.member?.field ?? each.elementField) : field, value);
    }
    for (const [target, cells] of effects.cells)
      for (const [offset, cell] of cells) this.applyCell(state, target, offset, cell);
    return this.value(result);
  }

  private applyCount(state: State, target: Target, count: number): void {
    const value = this.target(target);
    if (target.kind === "fresh" && !target.isInner) {
      for (const own of value.targets) {
        state.counts.set(own, count);
        state.cells.delete(own);
      }
      return;
    }
    const changes = [Count.Fewer, Count.Same, Count.OneMore, Count.More].flatMap((bit, at) =>
      count & bit ? at - 1 : [],
    );
    const [only, other] = value.targets;
    const isSingle = only !== undefined && !other && (!only.isInner || only.details.offset !== undefined);
    if (changes.length === 0 && isSingle && state.countOf(only) === Count.Same) state.counts.set(only, Count.Absent);
    else if (changes.some((change) => change !== 0)) this.memory.count(state, value, changes);
  }

  private applyCell(state: State, target: Target, offset: number, cell: Cell): void {
    const place = this.target(target);
    if (!isPointer(place)) return;
    const field =
      offset === ANYWHERE && cell.field === ANY_FIELD ? ANY_FIELD : cell.field === ELEMENT ? undefined : cell.field;
    this.memory.put(
      state,
      moved(place, offset === ANYWHERE ? ANY : just(offset)),
      this.value(cell.value),
      cell.isPointer,
      field,
      true,
    );
  }
}
