/** What is known of a number. A pointer is a number too, and NULL is 0. */
export interface Range {
  readonly low: number;
  readonly high: number;
  /** Values between the two that it is not. */
  readonly except?: readonly number[] | undefined;
}

export const between = (low: number, high: number): Range => ({ low, high });
export const exactly = (value: number) => between(value, value);
export const atLeast = (low: number) => between(low, Number.POSITIVE_INFINITY);
export const atMost = (high: number) => between(Number.NEGATIVE_INFINITY, high);
export const ANY = atLeast(Number.NEGATIVE_INFINITY);
export const ZERO = exactly(0);
export const anyBut = (value: number): Range => ({ ...ANY, except: [value] });
export const NONZERO = anyBut(0);

export const isExactly = ({ low, high }: Range, value: number) => low === value && high === value;
export const allows = ({ low, high, except }: Range, value: number) =>
  low <= value && value <= high && !except?.includes(value);
export const rangeKey = ({ low, high, except }: Range) => (low === high ? `${low}` : `${low}:${high}:${except ?? ""}`);

/** Undefined if no value is in both. */
export function intersect(one: Range, other: Range): Range | undefined {
  if (other === ANY) return one;
  let [low, high] = [Math.max(one.low, other.low), Math.min(one.high, other.high)];
  const excluded = [...new Set([...(one.except ?? []), ...(other.except ?? [])])].sort((a, b) => a - b);
  for (const value of excluded) if (value === low) low++;
  for (const value of excluded.toReversed()) if (value === high) high--;
  const except = excluded.filter((value) => low < value && value < high);
  return low > high ? undefined : { low, high, except: except.length > 0 ? except : undefined };
}

/** A range that holds both. */
export function hull(one: Range, other: Range): Range {
  const [low, high] = [Math.min(one.low, other.low), Math.max(one.high, other.high)];
  const candidates = new Set([0, ...(one.except ?? []), ...(other.except ?? [])]);
  const except = [...candidates].filter(
    (each) => low < each && each < high && !allows(one, each) && !allows(other, each),
  );
  return { low, high, except: except.length > 0 ? except : undefined };
}
