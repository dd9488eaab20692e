/** Prints fields, enums, constants and globals in a stub. */

import type { EnumPlan } from "../../plan/plan.js";
import { lastName } from "../../surface/cpp/naming.js";
import { isMangled } from "../../surface/python-names.js";
import type { Writer } from "../writer.js";
import { pythonDocstring, writeDefinition } from "./functions.js";
import type { Speller, StubNames } from "./names.js";
import type { Attribute } from "./scopes.js";

export function writeAnnotated(writer: Writer, name: string, type: string, doc: string | undefined): void {
  writer.line(`${name}: ${type}`);
  if (doc) writer.line(pythonDocstring(doc));
}

/** A field that takes more than it gives is a property. */
export function writeField(writer: Writer, field: Attribute, speller: Speller): void {
  const name = lastName(field.name);
  if (isMangled(name)) return;
  const gives = speller.hint(field.hint);
  const takes = field.accepts && !field.isConst ? speller.hint(field.accepts) : undefined;
  if (takes === gives) {
    writeAnnotated(writer, name, gives, field.doc);
    return;
  }
  writer.line(`@${speller.name("property")}`);
  writeDefinition(writer, `def ${name}(self) -> ${gives}`, field.doc);
  if (takes !== undefined) writer.line(`@${name}.setter\ndef ${name}(self, value: ${takes}) -> None: ...`);
}

/** What an `IntEnum` has already, or inherits from `int`. */
const enumAttributes = new Set(
  `name value real imag numerator denominator conjugate bit_length bit_count to_bytes from_bytes as_integer_ratio
  is_integer`.split(/\s+/),
);

/** `constants` are the names that macros have taken in the scope around the enum. */
export function writeEnum(writer: Writer, plan: EnumPlan, constants: ReadonlySet<string>, speller: Speller): void {
  const { name: path, doc, members, isScoped } = plan;
  const name = lastName(path);
  writer.gap();
  writeDefinition(writer, `class ${name}(${speller.name("IntEnum")})`, doc ?? `The enum ${name}.`);
  writer.indented(() => {
    for (const member of members) {
      if (isMangled(member.name)) continue;
      const remark = enumAttributes.has(member.name) ? "  # type: ignore[assignment, misc, unused-ignore]" : "";
      writer.line(`${member.name} = ${member.value}${remark}`);
      if (member.doc) writer.line(pythonDocstring(member.doc));
    }
  });
  writer.gap();
  for (const member of isScoped ? [] : members) {
    if (constants.has(member.name)) continue;
    const isPlain = !isMangled(member.name) && !enumAttributes.has(member.name);
    writer.line(`${member.name}: ${speller.name("Final")}${isPlain ? ` = ${name}.${member.name}` : `[${name}]`}`);
  }
}

export function writeVariables(writer: Writer, variables: readonly Attribute[], names: StubNames): void {
  const [outer, inner] = [names.within(), names.within(new Set(variables.map(({ name }) => lastName(name))))];
  writer.gap();
  writeDefinition(writer, outer.fill("@{final}\n@{type_check_only}\nclass {Vars}"), "The library's global variables.");
  writer.indented(() => {
    for (const variable of variables) writeField(writer, variable, inner);
  });
  writer.gap();
  writer.line(outer.fill("vars: {Vars}"));
}
