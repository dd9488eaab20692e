/** What is assumed of a function with no body and no entry in the tables: as little as possible. */

import type { Call } from "../../bodies/syntax/tree.js";
import type { Contract, Effect, Outcome } from "../api/contract.js";
import { ANYTHING, NEW, NULL } from "../api/notation.js";
import { isObjectPointer } from "../api/objects.js";
import { isExactly } from "../api/range.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { forget } from "./ownership.js";
import type { State } from "./state.js";
import type { Place, Value } from "./values.js";

const DOUBTED: Effect = { isDoubted: true };
const KEPT: Effect = { keeper: -1 };
const ESCAPES: Effect = { escapes: true };

export function unknownContract(
  { knowledge }: FunctionAnalysis,
  state: State,
  call: Call,
  args: readonly Value[],
): Contract {
  const { callee, type } = call;
  const { universe } = state;
  const isPython = /^_?Py/.test(callee?.name ?? "");
  const takesObject = args.some((arg) => state.facts(arg).resource === "object");
  const takesFunction = call.args.some((arg) => arg.kind === "function");
  const isForeign = callee?.declared === "system" && !isPython && !takesFunction;
  const isShouted = callee?.declared === "nowhere" && !/[a-z]/.test(callee.name.replace(/^Py/, ""));

  // `vector.data()` points into the vector.
  const [receiver] = args;
  if (callee?.isMember && /^(data|c_str)$/.test(callee.name) && receiver?.address?.variable) {
    return { outcomes: [{ result: { ...ANYTHING, sameAs: 0 }, exception: "same", effects: [] }] };
  }
  // Of a function with a body but no summary, it is at least known which flags it leaves alone.
  const definition = knowledge.program.definitionOf(callee);
  const writes = definition && knowledge.program.footprint(definition).writes;
  const isSpared = ({ field }: Place) => field?.type.kind === "integer" && writes?.has(field.name) === false;
  for (const arg of args) {
    if (arg.isConstant) continue;
    if (!arg.address && !(isPython && takesObject)) forget(state, universe.behind(arg), isSpared);
  }
  // It may be what sets up a global that has just been found to be NULL.
  for (const [place, value] of isPython || isForeign ? [] : state.cells) {
    if (place.isGlobal && isExactly(state.facts(value).range, 0) && value !== state.failure?.value)
      state.cells.delete(place);
  }
  // A macro from a missing header may be the test of a failure, and leave the function.
  if (
    callee?.declared === "nowhere" &&
    args.some((arg) => arg === state.failure?.value && (isShouted || isExactly(state.facts(arg).range, 0)))
  )
    return { outcomes: [] };
  if (isShouted && state.exception === "set" && !state.failure?.isNoticed) return { outcomes: [] };

  const isOpaque = callee?.isMember || isShouted || isForeign || takesFunction;
  const effects = args.map((arg, index) => {
    const isLent = !arg.address && !isOpaque && call.args[index]?.kind !== "address";
    // The tables have all the functions of CPython that steal.
    if (isLent && isPython && callee?.declared === "system" && state.facts(arg).resource === "object") return KEPT;
    return isLent ? DOUBTED : ESCAPES;
  });
  const outcome = (result: Outcome["result"], exception: Outcome["exception"]): Outcome => ({
    result,
    exception,
    effects,
  });
  if (isForeign) return { outcomes: [outcome(ANYTHING, "same")] };
  const isRecursive = definition !== undefined;
  const mayBeObject =
    isObjectPointer(type) ||
    (callee?.declared === "nowhere" && !isShouted && !isRecursive && isObjectPointer(call.expectedType));
  if (!mayBeObject || callee?.isMember) return { outcomes: [outcome(ANYTHING, "unknown")] };
  const failed: Outcome = { ...outcome(NULL, "unknown"), failure: "remote" };
  return { outcomes: [outcome({ ...NEW, source: "presumed" }, "same"), failed] };
}
