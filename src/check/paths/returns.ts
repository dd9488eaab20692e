/** Where a path leaves its function: checks what CPython expects of an entry point, and every reference held. */

import type { Expr, Spot } from "../../bodies/syntax/tree.js";
import { allows, isExactly } from "../api/range.js";
import type { EntryPoint } from "../program/entry-points.js";
import { evaluate, spelling } from "./evaluate.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { letGo, spend } from "./ownership.js";
import { spotKey } from "./reporter.js";
import { settle } from "./settle.js";
import type { State } from "./state.js";
import type { Summarizer } from "./summary.js";
import { reportDangling, touch } from "./uses.js";
import type { Value } from "./values.js";

export function leave(
  context: FunctionAnalysis,
  state: State,
  expr: Expr | undefined,
  at: Spot,
  summarizer: Summarizer,
): void {
  const { entryPoint, definition } = context;
  const value = expr && evaluate(context, state, expr);
  const isPointer = definition.result.kind === "pointer";
  if (value && isPointer) {
    touch(context, state, value, { at, what: "this return", name: spelling(expr) });
    const storage = state.facts(value).over?.address?.variable;
    if (storage)
      reportDangling(context, state, value, { at, what: "return" }, `is in the local variable \`${storage.name}\``);
  }
  if (state.isOver) return;
  // To return a call's failure is to handle it.
  if (value && state.failure?.value === value) state.failure = { ...state.failure, isNoticed: true };
  summarizer.noteStoredFailure(state);
  if (state.failure?.odds === "remote" && !state.failure.isNoticed) return;

  const range = value && state.facts(value).range;
  const isFailure = range
    ? isPointer
      ? isExactly(range, 0)
      : range.high < 0 || (range.high === 0 && state.exception === "set")
    : state.exception === "set";
  if (entryPoint && value) checkProtocol(context, state, entryPoint, value, at);
  if (entryPoint) {
    if (value && isPointer) spend(context, state, value, { kind: "return", at, what: "return" });
    summarizer.addPromised(state, value);
  } else {
    if (value && (value.address || !(isPointer || definition.result.kind === "integer"))) {
      if (state.facts(value).source !== "static") letGo(state, value);
    }
    if (!isFailure) checkOutputs(context, state, at);
    if (state.isOver) return;
    summarizer.add(state, value, at);
  }
  for (const each of state.known.keys()) settle(context, state, each, { at, what: "this return", isFailure });
}

/** What the caller is given through a pointer has to outlive the call, as a result does. */
function checkOutputs(context: FunctionAnalysis, state: State, at: Spot): void {
  for (const parameter of context.parameters) {
    const output = state.cells.get(state.universe.behind(parameter));
    if (output && state.facts(output).lender && state.exception !== "set")
      touch(context, state, output, { at, what: "this return" });
  }
}

/** A C++ exception leaves the function. Its callers see nothing of that path. */
export function unwind(context: FunctionAnalysis, state: State, at: Spot): void {
  for (const [value, { owned }] of state.known) {
    if (owned > 0) settle(context, state, value, { at, what: "this throw", isFailure: true });
  }
}

function checkProtocol(
  { reporter, definition }: FunctionAnalysis,
  state: State,
  entryPoint: EntryPoint,
  value: Value,
  at: Spot,
): void {
  if (entryPoint.returns === "other" || definition.isDamaged) return;
  const { range, source } = state.facts(value);
  const isStatus = entryPoint.returns === "status";
  const failed = isStatus ? "-1" : "NULL";
  const { exception, failure } = state;
  const fails = isStatus ? range.high < 0 && (entryPoint.slot !== "tp_hash" || range.low === -1) : isExactly(range, 0);
  // A NULL field at the end of a getter is usually ruled out by the type's invariants.
  if (fails && exception === "clear" && entryPoint.returns !== "next" && source !== "field") {
    const blame = state.facts(value).blame ?? failure?.blame;
    const isMemory = failure?.odds === "memory";
    reporter.report(state, {
      rule: "error-protocol",
      at,
      message: blame
        ? `this reports failure with no exception set, and \`${definition.name}\` passes that on to Python`
        : `returns ${failed} with no exception set, which is a SystemError`,
      remedy: isMemory ? "call PyErr_NoMemory first" : "set an exception first, with PyErr_SetString",
      about: [value],
      blame,
    });
  }
  const succeeds = isStatus ? range.low >= 0 : !allows(range, 0);
  if (!succeeds || exception !== "set" || !failure || (failure.odds === "remote" && !failure.isOwn)) return;
  if (failure.odds === "memory" && !failure.isNoticed && !failure.isNamed) return;
  const {
    what,
    isRaised,
    at: { line },
  } = failure.blame?.failure ?? failure;
  const cause = isRaised
    ? `the exception that ${what} set on line ${line}`
    : `an exception, if ${what} on line ${line} fails`;
  reporter.report(state, {
    rule: "error-protocol",
    at,
    message: `returns ${isStatus || failure.blame ? "success" : "a result"} with ${cause}, which is a SystemError`,
    remedy: `${failure.isNoticed ? "" : "test for that failure, and "}return ${failed} or call PyErr_Clear`,
    cause: {
      key: failure.isRaised ? spotKey(failure.at) : failure.odds,
      most: failure.odds === "real" && !failure.isRaised ? 2 : 1,
    },
    blame: failure.blame,
  });
}
