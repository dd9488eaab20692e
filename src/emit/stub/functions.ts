/** Prints functions and methods in a stub. */
import { unusedName } from "../../mappings/c-text.js";
import { parameterList, typedParameter } from "../../plan/outcomes.js";
import type { FunctionPlan, PythonSignature } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { pythonDocstring, type Speller } from "./names.js";

export function selfName(names: readonly string[]): string {
  return unusedName("self", (candidate) => names.includes(candidate));
}

/** Writes `opening:`, then the docstring or an ellipsis. */
export function writeDefinition(writer: Writer, opening: string, doc: string | undefined, remark = ""): void {
  writer.line(doc ? `${opening}:${remark}` : `${opening}: ...${remark}`);
  if (doc) writer.indented(() => writer.line(pythonDocstring(doc)));
}

export function writeFunction(
  writer: Writer,
  name: string,
  plan: FunctionPlan,
  isMethod: boolean,
  speller: Speller,
): void {
  const write = ({ parameters, returns }: PythonSignature, remark = ""): void => {
    const own = isMethod ? parameters.slice(1) : parameters;
    const list = parameterList(
      own,
      (each) => typedParameter(each, speller.nameOf),
      isMethod ? selfName(own.map((each) => each.name)) : undefined,
    );
    if (plan.scalarSignature) writer.line("@_t.overload");
    if (plan.deprecation !== undefined)
      writer.line(`@_te.deprecated(${JSON.stringify(plan.deprecation || "Deprecated in C.")})`);
    writeDefinition(writer, `def ${name}(${list}) -> ${speller.hint(returns)}`, plan.doc, remark);
  };
  // A number is array-like too. The first overload that fits is the one that counts.
  if (plan.scalarSignature) write(plan.scalarSignature, "  # type: ignore[overload-overlap, unused-ignore]");
  write(plan.signature, plan.scalarSignature ? "  # type: ignore[overload-cannot-match, unused-ignore]" : "");
}
