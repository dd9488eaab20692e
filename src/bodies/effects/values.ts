/** What is known of one value: a number, a pointer, or a struct as the pointers that it holds. */
import { ANY, joinedRange, just, numberOf, type Range, ZERO } from "./ranges.js";
import { type Target, UNKNOWN } from "./targets.js";

export interface Value {
  /** Empty for a number. */
  readonly targets: readonly Target[];
  /** A number's value, or a pointer's distance in bytes from the start of its target. */
  readonly range: Range;
  /** The pointer leads into a field of the struct at `range`. */
  readonly member?: { readonly field: string; readonly offset: Range } | undefined;
  readonly mayBeNull?: boolean | undefined;
  /** The parameters, and `FROM_FIELD`, whose NULL would arrive here untested. */
  readonly nullOf?: number | undefined;
  /** The value was read from this parameter's memory, so a test of it may be the search for a terminator. */
  readonly elementOf?: number | undefined;
  /** The value was read from the reference count of these. */
  readonly countOf?: readonly Target[] | undefined;
}

export const FROM_FIELD = 1 << 30;
const MOST_TARGETS = 96;

export const numeric = (range: Range): Value => ({ targets: [], range });
export const NULL = numeric(ZERO);
export const SOME_NUMBER = numeric(ANY);
export const literal = (value: number) => numeric(just(value));

export const pointerTo = (...targets: Target[]): Value => ({ targets, range: ZERO });
export const SOME_POINTER: Value = { targets: [UNKNOWN], range: ZERO, mayBeNull: true };

export const isPointer = ({ targets }: Value) => targets.length > 0;
export const isNull = (value: Value) => !isPointer(value) && numberOf(value.range) === 0;

/** Whether a pointer leads to the start of its target. A struct's first member counts as the struct. */
export function isWhole({ range, member }: Value): boolean {
  return numberOf(range) === 0 && (!member || numberOf(member.offset) === 0);
}

export function distinct(targets: readonly Target[]): Target[] {
  return targets.length < 2 ? [...targets] : [...new Set(targets)];
}

/** Thrown where a function is too involved to follow. It then counts as having no body. */
export class TooComplex extends Error {}

/** Gives `one` itself if that covers `other`. */
export function joinedValue(one: Value, other: Value, widens = false): Value {
  if (one === other) return one;
  if (isPointer(one) !== isPointer(other)) {
    const [pointer, number] = isPointer(one) ? [one, other] : [other, one];
    if (!isNull(number)) return joinedValue(pointer, SOME_POINTER, widens);
    const nullOf = (pointer.nullOf ?? 0) | (number.nullOf ?? 0);
    return pointer.mayBeNull && nullOf === (pointer.nullOf ?? 0) ? pointer : { ...pointer, mayBeNull: true, nullOf };
  }
  const added = other.targets.filter((target) => !one.targets.includes(target));
  if (one.targets.length + added.length > MOST_TARGETS) throw new TooComplex();
  const range = joinedRange(one.range, other.range, widens);
  const member = joinedMember(one, other, widens);
  const nullOf = (one.nullOf ?? 0) | (other.nullOf ?? 0);
  const mayBeNull = one.mayBeNull || other.mayBeNull;
  const isUnchanged = added.length === 0 && range === one.range && member === one.member;
  if (isUnchanged && nullOf === (one.nullOf ?? 0) && !mayBeNull === !one.mayBeNull) return one;
  const elementOf = one.elementOf ?? other.elementOf;
  return { targets: [...one.targets, ...added], range, member, mayBeNull, nullOf, elementOf };
}

function joinedMember({ member: one }: Value, { member: other }: Value, widens: boolean): Value["member"] {
  const first = one ?? other;
  if (!first || one === other) return one;
  const offset = joinedRange(one?.offset ?? ZERO, other?.offset ?? ZERO, widens);
  return one && offset === one.offset ? one : { field: first.field, offset };
}

export function joinedAll(values: readonly Value[]): Value | undefined {
  return values.length === 0 ? undefined : values.reduce((all, each) => joinedValue(all, each));
}
