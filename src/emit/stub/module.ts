/** Prints a module's `.pyi`. */
import type { ModulePlan } from "../../plan/plan.js";
import { generatedMarker } from "../source.js";
import { Writer } from "../writer.js";
import { writeClass, writeEnum, writeVariables } from "./classes.js";
import { writeFfi } from "./ffi.js";
import { writeFunction } from "./functions.js";
import { pythonDocstring, StubNames, secondName } from "./names.js";

/** Each has a private name, which no C declaration is likely to have and which the stub does not re-export. */
const imports = {
  _b: "builtins",
  _abc: "collections.abc",
  _enum: "enum",
  _os: "os",
  _sys: "sys",
  _t: "typing",
  _np: "numpy",
  _npt: "numpy.typing",
  _te: "typing_extensions",
};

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

function writeDeclarations(writer: Writer, plan: ModulePlan): void {
  const names = new StubNames(attributeNames(plan));
  const speller = names.within();
  for (const each of plan.enums) writeEnum(writer, each);
  writer.gap();
  for (const { name, hint, doc } of [...plan.constants, ...plan.variables.filter(({ isConst }) => isConst)]) {
    writer.line(`${name}: _t.Final[${speller.hint(hint)}]`);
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
  for (const name of names.hiddenClasses) writer.line(`${secondName(name)} = ${name}`);
}

export function emitStub(plan: ModulePlan): string {
  const writer = new Writer();
  writeDeclarations(writer, plan);
  const body = writer.finish().text;
  const used = Object.entries(imports).filter(([alias]) => new RegExp(`(?<![\\w.])${alias}\\.`).test(body));
  const lines = used.map(([alias, module]) => `import ${module} as ${alias}\n`);
  return `# ${generatedMarker}. Changes here are lost at the next build.\n${pythonDocstring(plan.doc)}\n\n${lines.join("")}\n${body}`;
}
