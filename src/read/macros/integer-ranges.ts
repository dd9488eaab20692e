/**
 * Decides whether an operation gives the same number whichever integer type a macro's argument has. `(x) & 0xff` does.
 * `(x) + 1` does not, since it wraps at a limit that depends on the type.
 */

/** What is known of an integer operand. */
export interface Range {
  readonly low: bigint;
  readonly high: bigint;
  /** The greatest value of the narrowest type that it may have, once promoted. */
  readonly limit: bigint;
  readonly mayBeUnsigned: boolean;
}

const INT_MAX = 2n ** 31n - 1n;

/** An argument as Python passes it, which a C caller might have given any integer type. */
export const ANY_INTEGER: Range = { low: -(2n ** 63n), high: 2n ** 63n - 1n, limit: INT_MAX, mayBeUnsigned: true };

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function rangeOfType(bits: number, isUnsigned: boolean): Range {
  const high = 2n ** BigInt(isUnsigned ? bits : bits - 1) - 1n;
  const low = isUnsigned ? 0n : -high - 1n;
  return { low, high, limit: greatest(high, INT_MAX), mayBeUnsigned: isUnsigned && high > INT_MAX };
}

/** C turns a negative operand into a large one if the other is unsigned. */
export function mayChangeSign(left: Range, right: Range): boolean {
  return (left.low < 0n && right.mayBeUnsigned) || (right.low < 0n && left.mayBeUnsigned);
}

function shifted(operator: string, left: Range, count: Range): Range | undefined {
  const isKnown = count.low >= 0n && count.high < 64n;
  if (operator === ">>")
    return { ...left, low: least(left.low, 0n), high: greatest(left.high, 0n) >> (isKnown ? count.low : 0n) };
  const fits = isKnown && left.low >= 0n && left.high << count.high <= left.limit;
  return fits ? { ...left, high: left.high << count.high } : undefined;
}

/** The result's range; undefined if the result depends on the types. The operator `:` chooses either operand. */
export function combine(operator: string, left: Range, right: Range): Range | undefined {
  if (operator === "<<" || operator === ">>") return shifted(operator, left, right);
  const limit = greatest(left.limit, right.limit);
  const between = (low: bigint, high: bigint): Range => ({ low, high, limit, mayBeUnsigned: true });
  const fitting = (low: bigint, high: bigint) => (low >= 0n && high <= limit ? between(low, high) : undefined);
  const highest = greatest(greatest(left.high, right.high), 0n);
  if (operator === "&") {
    const masks = [left, right].filter(({ low }) => low >= 0n).map(({ high }) => high);
    return masks.length > 0 ? between(0n, masks.reduce(least)) : between(ANY_INTEGER.low, highest);
  }
  if (mayChangeSign(left, right)) return undefined;
  const isNatural = left.low >= 0n && right.low >= 0n;
  switch (operator) {
    case ":":
      return between(least(left.low, right.low), highest);
    case "|":
    case "^":
      return between(isNatural ? 0n : ANY_INTEGER.low, 2n ** BigInt(highest.toString(2).length) - 1n);
    case "/":
      return right.low > 0n ? between(least(left.low, 0n), greatest(left.high, 0n) / right.low) : undefined;
    case "%":
      return right.low > 0n ? between(left.low < 0n ? -right.high : 0n, right.high - 1n) : undefined;
    case "+":
      return isNatural ? fitting(left.low + right.low, left.high + right.high) : undefined;
    case "-":
      return isNatural ? fitting(left.low - right.high, left.high - right.low) : undefined;
    case "*":
      return isNatural ? fitting(left.low * right.low, left.high * right.high) : undefined;
    default:
      return undefined;
  }
}
