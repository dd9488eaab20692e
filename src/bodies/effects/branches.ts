/** What each side of a test shows. */
import type { Block } from "../flow/graph.js";
import { type Expr, number } from "../syntax/tree.js";
import { eachPart } from "../syntax/walk.js";
import type { Evaluator } from "./evaluate.js";
import { innermostCounter, isCounter } from "./limits.js";
import { constant, constantOf, indexesIn, linearIn, plus, scaled, symbolsOf } from "./polynomials.js";
import { difference, exactOf, just, numberOf, type Range, sum, withBounds } from "./ranges.js";
import { Count, type State } from "./state.js";
import type { NullUse } from "./summary.js";
import { FROM_FIELD, isNull, isPointer, NULL, numeric, type Value } from "./values.js";

const NEGATIONS: Readonly<Record<string, string>> = {
  "==": "!=",
  "!=": "==",
  "<": ">=",
  ">=": "<",
  ">": "<=",
  "<=": ">",
};

interface Operand {
  readonly expr: Expr;
  readonly value: Value;
}

/** Changes `state` to what holds if the test gives `outcome` and leads to `next`. False if it cannot give that. */
export function assume(evaluator: Evaluator, state: State, test: Expr, outcome: boolean, next: Block): boolean {
  const isCompared = test.kind === "binary" && test.operator in NEGATIONS;
  const [written, ...sides] = isCompared ? [test.operator, test.left, test.right] : ["!=", test, number(0)];
  const operator = outcome ? written : NEGATIONS[written];
  const [left, right] = sides.map((expr): Operand => ({ expr, value: evaluator.value(state, expr) }));
  if (!left || !right) return true;
  const [subject, other] = isNull(left.value) && !isNull(right.value) ? [right, left] : [left, right];
  const isEquality = operator === "==" || operator === "!=";
  noteTest(evaluator, state, subject.value, other.value, next);
  if (straightPath(next).end === "abort") noteAsserted(evaluator, state, test);
  if (isEquality && isNull(other.value) && (isPointer(subject.value) || subject.value.nullOf))
    return operator === "==" ? assumeNull(evaluator, state, subject, next) : assumeNonNull(evaluator, state, subject);
  if (isPointer(left.value) || isPointer(right.value)) {
    const [one, two] = [left.value.targets, right.value.targets];
    if (one.length !== 1 || two.length !== 1 || one[0] !== two[0] || left.value.member || right.value.member)
      return true;
  }
  switch (operator) {
    case "==":
      return assumeEqual(evaluator, state, subject, other);
    case "!=":
      return assumeDifferent(state, left.value.range, right.value.range);
    case "<":
    case "<=":
      return assumeAtMost(evaluator, state, left, right, operator === "<" ? 1 : 0);
    default:
      return assumeAtMost(evaluator, state, right, left, operator === ">" ? 1 : 0);
  }
}

function noteTest({ memory }: Evaluator, state: State, subject: Value, other: Value, next: Block): void {
  const { uses } = memory.summary;
  const from = isPointer(subject) ? (subject.nullOf ?? 0) : subject.range.from | other.range.from;
  // A length decides how often a loop runs, which the polynomials already say.
  const isAgainstConstant = numberOf(other.range) !== undefined;
  for (const index of isAgainstConstant ? indexesIn(from) : []) Object.assign(uses[index] ?? {}, { isDecisive: true });
  if (isNull(other)) Object.assign(uses[subject.elementOf ?? -1] ?? {}, { seeksZero: true, testsElements: true });
  if (!isPointer(subject) && straightPath(next).end === "abort") memory.summary.fatal |= from;
  if (subject.countOf && isAgainstConstant && straightPath(next).calls.length === 0)
    noteUncounted(state, subject, next);
}

/** An assertion about an argument that the function has not yet changed is a rule for the order of calls. */
function noteAsserted({ memory }: Evaluator, state: State, test: Expr): void {
  eachPart(test, (part) => {
    if (part.kind !== "field") return;
    eachPart(part, (base) => {
      for (const target of (base.kind === "local" && state.variables.get(base.variable)?.targets) || [])
        if (!state.written.get(target.index))
          for (const use of memory.usesOf({ targets: [target] })) use.isAsserted = true;
    });
  });
}

/** An object whose count has a special value, and is then left alone, is never freed. */
function noteUncounted(state: State, { countOf = [] }: Value, next: Block): void {
  if (straightPath(next).changesMemory || straightPath(next).end !== "return") return;
  for (const target of countOf) if (state.countOf(target) === Count.Same) state.counts.set(target, Count.Absent);
}

