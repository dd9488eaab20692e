/** Prints structs, handles, enums and globals in a stub. */
import { none } from "../../mappings/hint.js";
import type { ClassPlan, EnumPlan, FieldPlan } from "../../plan/plan.js";
import { isMangled } from "../../plan/python-names.js";
import type { Writer } from "../writer.js";
import { openingOf, pythonDocstring, writeDefinition, writeFunction } from "./functions.js";
import type { Speller, StubNames } from "./names.js";

/** A field that takes more than it gives is a property. */
function writeField(writer: Writer, field: FieldPlan, speller: Speller): void {
  if (isMangled(field.name)) return;
  const gives = speller.hint(field.hint);
  const takes = field.accepts && !field.isConst ? speller.hint(field.accepts) : undefined;
  if (takes === gives) {
    writer.line(`${field.name}: ${gives}`);
    if (field.doc) writer.line(pythonDocstring(field.doc));
    return;
  }
  writer.line(`@${speller.name("property")}`);
  writeDefinition(writer, `def ${field.name}(self) -> ${gives}`, field.doc);
  if (takes !== undefined) writer.line(`@${field.name}.setter\ndef ${field.name}(self, value: ${takes}) -> None: ...`);
}

export function memberNames({ fields, shortcuts, methods }: ClassPlan): string[] {
  return [...fields, ...shortcuts, ...methods].map(({ name }) => name);
}

export function writeClass(writer: Writer, plan: ClassPlan, names: StubNames): void {
  const members = new Set(memberNames(plan));
  const [outer, inner] = [names.within(), names.within(new Set([...members, "close"]))];
  const bases = [
    ...(plan.isComplete ? [plan.isPlainData && !members.has("from_bytes") ? "PlainStruct" : "Struct"] : []),
    ...(plan.destructorRef ? ["Closable"] : []),
  ].map(outer.name);
  writer.gap();
  writer.line(`@${outer.name(plan.isComplete ? "disjoint_base" : "final")}`);
  writeDefinition(writer, `class ${plan.name}${bases.length > 0 ? `(${bases.join(", ")})` : ""}`, plan.doc);
  writer.indented(() => {
    for (const field of [...plan.fields, ...plan.shortcuts]) writeField(writer, field, inner);
    if (plan.isComplete)
      writer.line(`${openingOf("__init__", { parameters: plan.parameters, returns: none }, true, inner)}: ...`);
    if (plan.destructorRef && !members.has("close")) writer.line("def close(self, /) -> None: ...");
    for (const method of plan.methods)
      if (!isMangled(method.name)) writeFunction(writer, method.name, method.function, true, inner);
  });
}

/** What an `IntEnum` has already, or inherits from `int`. */
const enumAttributes = new Set(
  `name value real imag numerator denominator conjugate bit_length bit_count to_bytes from_bytes as_integer_ratio
  is_integer`.split(/\s+/),
);

export function writeEnum(writer: Writer, { name, doc, members }: EnumPlan, speller: Speller): void {
  writer.gap();
  writeDefinition(writer, `class ${name}(${speller.name("IntEnum")})`, doc ?? `The C enum ${name}.`);
  writer.indented(() => {
    for (const member of members) {
      if (isMangled(member.name)) continue;
      const remark = enumAttributes.has(member.name) ? "  # type: ignore[assignment, misc, unused-ignore]" : "";
      writer.line(`${member.name} = ${member.value}${remark}`);
      if (member.doc) writer.line(pythonDocstring(member.doc));
    }
  });
  writer.gap();
  const final = speller.name("Final");
  for (const member of members) {
    const isPlain = !isMangled(member.name) && !enumAttributes.has(member.name);
    writer.line(`${member.name}: ${final}${isPlain ? ` = ${name}.${member.name}` : `[${name}]`}`);
  }
}

export function writeVariables(writer: Writer, variables: readonly FieldPlan[], names: StubNames): void {
  const [outer, inner] = [names.within(), names.within(new Set(variables.map(({ name }) => name)))];
  writer.gap();
  writeDefinition(writer, outer.fill("@{final}\n@{type_check_only}\nclass {Vars}"), "The library's global variables.");
  writer.indented(() => {
    for (const variable of variables) writeField(writer, variable, inner);
  });
  writer.gap();
  writer.line(outer.fill("vars: {Vars}"));
}
