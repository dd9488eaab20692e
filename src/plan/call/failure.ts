/** What an `error` rule has in common between a wrapper and a kernel. */
import type { Decision, ErrorRule, Expression } from "../../infer/annotations.js";
import { type CType, isScalar } from "../../model/types.js";
import { outsideLiterals, parametersIn, quote, type Resolver, renderExpression } from "../expressions.js";
import type { Step } from "../plan.js";
import type { Frame } from "./frame.js";
import { isPassedByAddress } from "./roles.js";

/** The value that becomes the exception's `code`: the result, unless the rule tests a status output instead. */
export function errorCodeOf({ when }: ErrorRule, frame: Frame): { variable: string; type: CType } | undefined {
  const { result } = frame.target.signature;
  const testsResult = isScalar(result) && when.parts.some(({ kind }) => kind === "result");
  const status = parametersIn(when)
    .map((index) => frame.argument(index))
    .find((argument) => isPassedByAddress(argument) && isScalar(argument.valueType));
  if (status && !testsResult) return { variable: status.variable, type: status.valueType };
  return isScalar(result) ? { variable: frame.scope.names.result, type: result } : undefined;
}

/**
 * `raise` is a call that always gives `failure`. With a message it gets a step of its own, so that a compiler error
 * can be traced to the right one of the two expressions.
 */
export function failureStep(rule: Decision<ErrorRule>, condition: string, raise: string, failure: string): Step {
  const { when, message } = rule.value;
  const quoted = quote(rule, when);
  if (!message) return { kind: "check", failed: condition, raise, quoted };
  const raising: Step = {
    kind: "check",
    failed: `${raise} == ${failure}`,
    ...(failure !== "NULL" && { raise: failure }),
    quoted: quote({ place: rule.value.messagePlace }, message),
  };
  return { kind: "if", condition, steps: [raising], quoted };
}

const LAST_ERROR = /(?<![\w.>:])(::)?(WSA)?GetLastError\s*\(\s*\)/g;

/** Taking ownership may have changed errno and GetLastError() by then, so the rule reads what `call` has saved. */
export function renderAfterCall(expression: Expression, call: string, resolve: Resolver): string {
  const withSaved = (code: string) =>
    code
      .replace(/(?<![\w.>])errno\b/g, `frl_errno_after(&${call})`)
      .replace(LAST_ERROR, `frl_winerror_after(&${call})`);
  const parts = expression.parts.map((part) =>
    part.kind === "text" ? { ...part, text: outsideLiterals(part.text, withSaved) } : part,
  );
  return renderExpression({ ...expression, parts }, resolve);
}

/** What goes before the call if its rule tells failure by `GetLastError()`, which success need not reset. */
export function clearingSteps(rule: ErrorRule | undefined): Step[] {
  return rule?.when.text.match(LAST_ERROR) ? [{ kind: "do", code: "frl_clear_winerror();" }] : [];
}
