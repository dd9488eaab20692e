/** From 3.13, `Py_None` and its like can be had by number, and under the limited API they expand to such a call. */
import type { Call, Expr } from "../../bodies/syntax/tree.js";
import { CONSTANTS } from "../api/objects.js";

/** `Py_GetConstantBorrowed(0)` is `&_Py_NoneStruct`, so that each use is known to be the same object. */
export function asConstant(call: Call): Expr | undefined {
  const [number] = call.args;
  const type = call.type.target;
  if (call.callee?.name !== "Py_GetConstantBorrowed" || number?.kind !== "number" || !type) return undefined;
  const name = CONSTANTS[number.value]?.[0];
  if (name === undefined) return undefined;
  return { kind: "address", of: { kind: "global", name, key: name, type, isStandIn: false } };
}
