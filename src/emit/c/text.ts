/** Users' text inside generated C. */
import { cString } from "../../mappings/c-text.js";
import { unusedName } from "../../model/names.js";
import { parameterList } from "../../plan/outcomes.js";
import type { PythonParameter } from "../../plan/plan.js";

export function comment(text: string): string {
  return `/* ${text.replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ").replace(/[^\x20-\x7e]/g, "?")} */`;
}

/** A literal with a line of source for each line of text; NULL for none. */
export function longString(text: string | undefined): string {
  return text === undefined
    ? "NULL"
    : text
        .split(/(?<=\n)(?!\n)/)
        .map(cString)
        .join("\n ");
}

/** What `inspect.signature` reads from the start of a docstring. `receiver` is the parameter that it leaves out. */
export function textSignature(name: string, parameters: readonly PythonParameter[], receiver?: string): string {
  const leading =
    receiver && `$${unusedName(receiver, (candidate) => parameters.some((each) => each.name === candidate))}`;
  const show = (each: PythonParameter): string =>
    each.default === undefined ? each.name : `${each.name}=${each.default}`;
  return `${name}(${parameterList(parameters, show, leading).join(", ")})`;
}

export function docstring(signature: string, doc: string): string {
  return longString(`${signature}\n--\n\n${doc}`);
}

export function tableRef(name: string, items: readonly unknown[]): string {
  return items.length > 0 ? `FRL_TABLE(${name})` : "FRL_NO_TABLE";
}