function assumeNull(evaluator: Evaluator, state: State, { expr, value }: Operand, next: Block): boolean {
  if (isPointer(value) && !value.mayBeNull) return false;
  const { memory } = evaluator;
  for (const index of indexesIn(value.nullOf ?? 0)) memory.summary.uses[index]?.useOfNull(nullUseOn(next));
  for (const { details, root } of value.targets) {
    if (!details.field) continue;
    memory.surroundings.testedFields.add(details.field);
    if (root.isArgument) memory.summary.uses[root.index]?.testedFields.add(details.field);
  }
  const [only, other] = value.targets;
  // An allocation that failed has made nothing, whichever of several it was.
  for (const target of value.targets)
    if (
      target.kind === "fresh"
        ? !other
        : only === target && !other && (!target.isInner || target.details.offset !== undefined)
    )
      state.counts.set(target, Count.Absent);
  const nothing = { ...NULL, nullOf: (value.nullOf ?? 0) & ~FROM_FIELD };
  narrowAll(evaluator, state, { expr, value }, () => nothing);
  return true;
}

function assumeNonNull(evaluator: Evaluator, state: State, operand: Operand): boolean {
  narrowAll(evaluator, state, operand, (value) => ({ ...value, mayBeNull: false, nullOf: 0 }));
  return isPointer(operand.value);
}

/** Narrows the operand, and every variable that holds the same argument. */
function narrowAll(
  evaluator: Evaluator,
  state: State,
  { expr, value }: Operand,
  change: (value: Value) => Value,
): void {
  evaluator.narrow(state, expr, change(value));
  const [only, other] = value.targets;
  if (!only?.isArgument || other) return;
  for (const [variable, held] of state.variables)
    if (held.targets.length === 1 && held.targets[0] === only && held.nullOf)
      state.variables.set(variable, change(held));
}

function assumeEqual(evaluator: Evaluator, state: State, subject: Operand, other: Operand): boolean {
  const gap = difference(subject.value.range, other.value.range);
  const [lo, hi] = [constantOf(gap.lo), constantOf(gap.his[0])];
  if (isPointer(subject.value)) return true;
  if (isCertain(subject, other) && ((lo ?? 0) > 0 || (hi ?? 0) < 0)) return false;
  if (numberOf(other.value.range) === undefined) return true;
  state.limitedAbove |= subject.value.range.from;
  state.limitedBelow |= subject.value.range.from;
  // A length keeps its symbol, since the accesses under this test are still within it.
  if (subject.value.range.from === 0) evaluator.narrow(state, subject.expr, other.value);
  return true;
}

/** Casts are not in the tree, so only what no conversion can change may rule a branch out. */
function isCertain(...operands: readonly Operand[]): boolean {
  const isSmall = (bound: number | undefined) => bound !== undefined && Math.abs(bound) < 128;
  const ranges = operands.map(({ value }) => value.range);
  const isKnown = ranges.every(({ lo, his }) => isSmall(constantOf(lo)) && isSmall(constantOf(his[0])));
  return isKnown || ranges.every((range) => (numberOf(range) ?? -1) >= 0);
}

/** A counter that moves by one stops at the value which it is compared with, so `!=` bounds it as `<` does. */
function assumeDifferent(state: State, left: Range, right: Range): boolean {
  const gap = exactOf(difference(left, right));
  if (!gap) return true;
  if (constantOf(gap) !== undefined) return constantOf(gap) !== 0;
  const counter = innermostCounter(gap);
  const line = counter === undefined ? undefined : linearIn(gap, counter);
  const slope = constantOf(line?.slope);
  if (counter && line && slope) {
    const excluded = scaled(line.rest, -1 / slope);
    if (constantOf(excluded) === 0) state.least.set(counter, 1);
    else if (constantOf(excluded) === undefined || !state.bounds.has(counter))
      state.bounds.set(counter, withBounds(state.bounds.get(counter) ?? [], [plus(excluded, constant(-1))]));
  }
  const [name, more] = Object.keys(gap);
  if (name && !more && !isCounter(name) && !name.includes("*"))
    state.least.set(name, Math.max(1, state.least.get(name) ?? 0));
  return true;
}

