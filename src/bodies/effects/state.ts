/** What holds at one point of a function, on the paths that a state stands for. */
import type { Variable } from "../syntax/tree.js";
import type { Polynomial } from "./polynomials.js";
import { areSameBounds, commonBounds } from "./ranges.js";
import { ANY_FIELD, type Target } from "./targets.js";
import { FROM_FIELD, joinedValue, SOME_NUMBER, SOME_POINTER, TooComplex, type Value } from "./values.js";

/**
 * How the function has changed the references to a target, as a set of possibilities. Freeing is one reference less,
 * and allocating one more. `Absent` means that there was no object to count: a NULL, or one that is never freed.
 */
export const Count = { Fewer: 1, Same: 2, OneMore: 4, More: 8, Absent: 16 } as const;

export function shiftedCount(counts: number, change: number): number {
  const [absent, present] = [counts & Count.Absent, counts & ~Count.Absent];
  if (change === 0) return counts;
  const moved = change > 0 ? ((present << 1) & 15) | (present & Count.More) : (present >> 1) | (present & Count.Fewer);
  return shiftedCount(absent | moved, change - Math.sign(change));
}

/** What is stored at one offset of a target. */
export interface Cell {
  readonly value: Value;
  readonly field: string;
  readonly isPointer: boolean;
  /** A test has only narrowed what was there on entry. */
  readonly isUnchanged?: boolean;
}

/** The offset of whatever was stored at an offset that is not known. */
export const ANYWHERE = -1;

/** A pointer to `held` was stored in `holder`. A link is never undone. */
export interface Link {
  readonly holder: Target;
  readonly field: string;
  readonly held: Target;
}

/** What a cell holds before the function stores anything there. */
export function initialValue(target: Target, offset: number, { field, isPointer }: Omit<Cell, "value">): Value {
  if (!isPointer) return SOME_NUMBER;
  if (target.kind === "local") return SOME_POINTER;
  const inner = target.inner(field, offset === ANYWHERE ? undefined : offset);
  return { ...SOME_POINTER, targets: [inner], nullOf: FROM_FIELD };
}

const MOST_LINKS = 400;

export class State {
  variables = new Map<Variable, Value>();
  /** By target and offset. The inner maps are shared between states, so they are replaced and never changed. */
  cells = new Map<Target, ReadonlyMap<number, Cell>>();
  private linksByKey = new Map<string, Link>();
  /** Another state has the same map of links, so it has to be copied before it is changed. */
  private sharesLinks = false;
  counts = new Map<Target, number>();
  /** By parameter: a bit for each of its first bytes that every path has written. */
  written = new Map<number, bigint>();
  /** The upper bounds of each loop's counter. */
  bounds = new Map<string, readonly Polynomial[]>();
  /** The least value of each symbol that is known to be above zero. */
  least = new Map<string, number>();
  /** The parameters that every path has compared with an upper limit, and with a lower one. */
  limitedAbove = 0;
  limitedBelow = 0;
  /** Every path has logged that a precondition fails. */
  hasComplained = false;

  get links(): ReadonlyMap<string, Link> {
    return this.linksByKey;
  }

  copy(): State {
    this.sharesLinks = true;
    const copy = Object.assign(new State(), this);
    copy.variables = new Map(this.variables);
    copy.cells = new Map(this.cells);
    copy.counts = new Map(this.counts);
    copy.written = new Map(this.written);
    copy.bounds = new Map(this.bounds);
    copy.least = new Map(this.least);
    return copy;
  }

  countOf(target: Target): number {
    return this.counts.get(target) ?? (target.kind === "fresh" && !target.isInner ? Count.Absent : Count.Same);
  }

  setCell(target: Target, offset: number, cell: Cell): void {
    this.cells.set(target, new Map(this.cells.get(target)).set(offset, cell));
  }

  link(holder: Target, field: string, held: Target): void {
    if (held.kind === "static" || held.kind === "function" || held.kind === "unknown") return;
    // Within one structure, which of its parts has the pointer does not matter, and there are many pairs.
    const own = holder.isInner && holder.root === held.root ? holder.root.inner(ANY_FIELD) : holder;
    this.addLink(`${own.id} ${field} ${held.id}`, { holder: own, field, held });
  }

