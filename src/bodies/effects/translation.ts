/** Applies a callee's summary to its caller. */

import { moved } from "./evaluate.js";
import { type Memory, offsetOf } from "./memory.js";
import { INDEXES_PER_CALL } from "./outcomes.js";
import { constant, constantOf, indexesIn, type Polynomial, substituted, symbol } from "./polynomials.js";
import { ANY, exactly, exactOf, just, numberOf, type Range, sum, ZERO } from "./ranges.js";
import { ANYWHERE, type Cell, Count, type State } from "./state.js";
import type { Outcome } from "./summary.js";
import { ANY_FIELD, ELEMENT, type Target, targetFor, UNKNOWN } from "./targets.js";
import { distinct, FROM_FIELD, isNull, isPointer, isWhole, joinedAll, SOME_POINTER, type Value } from "./values.js";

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
