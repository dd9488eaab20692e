/** Reading, writing, freeing and losing track of memory, with what each says about the arguments. */
import type { Spot } from "../syntax/tree.js";
import { hasConstantEnd, reach, unlimitedIn } from "./limits.js";
import { constant, indexesIn, isAtMost, plus, symbol, symbolsOf } from "./polynomials.js";
import { exactly, just, numberOf, type Range, sum, ZERO } from "./ranges.js";
import { ANYWHERE, type Cell, Count, initialValue, type State, shiftedCount } from "./state.js";
import type { Extent, Summary, Surroundings, Use } from "./summary.js";
import { ANY_FIELD, ELEMENT, type Target, UNKNOWN } from "./targets.js";
import {
  distinct,
  FROM_FIELD,
  isPointer,
  isWhole,
  joinedAll,
  joinedValue,
  numeric,
  SOME_NUMBER,
  SOME_POINTER,
  type Value,
} from "./values.js";

/** Writes are followed byte by byte only this far into an argument. */
const MOST_FOLLOWED_BYTES = 512;
const MOST_EXTENTS = 12;

export function bytesMask(offset: number | undefined, size: number | undefined): bigint | undefined {
  if (offset === undefined || size === undefined || offset < 0 || offset + size > MOST_FOLLOWED_BYTES) return undefined;
  return Number.isInteger(offset + size) && size > 0 ? ((1n << BigInt(size)) - 1n) << BigInt(offset) : undefined;
}

export function offsetOf({ range, member }: Value): number | undefined {
  const offset = numberOf(member ? sum(range, member.offset) : range);
  return offset !== undefined && offset >= 0 && Number.isInteger(offset) ? offset : undefined;
}

/** The memory of one function while it is analysed. */
export class Memory {
  /** The instruction that is being followed. */
  at: Spot;

  constructor(
    readonly summary: Summary,
    readonly surroundings: Surroundings,
    start: Spot,
  ) {
    this.at = start;
  }

  /** The uses of the arguments that the pointer may lead into. */
  usesOf({ targets }: Pick<Value, "targets">): Use[] {
    return targets.flatMap((target) => (target.isArgument && this.summary.uses[target.index]) || []);
  }

  needNonNull({ nullOf = 0, targets }: Value): void {
    for (const index of indexesIn(nullOf)) this.summary.uses[index]?.useOfNull("needed");
    if (!(nullOf & FROM_FIELD)) return;
    for (const { details, root } of targets) {
      if (!details.field) continue;
      this.surroundings.untestedFields.add(details.field);
      if (root.isArgument) this.summary.uses[root.index]?.neededFields.add(details.field);
    }
  }

  /** Notes an access of `size` bytes. A read counts unless every path has written those bytes. */
  touch(state: State, pointer: Value, size: Range, mode: "read" | "write" | "neither"): void {
    const mask = bytesMask(offsetOf(pointer), numberOf(size));
    for (const target of pointer.targets) {
      const use = target.isArgument ? this.summary.uses[target.index] : undefined;
      if (target.kind === "parameter" && target.isInner) this.summary.touched.add(target);
      // Fresh memory is sized by the same numbers that index it.
      const isLibrarys = use ? pointer.member !== undefined : target.kind !== "fresh";
      if (isLibrarys) this.index(state, sum(sum(use ? ZERO : pointer.range, pointer.member?.offset ?? ZERO), size));
      if (!use) continue;
      use.places.touched ??= this.at;
      use.hasMembers ||= pointer.member !== undefined;
      use.hasOpenIndex ||= pointer.member !== undefined && !hasConstantEnd(state, pointer.member.offset);
      if (pointer.member) use.lastField = Math.max(use.lastField, numberOf(pointer.member.offset) ?? 0);
      this.extend(state, use, target, pointer.range, pointer.member ? just(1) : size);
      const written = state.written.get(target.index) ?? 0n;
      if (mode === "read") use.noteRead(written, mask);
      if (mode !== "write") continue;
      use.isWritten = true;
      if (mask !== undefined && pointer.targets.length === 1) state.written.set(target.index, written | mask);
    }
  }

  /** Notes that `position` indexes memory whose size the caller cannot know. */
  index(state: State, position: Range): void {
    const from = unlimitedIn(state, position);
    this.summary.unlimitedAbove |= from & ~state.limitedAbove;
    this.summary.unlimitedBelow |= from & ~state.limitedBelow;
  }

