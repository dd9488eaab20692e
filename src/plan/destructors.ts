/** The steps with which a destructor applies its `error` rule, so that `close()` raises what a direct call would. */

import type { FunctionNotes } from "../infer/annotations.js";
import { cString } from "../mappings/c-text.js";
import { noOwner } from "../mappings/mapping.js";
import { mapOutput } from "../mappings/registry.js";
import type { FunctionDeclaration } from "../model/declarations.js";
import { assignable, spell } from "../model/spelling.js";
import { isScalar } from "../model/types.js";
import { clearingSteps, renderAfterCall } from "./call/failure.js";
import { parametersIn, quote, type Resolver } from "./expressions.js";
import type { Step } from "./plan.js";
import type { Scope } from "./scope.js";

/** Undefined if there is no rule, or if its condition would read the object that has just been freed. */
export function checkedDestructorSteps(
  declaration: FunctionDeclaration,
  { error, nogil, name }: FunctionNotes,
  callText: string,
  scope: Scope,
): Step[] | undefined {
  if (!error || parametersIn(error.value.when).length > 0) return undefined;
  const { when, osError, messagePlace } = error.value;
  const message = parametersIn(error.value.message).length > 0 ? undefined : error.value.message;
  const { call, result } = scope.names;
  const type = declaration.result;
  const resolve: Resolver = () => ({ code: result, isInteger: type.kind === "integer" });

  const code = () => (isScalar(type) ? mapOutput(type, {}, "result", scope).wrap(result, noOwner) : "frl_none()");
  const text = message ? `FRL_MESSAGE(${renderAfterCall(message, call, resolve)})` : "NULL";
  const raise = osError
    ? `frl_raise_${osError}(&${call})`
    : `frl_raise_error_of(${cString(name?.value ?? declaration.name)}, ${code()}, ${text})`;
  const capture = type.kind === "void" ? "" : `${spell(assignable(type), scope.lookup, result)} FRL_UNUSED = `;
  return [
    ...clearingSteps(error.value),
    { kind: "do", code: nogil?.value ? `frl_enter_nogil(&${call});` : `frl_enter(&${call}, NULL);` },
    { kind: "do", code: `${capture}${callText};` },
    { kind: "do", code: `frl_leave${nogil?.value ? "_nogil" : ""}(&${call});` },
    {
      kind: "if",
      condition: `!frl_callback_raised(&${call}) && (${renderAfterCall(when, call, resolve)})`,
      steps: [{ kind: "do", code: `${raise};`, quoted: message && quote({ place: messagePlace }, message) }],
      quoted: quote(error, when),
    },
  ];
}