  private addLink(key: string, link: Link): void {
    if (this.links.has(key)) return;
    if (this.links.size >= MOST_LINKS) throw new TooComplex();
    if (this.sharesLinks) this.linksByKey = new Map(this.links);
    this.sharesLinks = false;
    this.linksByKey.set(key, link);
  }

  /** Makes this state cover `other` too, and says whether that changed it. */
  absorb(other: State, widens: boolean): boolean {
    const changes = [
      this.absorbVariables(other, widens),
      this.absorbCells(other, widens),
      this.absorbLinks(other),
      this.absorbCounts(other),
      keepCommon(this.written, other.written, (one, two) => one & two),
      keepCommon(this.least, other.least, Math.min),
      keepCommon(this.bounds, other.bounds, (one, two) => {
        const common = commonBounds(one, two).filter((bound) => !widens || one.includes(bound));
        return areSameBounds(common, one) ? one : common;
      }),
      (this.limitedAbove & ~other.limitedAbove) !== 0 || (this.limitedBelow & ~other.limitedBelow) !== 0,
    ];
    this.hasComplained &&= other.hasComplained;
    this.limitedAbove &= other.limitedAbove;
    this.limitedBelow &= other.limitedBelow;
    return changes.includes(true);
  }

  private absorbVariables(other: State, widens: boolean): boolean {
    let isChanged = false;
    for (const [variable, value] of other.variables) {
      const own = this.variables.get(variable);
      const joined = own ? joinedValue(own, value, widens) : value;
      isChanged ||= joined !== own;
      this.variables.set(variable, joined);
    }
    return isChanged;
  }

  private absorbCells(other: State, widens: boolean): boolean {
    let isChanged = false;
    for (const target of new Set([...this.cells.keys(), ...other.cells.keys()])) {
      const [own, theirs] = [this.cells.get(target), other.cells.get(target)];
      if (own === theirs) continue;
      // A target that one path has not made, or not yet declared, says nothing about the other's cells.
      const isMade = (state: State, cells: unknown) =>
        target.kind === "fresh" ? state.counts.has(target) : target.kind !== "local" || cells !== undefined;
      const joined = new Map(own);
      for (const [offset, cell] of [...(own ?? []), ...(theirs ?? [])]) {
        const initial = offset === ANYWHERE ? cell.value : initialValue(target, offset, cell);
        const [mine, their] = [joined.get(offset), theirs?.get(offset)];
        const one = mine?.value ?? (isMade(this, own) ? initial : cell.value);
        const value = joinedValue(one, their?.value ?? (isMade(other, theirs) ? initial : one), widens);
        const isUnchanged = (mine?.isUnchanged ?? !mine) && (their?.isUnchanged ?? !their);
        if (mine && value === mine.value && isUnchanged === (mine.isUnchanged ?? false)) continue;
        joined.set(offset, { ...cell, value, isUnchanged });
        isChanged = true;
      }
      this.cells.set(target, joined);
    }
    return isChanged;
  }

  private absorbLinks(other: State): boolean {
    if (this.links === other.links) return false;
    const before = this.links.size;
    for (const [key, link] of other.links) this.addLink(key, link);
    return this.links.size > before;
  }

  private absorbCounts(other: State): boolean {
    let isChanged = false;
    for (const target of new Set([...this.counts.keys(), ...other.counts.keys()])) {
      const joined = this.countOf(target) | other.countOf(target);
      isChanged ||= joined !== this.countOf(target);
      this.counts.set(target, joined);
    }
    return isChanged;
  }
}

/** Keeps only what both maps know. Says whether `own` has changed. */
function keepCommon<Key, T>(own: Map<Key, T>, other: ReadonlyMap<Key, T>, join: (one: T, two: T) => T): boolean {
  let isChanged = false;
  for (const [key, value] of own) {
    const theirs = other.get(key);
    const joined = theirs === undefined ? undefined : join(value, theirs);
    isChanged ||= joined !== value;
    if (joined === undefined) own.delete(key);
    else own.set(key, joined);
  }
  return isChanged;
}
