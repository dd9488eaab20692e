/** Prints the tables of types, enums, constants and globals. */
import { cString } from "../../mappings/c-text.js";
import { isList, type ListRow } from "../../plan/lists.js";
import type { ModulePlan } from "../../plan/module-plan.js";
import type { ConstantPlan, IntegerPlan, TypeEntry } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { fieldEntry } from "./classes.js";
import { longString, tableRef } from "./text.js";

/** Nothing is written for an empty table, which C does not allow. */
export function writeTable<Item>(
  writer: Writer,
  declaration: string,
  items: readonly Item[],
  writeItem: (item: Item) => void,
  storage = "static ",
): void {
  if (items.length === 0) return;
  writer.gap();
  writer.block(`${storage}${declaration}[] =`, () => items.forEach(writeItem), "};");
}

/** Defines a table that `writeDeclarations` has declared. C++ allows that only without `static`. */
export function writeDeclaredTable<Item>(
  writer: Writer,
  declaration: string,
  items: readonly Item[],
  writeItem: (item: Item) => void,
): void {
  writeTable(writer, declaration, items, writeItem, writer.language === "c++" ? "" : "static ");
}

export function writeIndexes(writer: Writer, prefix: string, ids: readonly string[]): void {
  if (ids.length === 0) return;
  writer.gap();
  writer.block("enum", () => writer.line(ids.map((id) => `${prefix}${id},`).join("\n")), "};");
}

export function writeTypes(writer: Writer, plan: ModulePlan): void {
  const classes = new Map(plan.classes.map(({ id }, index) => [id, `&ferrule_classes[${index}]`]));
  const enums = new Map(plan.enums.map(({ id }, index) => [id, `&ferrule_enums[${index}]`]));
  const detailOf = ({ detail }: TypeEntry): string | undefined => {
    if (detail.kind === "prototype") return `&ferrule_prototype_${detail.typeId}`;
    return detail.kind === "none" ? undefined : (detail.kind === "class" ? classes : enums).get(detail.id);
  };
  writer.gap();
  for (const { detail } of plan.types) {
    if (detail.kind !== "prototype") continue;
    const caller = plan.callers.get(detail.typeId);
    writer.line(
      `static frl_prototype ferrule_prototype_${detail.typeId} = {${cString(detail.signature)}, ${caller ? `FRL_FUNCTION(${caller.id})` : "NULL"}};`,
    );
  }
  writeDeclaredTable(writer, "const frl_type ferrule_types", plan.types, (entry) => {
    const members = [
      cString(entry.name),
      entry.kind,
      entry.traits,
      entry.layout,
      entry.target,
      detailOf(entry) ?? "NULL",
    ];
    writer.owned(entry.key, () => writer.line(`{${members.join(", ")}},`));
  });
}

/** `isHidden` says that an entry means a declaration, although a macro has its name. That macro is set aside. */
function writeIntegers(
  writer: Writer,
  name: string,
  integers: readonly IntegerPlan[],
  isHidden: (simpleName: string, entry: IntegerPlan) => boolean,
): void {
  writeTable(writer, `const frl_integer ${name}`, integers, (each) => {
    const simpleName = each.cName.replace(/.*::/, "");
    const macro = isHidden(simpleName, each) ? simpleName : undefined;
    if (macro) writer.line(`#pragma push_macro(${cString(macro)})\n#undef ${macro}`);
    writer.owned(each.key, () => writer.line(`FRL_INTEGER(${cString(each.name)}, ${each.cName}),`));
    if (macro) writer.line(`#pragma pop_macro(${cString(macro)})`);
  });
}

export function writeEnums(writer: Writer, { enums, macroNames }: ModulePlan): void {
  const macros = new Set(macroNames);
  for (const { symbol, members } of enums)
    writeIntegers(writer, `ferrule_members_${symbol}`, members, (name) => macros.has(name));
  writeDeclaredTable(writer, "frl_enum ferrule_enums", enums, ({ name, doc, symbol, members, isScoped }) =>
    writer.line(
      `{${cString(name)}, ${longString(doc)}, ${tableRef(`ferrule_members_${symbol}`, members)}, ${isScoped ? 1 : 0}, NULL, NULL},`,
    ),
  );
}

export function splitConstants({ constants }: ModulePlan): { integers: ConstantPlan[]; others: ConstantPlan[] } {
  return {
    integers: constants.filter(({ storage }) => storage.kind === "integer"),
    others: constants.filter(({ storage }) => storage.kind !== "integer"),
  };
}

/** Every macro is evaluated, also one that no C program uses and whose style the compiler has never judged. */
const macroStyleWarnings = [
  "parentheses",
  "multichar",
  "overflow",
  "shift-count-overflow",
  "shift-overflow",
  "shift-negative-value",
  "sign-compare",
  "bool-compare",
  "type-limits",
];

function rowsOf(constant: ConstantPlan): readonly ListRow[] {
  if (isList(constant)) return constant.rows;
  const { storage, cName } = constant;
  if (storage.kind === "integer") return [];
  const { typeRef } = storage;
  return [
    storage.kind === "string"
      ? { kind: "string", typeRef, place: cName }
      : { kind: "value", typeRef, place: storage.symbol },
  ];
}

/** The members of an `frl_constant` that follow its name. */
function rowText(row: ListRow): string {
  switch (row.kind) {
    case "tuple":
      return `NULL, NULL, 0, ${row.count}`;
    case "array":
      return `${row.typeRef}, ${row.place}, 0, ${row.count}`;
    case "string":
      return `${row.typeRef}, ${row.place}, sizeof(${row.place}), 0`;
    case "value":
      return `${row.typeRef}, &${row.place}, 0, 0`;
  }
}

export function writeConstants(writer: Writer, plan: ModulePlan): void {
  if (plan.constants.length === 0) return;
  const { integers, others } = splitConstants(plan);
  writer.gap();
  for (const name of macroStyleWarnings) writer.line(`#pragma GCC diagnostic ignored "-W${name}"`);
  const macros = new Set(plan.macroNames);
  writeIntegers(writer, "ferrule_integers", integers, (name, { cName }) => name !== cName && macros.has(name));
  writer.gap();
  for (const { key, cName, storage } of others)
    if (storage.kind === "variable") {
      writer.own(storage.symbol, key);
      writer.owned(key, () => writer.line(`static ${storage.declaration} = ${cName};`));
    }
  writeTable(writer, "const frl_constant ferrule_constants", others, (constant) =>
    writer.owned(constant.key, () => {
      for (const [at, row] of rowsOf(constant).entries())
        writer.line(`{${at === 0 ? cString(constant.name) : "NULL"}, ${rowText(row)}},`);
    }),
  );
}

export function writeVariables(writer: Writer, { variables }: ModulePlan): void {
  for (const { key, cName } of variables) {
    writer.gap();
    writer.owned(key, () =>
      writer.block(`static void *ferrule_locate_${cName}(void)`, () => writer.line(`return (void *)&${cName};`)),
    );
  }
  writeTable(writer, "const frl_variable ferrule_variables", variables, (variable) =>
    writer.owned(variable.key, () => writer.line(`{${fieldEntry(variable)}, ferrule_locate_${variable.cName}},`)),
  );
}

export function writeAliases(writer: Writer, { aliases }: ModulePlan): void {
  writeTable(writer, "const frl_alias ferrule_aliases", aliases, ({ cName, attribute, typeRef }) =>
    writer.line(`{${cString(cName)}, ${attribute ? cString(attribute.name) : "NULL"}, ${typeRef}},`),
  );
}
