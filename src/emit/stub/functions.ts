/** Prints functions, methods and docstrings in a stub. */
import { unusedName } from "../../model/names.js";
import { parameterList, typedParameter } from "../../plan/outcomes.js";
import type { FunctionPlan, PythonSignature } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import type { Speller } from "./names.js";

const MAX_LINE = 110;

/** A docstring whose value is `text`, whatever that holds. */
export function pythonDocstring(text: string): string {
  const escaped = text
    .replace(/\\|"(?="|$)/g, "\\$&")
    .replace(
      /(?![\n\t])[\p{Cc}\u2028\u2029]/gu,
      (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  return `"""${escaped}${text.includes("\n") ? "\n" : ""}"""`;
}

/** Writes `opening:`, then the docstring or an ellipsis. */
export function writeDefinition(writer: Writer, opening: string, doc: string | undefined): void {
  writer.line(doc ? `${opening}:` : `${opening}: ...`);
  if (doc) writer.indented(() => writer.line(pythonDocstring(doc)));
}

/** `def name(...) -> result`, with a line for each parameter if it is long. A method's has no `self` yet. */
export function openingOf(name: string, signature: PythonSignature, isMethod: boolean, speller: Speller): string {
  const { parameters, returns } = signature;
  const self = isMethod ? unusedName("self", (taken) => parameters.some((each) => each.name === taken)) : undefined;
  const list = parameterList(parameters, (each) => typedParameter(each, speller.hint), self);
  const around = (inside: string): string => `def ${name}(${inside}) -> ${speller.hint(returns)}`;
  const oneLine = around(list.join(", "));
  return oneLine.length <= MAX_LINE ? oneLine : around(`\n${list.map((each) => `    ${each},\n`).join("")}`);
}

export function writeFunction(
  writer: Writer,
  name: string,
  plan: FunctionPlan,
  isMethod: boolean,
  speller: Speller,
): void {
  const write = ({ parameters, returns }: PythonSignature, ignored?: string): void => {
    if (plan.scalarSignature) writer.line(`@${speller.name("overload")}`);
    if (plan.deprecation !== undefined)
      writer.line(`@${speller.name("deprecated")}(${JSON.stringify(plan.deprecation || "Deprecated in C.")})`);
    const opening = openingOf(name, { parameters: parameters.slice(isMethod ? 1 : 0), returns }, isMethod, speller);
    const remark = ignored ? `  # type: ignore[${ignored}, unused-ignore]` : "";
    writer.line(`${opening}:`.replace(/$/m, remark));
    writer.indented(() => writer.line(pythonDocstring(plan.doc)));
  };
  // A number is array-like too. The first overload that fits is the one that counts.
  if (plan.scalarSignature) write(plan.scalarSignature, "overload-overlap");
  write(plan.signature, plan.scalarSignature && "overload-cannot-match");
}
