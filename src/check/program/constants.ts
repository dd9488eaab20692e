/** Finds the variables that only ever hold one string, as a format often does. */
import type { Definition, Expr, Global } from "../../bodies/syntax/tree.js";
import { eachExpression, typeOf } from "../../bodies/syntax/walk.js";

/** `written` has the names of the globals that some function changes. */
export function constantText(
  variable: Expr,
  { body, parameters }: Definition,
  globals: ReadonlyMap<string, Global>,
  written: ReadonlySet<string>,
): string | undefined {
  const type = typeOf(variable);
  // Code may patch a format's letters.
  if (!/\bconst\b/.test(`${type?.spelling} ${type?.target?.spelling}`)) return undefined;
  const values: (Expr | undefined)[] = [];
  if (variable.kind === "global" && !written.has(variable.name)) values.push(globals.get(variable.key)?.value);
  if (variable.kind === "local" && !variable.variable.isHidden && !parameters.includes(variable.variable)) {
    const isIt = (expr: Expr) => expr.kind === "local" && expr.variable === variable.variable;
    eachExpression(body, (expr) => {
      if (expr.kind === "assign" && isIt(expr.target)) values.push(expr.value);
      if (expr.kind === "address" && isIt(expr.of)) values.push(undefined);
    });
  }
  const [only] = values;
  return values.length === 1 && only?.kind === "text" ? only.value : undefined;
}
