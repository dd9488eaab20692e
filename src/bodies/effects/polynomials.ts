/**
 * Polynomials in a function's integers. A symbol is a letter and a number: `p1` is parameter 1, `d1` what that points
 * to on entry, `z1` its length as text, and `k1` how often loop 1 has run. Symbols are taken to be at least zero.
 */

/** From each product of symbols, such as `p1*p2` or the empty one, to its coefficient. */
export type Polynomial = Readonly<Record<string, number>>;

const MOST_TERMS = 8;
const MOST_FACTORS = 3;

export const constant = (value: number): Polynomial => (value === 0 ? {} : { "": value });
export const symbol = (name: string): Polynomial => ({ [name]: 1 });
export const factorsOf = (term: string): string[] => (term === "" ? [] : term.split("*"));

export function constantOf(polynomial: Polynomial | undefined): number | undefined {
  if (!polynomial) return undefined;
  for (const term in polynomial) if (term !== "") return undefined;
  return polynomial[""] ?? 0;
}

export function symbolsOf(polynomial: Polynomial): string[] {
  return [...new Set(Object.keys(polynomial).flatMap(factorsOf))];
}

export function plus(one: Polynomial, other: Polynomial, times = 1): Polynomial {
  const sum = { ...one };
  for (const term in other) {
    const coefficient = (sum[term] ?? 0) + times * (other[term] ?? 0);
    if (coefficient === 0) delete sum[term];
    else sum[term] = coefficient;
  }
  return sum;
}

export const minus = (one: Polynomial, other: Polynomial) => plus(one, other, -1);
export const scaled = (polynomial: Polynomial, factor: number) => plus({}, polynomial, factor);

/** Undefined if the product is too large to be an array's size. */
export function product(one: Polynomial, other: Polynomial): Polynomial | undefined {
  let sum: Polynomial = {};
  for (const left in one) {
    for (const right in other) {
      const factors = [...factorsOf(left), ...factorsOf(right)].sort();
      if (factors.length > MOST_FACTORS) return undefined;
      sum = plus(sum, { [factors.join("*")]: (one[left] ?? 0) * (other[right] ?? 0) });
    }
  }
  return Object.keys(sum).length > MOST_TERMS ? undefined : sum;
}

export function isNonNegative(polynomial: Polynomial): boolean {
  for (const term in polynomial) if ((polynomial[term] ?? 0) < 0) return false;
  return true;
}

export const isAtMost = (one: Polynomial, other: Polynomial) => one === other || isNonNegative(minus(other, one));
export const isSame = (one: Polynomial, other: Polynomial) => one === other || constantOf(minus(one, other)) === 0;

/** The polynomial as `slope * name + rest`. Undefined if `name` is squared. */
export function linearIn(polynomial: Polynomial, name: string): { slope: Polynomial; rest: Polynomial } | undefined {
  const [slope, rest]: [Record<string, number>, Record<string, number>] = [{}, {}];
  for (const [term, coefficient] of Object.entries(polynomial)) {
    const factors = factorsOf(term);
    const others = factors.filter((factor) => factor !== name);
    if (others.length < factors.length - 1) return undefined;
    (others.length < factors.length ? slope : rest)[others.join("*")] = coefficient;
  }
  return { slope, rest };
}

/** Replaces every symbol at once. */
export function substituted(
  polynomial: Polynomial,
  valueFor: (name: string, coefficient: number) => Polynomial | undefined,
): Polynomial | undefined {
  let sum: Polynomial = {};
  for (const [term, coefficient] of Object.entries(polynomial)) {
    let part: Polynomial | undefined = constant(coefficient);
    for (const factor of factorsOf(term)) {
      const value = valueFor(factor, coefficient);
      part = part && value && product(part, value);
    }
    if (!part) return undefined;
    sum = plus(sum, part);
  }
  return sum;
}

/** A bit for each parameter whose value the polynomial depends on. */
export function parametersOf(polynomial: Polynomial): number {
  return symbolsOf(polynomial).reduce(
    (mask, name) => (/^[pd]/.test(name) ? mask | bitOf(Number(name.slice(1))) : mask),
    0,
  );
}

/** Only this many parameters are followed, since sets of them are bit masks. */
export const MOST_PARAMETERS = 30;
export const bitOf = (index: number) => 1 << index;

export function indexesIn(mask: number): number[] {
  const indexes: number[] = [];
  for (let index = 0; mask >>> index && index < MOST_PARAMETERS; index++) if (mask & bitOf(index)) indexes.push(index);
  return indexes;
}
