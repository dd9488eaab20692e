/** Splits a state by a condition. */

import { isComparison } from "../../bodies/flow/lower.js";
import { type Expr, number, type Spot } from "../../bodies/syntax/tree.js";
import { typeOf } from "../../bodies/syntax/walk.js";
import { describe } from "../api/objects.js";
import { anyBut, atLeast, atMost, intersect, isExactly, type Range, rangeKey } from "../api/range.js";
import { evaluate } from "./evaluate.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { letGo } from "./ownership.js";
import type { Failure, State } from "./state.js";
import { touch } from "./uses.js";
import type { Value } from "./values.js";

const OPPOSITE: Record<string, string> = { "==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">" };
const MIRRORED: Record<string, string> = { "==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<=" };

/** The states in which it is true and false; undefined for one that cannot happen. */
export function branch(context: FunctionAnalysis, state: State, test: Expr, at: Spot): (State | undefined)[] {
  const isCompared = test.kind === "binary" && isComparison(test.operator);
  const { operator, left, right } = isCompared ? test : { operator: "!=", left: test, right: number(0) };
  const [one, other] = [evaluate(context, state, left), evaluate(context, state, right)];
  if (context.isProbe && state.facts(one).source === "garbage") touch(context, state, one, { at, what: "this test" });
  if (state.isOver) return [];
  const { failure } = state;
  const isNoticing =
    failure !== undefined &&
    !failure.isNoticed &&
    (notices(state, failure, one, operator, other) ||
      (operator.endsWith("=") && notices(state, failure, other, operator, one)));
  if (isNoticing) state.failure = { ...failure, isNoticed: true };

  const isInexact = [left, right].some((side) => typeOf(side)?.kind === "floating") && !operator.endsWith("=");
  const sides = [state.fork(), state].map((side, index) => {
    const relation = index === 0 ? operator : (OPPOSITE[operator] ?? operator);
    return (isInexact && !isKnown(side, one, other)) || assume(side, relation, one, other) ? side : undefined;
  });
  const isTurn = sides.every(Boolean) || isNoticing;
  const isPlain = (value: Value) =>
    value.isConstant ||
    value.address ||
    context.parameters.includes(value) ||
    (state.facts(value).origin && !state.facts(value).isVague);
  const isGuess = sides.every(Boolean) && !(isPlain(one) && isPlain(other));
  for (const [index, side] of sides.entries()) {
    if (side && isTurn) side.guesses = isGuess ? "last" : side.guesses === "none" ? "none" : "earlier";
    if (isTurn && !/^ferrule_/.test(describe(left))) side?.note(at, () => turnText(test, index === 0));
  }
  return sides;
}

/** `if (PyList_Size(list))` tests the result, but not for failure. */
function notices(state: State, failure: Failure, tested: Value, operator: string, against: Value): boolean {
  if (failure.value !== tested || !against.isConstant) return false;
  const failed = state.facts(tested).range.low;
  return failure.isStatus || failed >= 0 || !/^[=!]=$/.test(operator) || state.facts(against).range.low !== 0;
}

const isKnown = (state: State, ...values: Value[]) =>
  values.every((value) => state.facts(value).range.low === state.facts(value).range.high);

function turnText(test: Expr, isTrue: boolean): string {
  const isPointer = test.kind !== "binary" && typeOf(test)?.kind === "pointer";
  const isNullTest =
    test.kind === "binary" &&
    /[=!]=/.test(test.operator) &&
    typeOf(test.left)?.kind === "pointer" &&
    describe(test.right) === "0";
  if (isPointer) return `\`${describe(test)}\` is ${isTrue ? "not " : ""}NULL`;
  if (isNullTest) return `\`${describe(test.left)}\` is ${isTrue === (test.operator === "==") ? "" : "not "}NULL`;
  return `\`${describe(test)}\` is ${isTrue}`;
}

/** False if it cannot hold. */
function assume(state: State, operator: string, left: Value, right: Value): boolean {
  const isPointerConstant = left === state.universe.somePointer();
  if (left === right && !isPointerConstant) return operator === "==" || operator === "<=" || operator === ">=";
  const [one, other] = [state.facts(left).range, state.facts(right).range];
  // A marker that a result is compared with is not NULL, even where its declaration is missing.
  const isMarker = !right.isConstant && other.low !== other.high && state.facts(right).source !== "parameter";
  if (left === state.failure?.value && isExactly(one, 0) && isMarker && /^[=!]=$/.test(operator))
    return operator === "!=";
  // Casts are not followed, so `(size_t)-1` may be on one side as -1 and on the other as SIZE_MAX.
  const isWrapped = (a: Range, b: Range) =>
    isExactly(a, -1) && b.low === b.high && (b.low === 2 ** 32 - 1 || b.low >= 2 ** 63);
  if (isWrapped(one, other) || isWrapped(other, one)) return operator !== "!=";
  if (operator === "==" || operator === "!=") {
    if (isExactly(other, -1) && one.low === 0 && one.high > 2 ** 32 && !state.facts(left).origin) return true;
  }
  if (!narrow(state, left, limit(operator, other)) || !narrow(state, right, limit(MIRRORED[operator] ?? operator, one)))
    return false;
  if (left.isConstant || right.isConstant) return true;
  if (operator === "==" && (state.facts(left).resource === "object" || state.facts(right).resource === "object")) {
    if (!remember(state, operator, left, right)) return false;
    return isExactly(state.facts(left).range, 0) || unify(state, left, right);
  }
  return remember(state, operator, left, right);
}

function limit(operator: string, other: Range): Range | undefined {
  if (operator === "==") return other;
  if (operator === "!=") return other.low === other.high ? anyBut(other.low) : undefined;
  // A bound that came from another variable is kept only by its sign, or two counters would push each other on.
  const isExact = other.low === other.high;
  const strict = operator.length === 1 ? 1 : 0;
  if (operator.startsWith(">"))
    return atLeast(
      isExact ? other.low + strict : other.low >= 0 ? Math.min(other.low + strict, 1) : Number.NEGATIVE_INFINITY,
    );
  return isExact || other.high <= 0 ? atMost(isExact ? other.high - strict : -strict) : undefined;
}

/** False if the value cannot be in that range. */
export function narrow(state: State, value: Value, range: Range | undefined): boolean {
  const facts = state.facts(value);
  const narrowed = range && intersect(facts.range, range);
  if (!narrowed) return range === undefined;
  // A failure that only the caller's test suggests has probably set an exception, if it can happen at all.
  if (facts.isVague && (facts.resource ? isExactly(narrowed, 0) : rangeKey(narrowed) !== rangeKey(facts.range)))
    state.doubtException();
  if (isExactly(narrowed, 0) && !isExactly(facts.range, 0)) {
    // What made it NULL was not seen, and may have set an exception.
    if (facts.resource && facts.source === "unknown") state.doubtException();
    state.update(value, { range: narrowed, owned: 0, origin: facts.nullable, nullable: facts.nullable });
  } else if (narrowed !== facts.range) state.update(value, { range: narrowed });
  return true;
}

/** Keeps the answer, for when the same two values are compared again. */
function remember(state: State, operator: string, left: Value, right: Value): boolean {
  const { universe } = state;
  const isEquality = operator === "==" || operator === "!=";
  const isSwapped = isEquality ? left.id > right.id : operator === ">" || operator === "<=";
  const memo = universe.memo(isEquality ? "==" : "<", isSwapped ? [right, left] : [left, right]);
  const answer = universe.constant(operator === "==" || operator === "<" || operator === ">" ? 1 : 0);
  if ((state.cells.get(memo) ?? answer) !== answer) return false;
  state.cells.set(memo, answer);
  return true;
}

/** Two names turn out to be one object, so their references are counted together. */
function unify(state: State, left: Value, right: Value): boolean {
  const [one, other] = [state.facts(left), state.facts(right)];
  if (one.isFresh || other.isFresh || (left.address && right.address)) return false;
  const [kept, merged] =
    right.address || (!left.address && other.source === "parameter") ? [right, left] : [left, right];
  const [keptFacts, mergedFacts] = [state.facts(kept), state.facts(merged)];
  const isCountable = (source: string) => source === "new" || source === "borrowed" || source === "static";
  if (!isCountable(one.source) || !isCountable(other.source) || one.freed || other.freed) {
    if (!kept.address || mergedFacts.source !== "new") {
      // Either name may be used to take or release the reference.
      letGo(state, left);
      letGo(state, right);
    }
    return true;
  }
  // A loop could add to the count without end.
  const hasEscaped = one.hasEscaped || other.hasEscaped || Math.abs(one.owned + other.owned) > 2;
  const story =
    mergedFacts.owned !== 0 ? { origin: mergedFacts.origin, name: mergedFacts.name, debt: mergedFacts.debt } : {};
  state.update(kept, {
    ...story,
    owned: hasEscaped ? 0 : keptFacts.owned + mergedFacts.owned,
    hasEscaped,
    isKept: true,
  });
  state.update(merged, { owned: 0, hasEscaped: true });
  for (const [place, value] of state.cells) if (value === merged) state.cells.set(place, kept);
  return true;
}
