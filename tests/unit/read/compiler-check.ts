/** Has the C compiler confirm a model, as an authority that shares no code with the reader. */
import { spawnSync } from "node:child_process";
import type { FunctionDeclaration, Model, RecordDeclaration } from "../../../src/model/declarations.js";
import { Lookup } from "../../../src/model/lookup.js";
import { preambleText } from "../../../src/model/preamble.js";
import { spell } from "../../../src/model/spelling.js";
import { type CType, unqualified } from "../../../src/model/types.js";
import { toolchain } from "./support.js";

function claims(model: Model): string[] {
  const lookup = new Lookup(model);
  const holds = (condition: string): string => `_Static_assert(${condition}, "");`;
  const hasType = (expression: string, type: CType): string =>
    holds(`__builtin_types_compatible_p(__typeof__(${expression}), ${spell(type, lookup)})`);
  const ofFunction = (each: FunctionDeclaration): string => {
    if (each.hasAddress) return hasType(each.name, { ...unqualified, ...each, kind: "function" });
    const locals = each.params.map(({ type }, at) => `${spell(type, lookup, `arg${at}`)} = {0};`);
    const call = `${each.name}(${each.params.map((_, at) => `arg${at}`).join(", ")})`;
    return `{ ${locals.join(" ")} ${hasType(call, each.result)} }`;
  };
  const ofRecord = ({ spelling, size, fields }: RecordDeclaration): string[] => {
    const plain = fields?.filter(({ name, bitWidth }) => bitWidth === undefined && !model.macroNames.includes(name));
    const placed = (plain ?? []).flatMap(({ name, type, bitOffset }) => [
      holds(`__builtin_offsetof(${spelling}, ${name}) * 8 == ${bitOffset}`),
      hasType(`((${spelling} *)0)->${name}`, type),
    ]);
    const isUnqualified = holds(`!__builtin_types_compatible_p(${spelling} *, __typeof__(${spelling}) const *)`);
    return fields ? [holds(`sizeof(${spelling}) == ${size}`), isUnqualified, ...placed] : [];
  };
  return [
    ...model.functions.map(ofFunction),
    ...[...model.constants, ...model.variables].flatMap(({ name, type }) =>
      type.kind === "enum" ? [] : hasType(name, type),
    ),
    ...model.records.flatMap(ofRecord),
    ...model.enums.flatMap(({ spelling }) => holds(`sizeof(${spelling})`)),
    ...model.enums.flatMap(({ members }) => members.map(({ name, value }) => holds(`${name} == ${value}ULL`))),
  ];
}

/** The compiler's errors about what the model claims; empty if it agrees. */
export function compilerObjections(model: Model): string {
  const text = `${preambleText(model.preamble.lines)}void check(void) {\n${claims(model).join("\n")}\n}\n`;
  const folders = [
    ...model.preamble.quoteDirs.flatMap((folder) => ["-iquote", folder]),
    ...toolchain.pythonIncludeDirs.flatMap((folder) => ["-I", folder]),
  ];
  const args = ["-O2", "-fPIC", "-fsyntax-only", "-Werror=incompatible-pointer-types", ...folders, "-x", "c", "-"];
  const { status, stderr, error } = spawnSync("cc", args, { input: text, encoding: "utf8" });
  return status === 0 ? "" : (error?.message ?? stderr);
}
