/** Removes loop counters from a range, by the bounds that the loops' tests have given them. */
import {
  constant,
  constantOf,
  isNonNegative,
  linearIn,
  type Polynomial,
  parametersOf,
  plus,
  product,
  scaled,
  substituted,
  symbol,
  symbolsOf,
} from "./polynomials.js";
import { type Range, sum } from "./ranges.js";
import type { State } from "./state.js";

export const isCounter = (name: string) => name.startsWith("k");

/** The innermost loop has the highest number, and its bound may depend on the others. */
export function innermostCounter(polynomial: Polynomial): string | undefined {
  return symbolsOf(polynomial)
    .filter(isCounter)
    .sort((a, b) => Number(b.slice(1)) - Number(a.slice(1)))[0];
}

/** Upper bounds of the polynomial that mention no loop counter. */
export function highest(state: State, polynomial: Polynomial, depth = 0): Polynomial[] {
  const counter = innermostCounter(polynomial);
  if (counter === undefined) return [polynomial];
  const line = depth < 6 ? linearIn(polynomial, counter) : undefined;
  if (!line) return [];
  const isFalling = isNonNegative(scaled(line.slope, -1));
  if (!isFalling && !isNonNegative(line.slope)) return [];
  const counts = isFalling ? [constant(state.least.get(counter) ?? 0)] : (state.bounds.get(counter) ?? []);
  return counts
    .flatMap((count) => {
      const growth = product(line.slope, count);
      return growth ? highest(state, plus(line.rest, growth), depth + 1) : [];
    })
    .slice(0, 2);
}

/** Whether the polynomial is at least zero, given the least value of each symbol. */
export function isNeverNegative(state: State, polynomial: Polynomial | undefined): boolean {
  if (!polynomial) return false;
  const raised = (name: string) => plus(symbol(name), constant(state.least.get(name) ?? 0));
  return highest(state, scaled(polynomial, -1)).some((bound) =>
    isNonNegative(substituted(scaled(bound, -1), raised) ?? constant(-1)),
  );
}

/** Where an access of `size` bytes at `start` can end, and whether it starts inside its array. */
export function reach(state: State, start: Range, size: Range) {
  const end = sum(start, size);
  // A loop that takes several elements at a time may stop short of its bound.
  const hasWideSteps = end.his.flatMap(symbolsOf).some((name) => state.bounds.get(name)?.some(isFractional));
  return {
    ends: end.his.flatMap((hi) => highest(state, hi)).slice(0, 2),
    isLoose: end.isLoose || hasWideSteps,
    startsInside: isNeverNegative(state, start.lo),
  };
}

const isFractional = (bound: Polynomial) => Object.values(bound).some((each) => !Number.isInteger(each));

export function hasConstantEnd(state: State, { his }: Range): boolean {
  return his.some((hi) => highest(state, hi).some((end) => constantOf(end) !== undefined));
}

/** The parameters that decide how large the value gets, unless a constant bounds it anyway. */
export function unlimitedIn(state: State, range: Range): number {
  const ends = range.his.flatMap((hi) => highest(state, hi));
  if (ends.some((end) => constantOf(end) !== undefined) && isNeverNegative(state, range.lo)) return 0;
  return ends.slice(0, 1).reduce((mask, end) => mask | parametersOf(end), range.from);
}
