/** The sections of a source file that C and C++ have in common. */

import { cString } from "../../mappings/c-text.js";
import type { ModulePlan } from "../../plan/module-plan.js";
import type { FunctionPlan } from "../../plan/plan.js";
import { generatedMarker } from "../source.js";
import type { Writer } from "../writer.js";
import { writeClassEntry, writeClassTables } from "./classes.js";
import { splitConstants, writeDeclaredTable, writeIndexes, writeTypes } from "./tables.js";
import { comment, tableRef } from "./text.js";

/** A binding calls deprecated functions, and passes on formats and results, on its user's behalf. */
export const ignoredWarnings = [
  "pragmas",
  "unknown-warning-option",
  "deprecated-declarations",
  "attribute-warning",
  "format-security",
  "unused-result",
  "clobbered",
  "missing-braces",
  "packed-not-aligned",
];

export function writeDeclarations(writer: Writer, plan: ModulePlan, functions: readonly FunctionPlan[]): void {
  writeIndexes(
    writer,
    "ferrule_type_",
    plan.types.map(({ id }) => id),
  );
  writeIndexes(
    writer,
    "ferrule_function_",
    functions.map(({ id }) => id),
  );
  writer.gap();
  const storage = writer.language === "c++" ? "extern" : "static";
  const tables = {
    "const frl_type ferrule_types": plan.types,
    "frl_function ferrule_functions": functions,
    "frl_class ferrule_classes": plan.classes,
    "frl_enum ferrule_enums": plan.enums,
  };
  for (const [declaration, items] of Object.entries(tables))
    if (items.length > 0) writer.line(`${storage} ${declaration}[${items.length}];`);
  for (const { id } of plan.callbacks) writer.line(`${storage} frl_callback ferrule_callback_${id};`);
}

/** A header may turn a field's name into a macro after it has declared the struct, as `sa_handler` is. */
export function writeStructs(writer: Writer, plan: ModulePlan): void {
  writer.gap();
  for (const name of plan.shadowedFields) writer.line(`#pragma push_macro(${cString(name)})\n#undef ${name}`);
  writeTypes(writer, plan);
  for (const each of plan.classes) writeClassTables(writer, each, plan.names);
  writer.gap();
  for (const name of plan.shadowedFields) writer.line(`#pragma pop_macro(${cString(name)})`);
  writeDeclaredTable(writer, "frl_class ferrule_classes", plan.classes, (each) =>
    writeClassEntry(writer, each, plan.cpp?.classes.has(each.id) ? `&ferrule_cpp_class_${each.symbol}` : undefined),
  );
}

export function writeModuleTable(writer: Writer, plan: ModulePlan): void {
  const { integers, others } = splitConstants(plan);
  const members = [
    `${cString(plan.name)}, ${cString(plan.doc)}, ${plan.preamble.includesPython ? 1 : 0}`,
    tableRef("ferrule_types", plan.types),
    // Those that call through a pointer come last, and are no attributes.
    plan.functions.length > 0 ? `ferrule_functions, ${plan.functions.length}` : "FRL_NO_TABLE",
    tableRef("ferrule_classes", plan.classes),
    tableRef("ferrule_enums", plan.enums),
    tableRef("ferrule_integers", integers),
    tableRef("ferrule_constants", others),
    tableRef("ferrule_variables", plan.variables),
    tableRef("ferrule_aliases", plan.aliases),
  ];
  writer.gap();
  writer.block(
    "static const frl_module ferrule_module =",
    () => writer.line(members.map((member) => `${member},`).join("\n")),
    "};",
  );
}

/** `definition` is the call that gives the module's definition. */
export function writeEntryPoint(writer: Writer, plan: ModulePlan, definition: string): void {
  const linkage = writer.language === "c++" ? 'extern "C" ' : "";
  const entryPoint = `${linkage}FRL_EXPORT PyObject *PyInit_${plan.name.split(".").at(-1)}(void)`;
  writer.gap();
  writer.line("FRL_ON_LOAD");
  writer.gap();
  writer.line(`${entryPoint};`);
  writer.block(entryPoint, () => writer.line(`return ${definition};`));
  writer.gap();
  writer.line("#pragma GCC diagnostic pop");
}

/** Above this many distinct wrappers, the time to compile them counts for more than a nanosecond a call. */
const MOST_INLINED_WRAPPERS = 150;

export function writeBanner(writer: Writer, plan: ModulePlan): void {
  writer.line(comment(`${generatedMarker}: the module ${plan.name}. Changes here are lost at the next build.`));
  const wrappers = new Set(
    [...plan.functions, ...(plan.cpp?.functions ?? [])].map((each) => each.template?.identity ?? each),
  );
  if (wrappers.size <= MOST_INLINED_WRAPPERS) writer.define("FRL_INLINE_CONVERSIONS");
}
