/** What is known of an integer: bounds that are polynomials. */
import {
  constant,
  constantOf,
  isAtMost,
  isNonNegative,
  isSame,
  minus,
  type Polynomial,
  parametersOf,
  plus,
  product,
  scaled,
} from "./polynomials.js";

export interface Range {
  readonly lo: Polynomial | undefined;
  /** Each is an upper bound: `n < room ? n : room` has two. */
  readonly his: readonly Polynomial[];
  /** The parameters that the value depends on, even where no bound shows it. */
  readonly from: number;
  /** The value may never reach its upper bounds. */
  readonly isLoose: boolean;
}

const MOST_BOUNDS = 2;

export function exactly(value: Polynomial): Range {
  return { lo: value, his: [value], from: parametersOf(value), isLoose: false };
}

export const ZERO = exactly(constant(0));
export const just = (value: number): Range => (value === 0 ? ZERO : exactly(constant(value)));
export const unbounded = (from = 0): Range => ({ lo: undefined, his: [], from, isLoose: true });
export const ANY = unbounded();

export function exactOf({ lo, his: [hi] }: Range): Polynomial | undefined {
  return lo && hi && isSame(lo, hi) ? lo : undefined;
}

export function numberOf(range: Range): number | undefined {
  const value = constantOf(range.lo);
  return value !== undefined && value === constantOf(range.his[0]) ? value : undefined;
}

function pairs(one: Range, other: Range, combine: (a: Polynomial, b: Polynomial) => Polynomial | undefined) {
  const combined = one.his.flatMap((a) => other.his.map((b) => combine(a, b)));
  return combined.filter((bound) => bound !== undefined).slice(0, MOST_BOUNDS);
}

const traits = (one: Range, other: Range) => ({ from: one.from | other.from, isLoose: one.isLoose || other.isLoose });

export function sum(one: Range, other: Range): Range {
  if (other === ZERO || one === ZERO) return one === ZERO ? other : one;
  return { lo: one.lo && other.lo && plus(one.lo, other.lo), his: pairs(one, other, plus), ...traits(one, other) };
}

export function times(range: Range, factor: number): Range {
  if (factor === 0 || range === ZERO) return ZERO;
  const [lo, his] = [range.lo && scaled(range.lo, factor), range.his.map((hi) => scaled(hi, factor))];
  return factor > 0 ? { ...range, lo, his } : { ...range, lo: his[0], his: lo ? [lo] : [] };
}

export const difference = (one: Range, other: Range) => sum(one, times(other, -1));

function multiplied(one: Range, other: Range): Range {
  const [left, right] = [numberOf(one), numberOf(other)];
  if (left !== undefined) return times(other, left);
  if (right !== undefined) return times(one, right);
  const isMonotonic = [one, other].every((each) => exactOf(each) || (each.lo && isNonNegative(each.lo)));
  if (!isMonotonic || !one.lo || !other.lo) return unbounded(one.from | other.from);
  return { lo: product(one.lo, other.lo), his: pairs(one, other, product), ...traits(one, other) };
}

/** Rounding down leaves the upper bounds valid, but loose. */
function divided(range: Range, divisor: number): Range {
  const lo = range.lo && isNonNegative(range.lo) ? constant(0) : undefined;
  return { ...times(range, 1 / divisor), lo, isLoose: true };
}

const FOLDERS: Readonly<Record<string, (left: bigint, right: bigint) => bigint | undefined>> = {
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "/": (left, right) => (right === 0n ? undefined : left / right),
  "%": (left, right) => (right === 0n ? undefined : left % right),
  ">>": (left, right) => (right >= 0n && right < 64n ? left >> right : undefined),
};

export function arithmetic(operator: string, left: Range, right: Range): Range {
  const [one, other] = [numberOf(left), numberOf(right)];
  if (Number.isSafeInteger(one) && Number.isSafeInteger(other)) {
    const folded = FOLDERS[operator]?.(BigInt(one ?? 0), BigInt(other ?? 0));
    if (folded !== undefined) return just(Number(folded));
  }
  const isShift = other !== undefined && other >= 0 && other < 32;
  if (operator === "+") return sum(left, right);
  if (operator === "-") return difference(left, right);
  if (operator === "*") return multiplied(left, right);
  if (operator === "<<" && isShift) return times(left, 2 ** other);
  if (operator === ">>" && isShift) return divided(left, 2 ** other);
  if (operator === "/" && other !== undefined && other > 0) return divided(left, other);
  const mask = operator === "&" ? (other ?? one) : undefined;
  if (mask !== undefined && mask >= 0) return { lo: constant(0), his: [constant(mask)], from: 0, isLoose: true };
  // A hash that is reduced by a table's own size or mask no longer depends on what was hashed.
  if (operator === "&" && right.from === 0 && other === undefined) return { ...ANY, lo: constant(0) };
  if (operator === "%")
    return { ...right, lo: constant(0), his: right.his.map((hi) => plus(hi, constant(-1))), isLoose: true };
  return unbounded(left.from | right.from);
}

/** The bounds that hold for both lists. */
export function commonBounds(one: readonly Polynomial[], other: readonly Polynomial[]): Polynomial[] {
  const covers = (bound: Polynomial, list: readonly Polynomial[]) => list.some((each) => isAtMost(each, bound));
  const own = one.filter((bound) => covers(bound, other));
  const more = other.filter((bound) => covers(bound, one) && !covers(bound, own));
  return [...own, ...more].slice(0, MOST_BOUNDS);
}

export function areSameBounds(one: readonly Polynomial[], other: readonly Polynomial[]): boolean {
  return one.length === other.length && one.every((bound) => other.some((each) => isSame(each, bound)));
}

/** Gives `one` itself if that covers `other`. With `widens`, a bound that would move is dropped, so that loops end. */
export function joinedRange(one: Range, other: Range, widens: boolean): Range {
  if (one === other) return one;
  const keepsLo = one.lo && other.lo && isAtMost(one.lo, other.lo);
  const lower = !widens && one.lo && other.lo && isAtMost(other.lo, one.lo) ? other.lo : undefined;
  const lo = keepsLo ? one.lo : lower;
  const common = commonBounds(one.his, other.his);
  const his = widens ? common.filter((bound) => one.his.includes(bound)) : common;
  const from = one.from | other.from;
  const isLoose = one.isLoose || other.isLoose || !areSameBounds(one.his, other.his);
  const isUnchanged = lo === one.lo && areSameBounds(his, one.his) && from === one.from && isLoose === one.isLoose;
  return isUnchanged ? one : { lo, his, from, isLoose };
}

/** The list with more upper bounds. One that a constant separates from another is the same bound, but tighter. */
export function withBounds(his: readonly Polynomial[], more: readonly Polynomial[]): Polynomial[] {
  const all = [...his];
  for (const bound of more) {
    const twin = all.findIndex((each) => constantOf(minus(each, bound)) !== undefined);
    if (twin < 0) all.push(bound);
    else if (isAtMost(bound, all[twin] ?? bound)) all[twin] = bound;
  }
  return all.slice(0, MOST_BOUNDS);
}