  private extend(state: State, use: Use, target: Target, start: Range, size: Range): void {
    const { ends, isLoose, startsInside } = reach(state, start, size);
    const throughNul = plus(symbol(`z${target.index}`), constant(1));
    const known = ends.filter((end) => !symbolsOf(end).some((name) => name.startsWith("z")));
    const isWithinText = ends.some((end) => symbolsOf(end).length > 0 && isAtMost(end, throughNul));
    if (isWithinText || (ends.length === 0 && (start.from | size.from) === 0)) use.isScanned = true;
    else if (known.length === 0 || use.extents.length > MOST_EXTENTS) use.isUntracked = true;
    else addExtent(use, { ends: known, isLoose, positive: [...state.least.keys()] });
    if (isWithinText) use.seeksZero = true;
    else if (!startsInside && ends.length > 0) use.mayUnderrun = true;
  }

  /** What is stored there, with no note of an access. */
  peek(state: State, pointer: Value, isPointerCell: boolean, field?: string): Value {
    const offset = offsetOf(pointer);
    const values = pointer.targets.flatMap((target) => {
      const blank = { field: field ?? pointer.member?.field ?? target.elementField, isPointer: isPointerCell };
      const cells = state.cells.get(target);
      const own = offset === undefined ? undefined : cells?.get(offset);
      const others = offset === undefined ? [...(cells?.values() ?? [])] : [cells?.get(ANYWHERE) ?? []].flat();
      const stored = others.flatMap((cell) => (isPointerCell && !cell.isPointer ? [] : cell.value));
      if (own) return [own.isPointer === isPointerCell || isPointerCell ? own.value : loosened(own.value), ...stored];
      const isEntryValue = !isPointerCell && target.isArgument && offset === 0 && !pointer.member;
      if (isEntryValue) return [numeric(exactly(symbol(`d${target.index}`))), ...stored];
      // A local array or struct that was filled holds nothing else.
      const initial =
        target.kind === "local" && stored.length > 0 ? [] : [initialValue(target, offset ?? ANYWHERE, blank)];
      return [...initial, ...stored, ...(isPointerCell ? linkedIn(state, target, blank.field) : [])];
    });
    return joinedAll(values) ?? (isPointerCell ? SOME_POINTER : SOME_NUMBER);
  }

  /** Every pointer that the target holds, as when a struct is copied. */
  contents(state: State, pointer: Value): Value {
    const targets = pointer.targets.flatMap((target) => [
      ...(target.kind === "local" ? [] : [target.inner(ANY_FIELD)]),
      ...[...(state.cells.get(target)?.values() ?? [])].flatMap(({ value }) => value.targets),
      ...[...state.links.values()].flatMap(({ holder, held }) => (holder === target ? held : [])),
    ]);
    return { ...SOME_POINTER, targets: targets.length > 0 ? distinct(targets) : [UNKNOWN] };
  }

  /** Stores a value, with no note of an access. `field` is `ANY_FIELD` for the pointers of a whole struct. */
  put(state: State, pointer: Value, value: Value, isPointerCell: boolean, field?: string, isByCallee = false): void {
    const offset = (field === ANY_FIELD ? undefined : offsetOf(pointer)) ?? ANYWHERE;
    for (const target of pointer.targets) {
      const name = field ?? pointer.member?.field ?? target.elementField;
      // A callee's summary has its own links, without the pointers that were there before the call.
      if (!isByCallee) this.tie(state, target, name, value);
      for (const index of indexesIn(value.nullOf ?? 0))
        if (name !== ELEMENT || target.kind !== "local") this.summary.uses[index]?.nullStoredIn.add(name);
      const isRelinking =
        !isByCallee && isPointerCell && value.targets.every((held) => held.isInner && held.kind === "parameter");
      if (isRelinking && target.kind === "parameter")
        this.summary.relinked.set(`${target.index} ${name}`, target.inner(name));
      if (target.isInner || target.kind === "static" || target.kind === "unknown") continue;
      const blank = { field: name, isPointer: isPointerCell || isPointer(value) };
      const old = state.cells.get(target)?.get(offset)?.value;
      const isSure = pointer.targets.length === 1 && offset !== ANYWHERE;
      const before = old ?? (offset === ANYWHERE ? value : initialValue(target, offset, blank));
      state.setCell(target, offset, { ...blank, value: isSure ? value : joinedValue(before, value) });
      if (offset === ANYWHERE && !isPointerCell) forgetNumbers(state, target);
    }
  }

  /** Notes that `holder` has a pointer to the value's targets. */
  tie(state: State, holder: Target, field: string, value: Value): void {
    for (const held of value.targets) state.link(holder, field, held);
    if (holder.kind !== "local") for (const use of this.usesOf(value)) use.places.stored ??= this.at;
  }

