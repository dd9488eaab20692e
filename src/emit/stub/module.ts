/** Prints a module's `.pyi`. */
import type { ModulePlan } from "../../plan/plan.js";
import { generatedMarker } from "../source.js";
import { Writer } from "../writer.js";
import { memberNames, writeClass, writeEnum, writeVariables } from "./classes.js";
import { writeFfi } from "./ffi.js";
import { pythonDocstring, writeFunction } from "./functions.js";
import { StubNames } from "./names.js";

function attributeNames(plan: ModulePlan): Set<string> {
  const members = plan.enums.flatMap((each) => each.members);
  const globals = plan.variables.filter(({ isConst }) => isConst);
  const aliases = plan.aliases.flatMap(({ attribute }) => attribute ?? []);
  return new Set(
    [...plan.functions, ...plan.classes, ...plan.enums, ...members, ...plan.constants, ...globals, ...aliases].map(
      ({ name }) => name,
    ),
  );
}

function writeDeclarations(writer: Writer, plan: ModulePlan, names: StubNames): void {
  const speller = names.within();
  for (const each of plan.enums) writeEnum(writer, each, speller);
  writer.gap();
  for (const { name, hint, doc } of [...plan.constants, ...plan.variables.filter(({ isConst }) => isConst)]) {
    writer.line(`${name}: ${speller.name("Final")}[${speller.hint(hint)}]`);
    if (doc) writer.line(pythonDocstring(doc));
  }
  for (const each of plan.classes) writeClass(writer, each, names);
  writer.gap();
  for (const { attribute } of plan.aliases) if (attribute) writer.line(`${attribute.name} = ${attribute.className}`);
  for (const each of plan.functions) {
    writer.gap();
    writeFunction(writer, each.name, each, false, speller);
  }
  writeVariables(
    writer,
    plan.variables.filter(({ isConst }) => !isConst),
    names,
  );
  writeFfi(writer, speller);
  writer.gap();
  for (const line of names.aliasLines) writer.line(line);
}

export function emitStub(plan: ModulePlan): string {
  const attributes = attributeNames(plan);
  const members = [...plan.classes.flatMap(memberNames), ...plan.variables.map(({ name }) => name)];
  const names = new StubNames(attributes, new Set([...attributes, ...members]));
  const writer = new Writer();
  writeDeclarations(writer, plan, names);
  const opening = [`# ${generatedMarker}. Changes here are lost at the next build.`, pythonDocstring(plan.doc), ""];
  return [...opening, ...names.importLines, "", writer.finish().text].join("\n");
}
