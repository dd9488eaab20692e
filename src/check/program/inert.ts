/** Finds the functions that only compute. Their paths are many, and none has anything to own or raise. */

import type { Call, Definition, Expr, Variable } from "../../bodies/syntax/tree.js";
import { eachExpression, partsOf, typeOf } from "../../bodies/syntax/walk.js";
import type { Contract } from "../api/contract.js";
import { apiContract } from "../api/lookup.js";
import { ANYTHING } from "../api/notation.js";
import type { Program } from "./program.js";

/** The summary of such a function, where it is too large to be worth following. */
export function inertSummary({ parameters, body }: Definition): Contract {
  const [indexed, tested, passed] = [new Set<Variable>(), new Set<Variable>(), new Set<Expr>()];
  eachExpression(body, (expr) => {
    if (expr.kind === "element" && expr.pointer.kind === "local") indexed.add(expr.pointer.variable);
    if (expr.kind === "local" && !passed.has(expr)) tested.add(expr.variable);
    const isPassing =
      expr.kind === "element" || expr.kind === "call" || (expr.kind === "binary" && expr.operator === "+");
    if (isPassing) for (const part of partsOf(expr)) passed.add(part);
  });
  const effects = parameters.map((each) => ({ dereferences: indexed.has(each) && !tested.has(each) }));
  return { outcomes: [{ result: ANYTHING, exception: "same", effects }] };
}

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
  if (program.entryPoints.has(definition) || definition.result.kind === "pointer") return false;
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
