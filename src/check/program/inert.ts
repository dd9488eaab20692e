/** Finds the functions that only compute. Their paths are many, and none has anything to own or raise. */
import type { Contract } from "../api/contract.js";
import { apiContract } from "../api/lookup.js";
import { ANYTHING } from "../api/notation.js";
import type { Call, Definition } from "../syntax/tree.js";
import { eachExpression, typeOf } from "../syntax/walk.js";
import type { Program } from "./program.js";

/** The summary of such a function, where it is too large to be worth following. */
export const INERT: Contract = { outcomes: [{ result: ANYTHING, exception: "same", effects: [] }] };

/** `inert` holds the callees that are. */
export function isInert(program: Program, definition: Definition, inert: ReadonlySet<Definition>): boolean {
  const isInertCall = (call: Call) => {
    const callee = program.definitionOf(call.callee);
    if (callee) return callee === definition || inert.has(callee);
    const contract = apiContract(call);
    if (!contract) return call.callee?.declared === "system" && !/^_?Py/.test(call.callee.name);
    return contract.outcomes.every(
      ({ result, exception, effects }) =>
        !result.source && exception === "same" && effects.every((each) => !each || (each.dereferences && !each.gain)),
    );
  };
  if (program.roles.has(definition) || definition.result.kind === "pointer") return false;
  let storesPointer = false;
  eachExpression(definition.body, (expr) => {
    storesPointer ||=
      expr.kind === "assign" &&
      expr.target.kind !== "local" &&
      typeOf(expr.target)?.kind !== "integer" &&
      typeOf(expr.target)?.kind !== "floating";
  });
  return !storesPointer && program.callsIn(definition).every(isInertCall);
}