/** Assumes `small + margin <= large`. */
function assumeAtMost(evaluator: Evaluator, state: State, small: Operand, large: Operand, margin: number): boolean {
  const [low, high] = [small.value.range, large.value.range];
  // A guard against overflow bounds nothing that a caller could pass.
  if ((numberOf(high) ?? 0) >= 2 ** 31 - 1) return true;
  const room = difference(sum(high, just(-margin)), low);
  const isNatural = [low, high].every(({ lo }) => (constantOf(lo) ?? -1) >= 0);
  if (
    isCertain(small, large) &&
    (isNatural || numberOf(high) === 0 || numberOf(low) === 0) &&
    (constantOf(room.his[0]) ?? 0) < 0
  )
    return false;
  state.limitedAbove |= low.from & ~high.from;
  if ((constantOf(low.lo) ?? -1) + margin >= 0) state.limitedBelow |= high.from;
  for (const slack of room.his) limitSymbol(state, slack);
  const his = sum(high, just(-margin)).his;
  const isCounting = low.his.some((hi) => innermostCounter(hi) !== undefined);
  // A constant stays as it is: it is no less exact for being under a limit.
  if (his.length > 0 && numberOf(low) === undefined && !(isCounting && exactOf(low))) {
    const range = { ...low, his: withBounds(low.his, his), isLoose: low.isLoose || low.his.length === 0 };
    evaluator.narrow(state, small.expr, { ...small.value, range });
  }
  if (low.lo && !high.lo && !isPointer(large.value))
    evaluator.narrow(state, large.expr, numeric({ ...high, lo: plus(low.lo, constant(margin)) }));
  return true;
}

/** `slack` is known to be at least zero. That bounds its innermost counter, or else its only symbol. */
function limitSymbol(state: State, slack: Range["his"][number]): void {
  const symbols = symbolsOf(slack);
  const name = innermostCounter(slack) ?? (symbols.length === 1 ? symbols[0] : undefined);
  const line = name === undefined ? undefined : linearIn(slack, name);
  const slope = constantOf(line?.slope);
  if (name === undefined || !line || !slope) return;
  const limit = scaled(line.rest, -1 / slope);
  const least = Math.ceil(constantOf(limit) ?? 0);
  if (slope > 0 && least > (state.least.get(name) ?? 0)) state.least.set(name, least);
  if (slope < 0 && isCounter(name)) {
    // Pointers advance by whole elements, so a strict bound in bytes is one element less.
    const whole = { ...limit, "": Math.floor(limit[""] ?? 0) };
    const isWhole = Object.values(whole).every(Number.isInteger);
    state.bounds.set(name, withBounds(state.bounds.get(name) ?? [], [isWhole ? plus({}, whole) : limit]));
  }
}

interface Path {
  readonly calls: readonly Extract<Expr, { kind: "call" }>[];
  readonly changesMemory: boolean;
  readonly end: "return" | "abort" | "branch";
  readonly result?: Expr | undefined;
}

const paths = new WeakMap<Block, Path>();

/** What happens from the block on, up to the next test. */
function straightPath(start: Block): Path {
  const known = paths.get(start);
  if (known) return known;
  const calls: Path["calls"][number][] = [];
  let [block, changesMemory] = [start, false];
  for (const seen = new Set([start]); ; seen.add(block)) {
    for (const each of block.instructions) {
      if (each.kind === "call") calls.push(each.call);
      changesMemory ||= each.kind === "escape" || (each.kind === "assign" && each.target.kind !== "local");
    }
    const [next, other] = block.exit.kind === "jump" ? block.exit.targets : [];
    if (!next || other || seen.has(next)) break;
    block = next;
  }
  const { exit } = block;
  const aborts = calls.some(({ callee }) => callee?.neverReturns) || exit.kind === "jump";
  const end = aborts ? "abort" : exit.kind === "branch" ? "branch" : "return";
  const path: Path = { calls, changesMemory, end, result: exit.kind === "return" ? exit.value : undefined };
  paths.set(start, path);
  return path;
}

/** Whether the code from here only logs a complaint and returns, as a precondition does. */
export function complains(block: Block): boolean {
  const { calls, changesMemory, end } = straightPath(block);
  let usesData = false;
  for (const call of calls) for (const arg of call.args) eachPart(arg, ({ kind }) => (usesData ||= kind === "local"));
  const hasMessage = calls.some(({ args }) => args.some(({ kind }) => kind === "text"));
  return end === "return" && hasMessage && !usesData && !changesMemory;
}

/** Whether it complains, and hands out nothing either. */
export function onlyComplains(block: Block): boolean {
  return complains(block) && (straightPath(block).result?.kind ?? "number") === "number";
}

/** What a NULL means to a function whose test for it leads to `next`. */
function nullUseOn(next: Block): NullUse {
  const { calls, end, result } = straightPath(next);
  if (end === "branch") return "handled";
  const hasMessage = calls.some(
    ({ args, callee }) => args.some(({ kind }) => kind === "text") || /errno/.test(callee?.name ?? ""),
  );
  const isError = result?.kind === "number" && result.value !== 0 && result.value !== 1;
  const throws = next.exit.kind === "throw";
  if (end === "abort" || isError || throws || complains(next) || (hasMessage && (!result || result.kind === "number")))
    return "needed";
  return calls.length === 0 && (!result || result.kind === "number") ? "ignored" : "handled";
}
