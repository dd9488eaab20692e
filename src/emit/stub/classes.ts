/** Prints structs, handles, enums and globals in a stub. */
import { anything } from "../../mappings/hint.js";
import type { ClassPlan, EnumPlan, FieldPlan } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { selfName, writeDefinition, writeFunction } from "./functions.js";
import { pythonDocstring, type Speller, type StubNames } from "./names.js";

/** Inside a class Python would mangle such a name, so a stub cannot state it. */
function isPrivate(name: string): boolean {
  return name.startsWith("__") && !name.endsWith("__");
}

/** A field that takes more than it gives is a property. */
function writeField(writer: Writer, field: FieldPlan, speller: Speller): void {
  if (isPrivate(field.name)) return;
  const gives = speller.hint(field.hint);
  const takes = field.accepts && !field.isConst ? speller.hint(field.accepts) : undefined;
  if (takes === gives) {
    writer.line(`${field.name}: ${gives}`);
    if (field.doc) writer.line(pythonDocstring(field.doc));
    return;
  }
  writer.line(`@${speller.builtin("property")}`);
  writeDefinition(writer, `def ${field.name}(self) -> ${gives}`, field.doc);
  if (takes !== undefined) writer.line(`@${field.name}.setter\ndef ${field.name}(self, value: ${takes}) -> None: ...`);
}

function writeValueMethods(writer: Writer, plan: ClassPlan, taken: ReadonlySet<string>, speller: Speller): void {
  const { builtin } = speller;
  // Such a name would make itself, and all before it, positional-only.
  const parameters = plan.fields.map(
    ({ name, accepts }) => `${isPrivate(name) ? `${name}__` : name}: ${speller.hint(accepts ?? anything)} = ...`,
  );
  writer.line(`def __init__(${[selfName([...taken]), "/", ...parameters].join(", ")}) -> None: ...`);
  writer.line("__hash__: _t.ClassVar[None]  # type: ignore[assignment]");
  writer.line(`def __eq__(self, other: ${builtin("object")}, /) -> ${builtin("bool")}: ...`);
  writeBufferMethods(writer, speller);
  if (plan.isPlainData && !taken.has("from_bytes"))
    writer.line(`@${builtin("classmethod")}\ndef from_bytes(cls, data: _te.Buffer, /) -> _te.Self: ...`);
}

/** Before 3.12 the buffer protocol has no methods, but a type checker needs one to see it. */
export function writeBufferMethods(writer: Writer, { builtin }: Speller): void {
  const view = builtin("memoryview");
  writer.line("if _sys.version_info >= (3, 12):");
  writer.indented(() => {
    writer.line(`def __buffer__(self, flags: ${builtin("int")}, /) -> ${view}: ...`);
    writer.line(`def __release_buffer__(self, buffer: ${view}, /) -> None: ...`);
  });
  writer.line("else:");
  writer.indented(() =>
    writer.line(`@_t.type_check_only\ndef __buffer__(self, flags: ${builtin("int")}, /) -> ${view}: ...`),
  );
}

export function writeClosingMethods(writer: Writer, { builtin }: Speller, hasClose = true): void {
  if (hasClose) writer.line("def close(self, /) -> None: ...");
  writer.line("def __enter__(self, /) -> _te.Self: ...");
  writer.line(`def __exit__(self, /, *args: ${builtin("object")}) -> None: ...`);
}

export function writeClass(writer: Writer, plan: ClassPlan, names: StubNames): void {
  const fields = new Set(plan.fields.map(({ name }) => name));
  const speller = names.within(new Set([...fields, ...plan.methods.map(({ name }) => name), "close", "from_bytes"]));
  writer.gap();
  writer.line(plan.isComplete ? "@_te.disjoint_base" : "@_t.final");
  writeDefinition(writer, `class ${plan.name}`, plan.doc);
  writer.indented(() => {
    for (const field of plan.fields) writeField(writer, field, speller);
    if (plan.isComplete) writeValueMethods(writer, plan, fields, speller);
    if (plan.destructorRef) writeClosingMethods(writer, speller, !fields.has("close"));
    for (const method of plan.methods)
      if (!isPrivate(method.name)) writeFunction(writer, method.name, method.function, true, speller);
  });
}

export function writeEnum(writer: Writer, { name, doc, members }: EnumPlan): void {
  writer.gap();
  writeDefinition(writer, `class ${name}(_enum.IntEnum)`, doc ?? `The C enum ${name}.`);
  // A member may have the name of one of int's own attributes.
  const remark = (member: string): string =>
    /^[a-z]/.test(member) ? "  # type: ignore[assignment, misc, unused-ignore]" : "";
  writer.indented(() => {
    for (const member of members)
      if (!isPrivate(member.name)) writer.line(`${member.name} = ${member.value}${remark(member.name)}`);
  });
  writer.gap();
  for (const member of members)
    writer.line(
      isPrivate(member.name)
        ? `${member.name}: _t.Final[${name}]`
        : `${member.name}: _t.Final = ${name}.${member.name}`,
    );
}

export function writeVariables(writer: Writer, variables: readonly FieldPlan[], names: StubNames): void {
  const speller = names.within(new Set(variables.map(({ name }) => name)));
  writer.gap();
  writer.line("@_t.final\n@_t.type_check_only");
  writeDefinition(writer, "class _Vars", "The library's global variables.");
  writer.indented(() => {
    for (const variable of variables) writeField(writer, variable, speller);
  });
  writer.gap();
  writer.line("vars: _Vars");
}
