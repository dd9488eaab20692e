/** Prints the tables that describe structs and their fields. */
import { cString } from "../../mappings/c-text.js";
import type { ClassPlan, FieldPlan, FixedNames } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { docstring, longString, tableRef, textSignature } from "./text.js";

/** The index keeps `a_b.c` apart from `a.b_c`. */
function detailSymbol(owner: ClassPlan, field: FieldPlan): string {
  return `ferrule_field_${owner.symbol}_${owner.fields.indexOf(field)}`;
}

function writeFieldDetail(
  writer: Writer,
  owner: ClassPlan,
  field: FieldPlan,
  { record, value, extents }: FixedNames,
): void {
  const { detail } = field;
  if (detail.kind !== "bits" && detail.kind !== "shape") return;
  const symbol = detailSymbol(owner, field);
  writer.gap();
  if (detail.kind === "bits") {
    // The struct may lie inside a packed one.
    const holder = `${symbol}_holder`;
    writer.line(`typedef ${owner.spelling} ${holder} FRL_UNALIGNED;`);
    writer.block(`static unsigned long long ${symbol}_get(const void *${record})`, () =>
      writer.line(`return (unsigned long long)((const ${holder} *)${record})->${field.cName};`),
    );
    const store = field.isConst
      ? `frl_set_const_bits(${record}, sizeof(${owner.spelling}), ${symbol}_get, ${value});`
      : `((${holder} *)${record})->${field.cName} = (${detail.valueType})${value};`;
    writer.block(`static void ${symbol}_set(void *${record}, unsigned long long ${value})`, () => writer.line(store));
    writer.line(`static const frl_bits ${symbol} = {${symbol}_get, ${symbol}_set, ${detail.width}};`);
    return;
  }
  if (detail.extents.length === 0) {
    writer.line(`static const frl_field_shape ${symbol} = {0, NULL, NULL, ${detail.nextOffset}};`);
    return;
  }
  writer.block(`static void ${symbol}_measure(const void *${value}, frl_wide *${extents})`, () => {
    writer.line(`const ${owner.spelling} *${record} FRL_UNUSED = (const ${owner.spelling} *)${value};`);
    for (const [axis, { code, quoted }] of detail.extents.entries())
      writer.quoting(quoted, () => writer.line(`${extents}[${axis}] = ${code};`));
  });
  writer.line(`static const int ${symbol}_lengths[] = {${detail.lengthFields.join(", ")}};`);
  writer.line(
    `static const frl_field_shape ${symbol} = {${detail.extents.length}, ${symbol}_measure, ${symbol}_lengths, ${detail.nextOffset}};`,
  );
}

/** The initialiser of an `frl_field`. A global has no `owner`. */
export function fieldEntry(field: FieldPlan, owner?: ClassPlan): string {
  const { detail } = field;
  const offset =
    owner && detail.kind !== "bits"
      ? `${owner.spelling.includes(",") ? "__builtin_offsetof" : "offsetof"}(${owner.spelling}, ${field.cName})`
      : "0";
  const more =
    detail.kind === "callback"
      ? detail.ref
      : owner && detail.kind !== "none"
        ? `&${detailSymbol(owner, field)}`
        : "NULL";
  return `{${[cString(field.name), longString(field.doc), field.typeRef, offset, field.flags, field.form, more].join(", ")}}`;
}

export function writeClassTables(writer: Writer, plan: ClassPlan, names: FixedNames): void {
  for (const field of plan.fields) writer.owned(field.key, () => writeFieldDetail(writer, plan, field, names));
  writer.gap();
  if (plan.fields.length > 0) {
    const entries = (): void => {
      for (const field of [...plan.fields, ...plan.shortcuts])
        writer.owned(field.key, () => writer.line(`${fieldEntry(field, plan)},`));
    };
    writer.block(`static const frl_field ferrule_fields_${plan.symbol}[] =`, entries, "};");
  }
  if (plan.methods.length > 0) {
    const entries = (): void => {
      for (const { name, function: method } of plan.methods) {
        const signature = textSignature(name, method.signature.parameters.slice(1), "self");
        writer.line(`{${cString(name)}, ${cString(signature)}, FRL_FUNCTION(${method.id})},`);
      }
    };
    writer.block(`static const frl_method ferrule_methods_${plan.symbol}[] =`, entries, "};");
  }
}

/** `cppRef` is for a class that is more than a struct, whose constructors say themselves what they take. */
export function writeClassEntry(writer: Writer, plan: ClassPlan, cppRef?: string): void {
  const doc =
    plan.isComplete && !cppRef
      ? docstring(textSignature(plan.name.replace(/.*\./, ""), plan.parameters), plan.doc)
      : longString(plan.doc);
  const fields = plan.fields.length > 0 ? `ferrule_fields_${plan.symbol}, ${plan.fields.length}` : "FRL_NO_TABLE";
  const methods = tableRef(`ferrule_methods_${plan.symbol}`, plan.methods);
  writer.line(`{${cString(plan.name)},\n ${doc},`);
  writer.line(` ${cString(plan.identity)}, ${cString(plan.header)}, ${plan.typeRef}, ${plan.flags},`);
  writer.line(
    ` ${fields}, ${methods}, ${plan.destructorRef ?? "NULL"}, NULL, ${plan.shortcuts.length}, ${cppRef ?? "NULL"},`,
  );
  writer.line(` ${plan.wayToFields === undefined ? "NULL" : cString(plan.wayToFields)}},`);
}