  /** Changes the references to the pointer's targets. With several targets, it may be any one of them. */
  count(state: State, { targets }: Pick<Value, "targets">, changes: readonly number[]): void {
    for (const target of targets) {
      if (target.kind === "local" || target.kind === "function" || target === UNKNOWN) continue;
      const before = state.countOf(target);
      const after = changes.reduce((all, change) => all | shiftedCount(before, change), 0);
      const isSure = targets.length === 1 || !target.isArgument;
      state.counts.set(target, isSure ? after : before | after);
      if (after & Count.Fewer) for (const use of this.usesOf({ targets: [target] })) use.places.freed ??= this.at;
    }
  }

  /** The value goes to code that may do anything with it. */
  escape(state: State, value: Value): void {
    this.needNonNull(value);
    // A pointer into a field, as for a lock, is not how a new object is handed over.
    const handed = value.targets.filter(({ kind }) => kind !== "fresh" || (isWhole(value) && !value.member));
    this.tie(state, UNKNOWN, ANY_FIELD, { ...value, targets: handed });
    this.scramble(state, value, true);
  }

  /** The value's memory is used in ways that are not known. Without `mayRelink`, the pointers in it stay. */
  scramble(state: State, value: Value, mayWrite: boolean, mayRelink = mayWrite): void {
    this.loseTrack(value);
    const isSet = value.targets.every(({ index }) => state.written.get(index));
    for (const use of this.usesOf(value)) {
      if (!isSet || value.member) use.noteRead(0n, undefined);
      use.isWritten ||= mayWrite;
    }
    for (const target of value.targets) {
      if (!mayWrite || target.isInner || (value.member && target.kind !== "local")) continue;
      forgetNumbers(state, target);
      if (mayRelink && (target.kind === "local" || target.isArgument)) this.forgetPointers(state, target);
    }
  }

  /** Nothing says how much of the value's memory is touched. A pointer into a field stays within its struct. */
  loseTrack(value: Value): void {
    for (const target of value.targets)
      if (target.kind === "parameter" && target.isInner) this.summary.touched.add(target);
    for (const use of this.usesOf(value)) {
      use.places.touched ??= this.at;
      if (value.member && numberOf(value.range) === 0)
        addExtent(use, { ends: [constant(1)], isLoose: false, positive: [] });
      else use.isUntracked = true;
    }
  }

  private forgetPointers(state: State, target: Target): void {
    const old = state.cells.get(target)?.get(ANYWHERE)?.value;
    const value = old ? joinedValue(old, SOME_POINTER) : SOME_POINTER;
    state.setCell(target, ANYWHERE, { value, field: ANY_FIELD, isPointer: true });
  }

  /** Notes that the argument is passed to a callback's parameter at `position`. */
  passTo(callback: Use, position: number, { targets: [first, second] }: Value): void {
    const index = first?.isArgument && !second ? first.index : -1;
    callback.receives.set(position, (callback.receives.get(position) ?? index) === index ? index : -1);
  }
}

/** A pointer that is read as a number keeps its targets, so that it is not lost. */
const loosened = (value: Value): Value => (isPointer(value) ? value : SOME_NUMBER);

function addExtent(use: Use, extent: Extent): void {
  const covers = (wide: Extent, narrow: Extent) =>
    (narrow.isLoose || !wide.isLoose) &&
    wide.positive.every((name) => narrow.positive.includes(name) || narrow.ends.some((end) => end[name])) &&
    wide.ends.every((end) => narrow.ends.some((each) => isAtMost(each, end)));
  if (use.extents.some((each) => covers(each, extent))) return;
  use.extents.splice(0, use.extents.length, ...use.extents.filter((each) => !covers(extent, each)), extent);
}

function forgetNumbers(state: State, target: Target): void {
  const cells = [...(state.cells.get(target) ?? [])];
  const forgotten = cells.map(([offset, cell]): [number, Cell] => [
    offset,
    isPointer(cell.value) ? cell : { ...cell, value: cell.isPointer ? SOME_POINTER : SOME_NUMBER, isUnchanged: false },
  ]);
  if (cells.length > 0) state.cells.set(target, new Map(forgotten));
}

/** What was stored in such a field somewhere under the target's root, where no cell follows it. */
function linkedIn(state: State, target: Target, field: string): Value[] {
  const held: Target[] = [];
  for (const link of state.links.values()) {
    const isHere = link.holder.root === target.root && (link.holder.isInner || link.holder === target);
    if (isHere && (link.field === field || link.field === ANY_FIELD || field === ANY_FIELD)) held.push(link.held);
  }
  return held.length > 0 && target.root !== UNKNOWN ? [{ ...SOME_POINTER, targets: distinct(held) }] : [];
}
