/** Prints a module's C source. */
import { cString } from "../../mappings/c-text.js";
import { preambleText } from "../../model/preamble.js";
import type { FunctionPlan, ModulePlan } from "../../plan/plan.js";
import { type GeneratedSource, generatedMarker } from "../source.js";
import { Writer } from "../writer.js";
import { declareCallback, writeCallback, writeDestructor } from "./callbacks.js";
import { writeClassEntry, writeClassTables } from "./classes.js";
import { writeFunction, writeFunctionEntry } from "./functions.js";
import {
  splitConstants,
  writeAliases,
  writeConstants,
  writeEnums,
  writeIndexes,
  writeTable,
  writeTypes,
  writeVariables,
} from "./tables.js";
import { comment, tableRef } from "./text.js";

/** A binding calls deprecated functions, and passes on formats and results, on its user's behalf. */
const ignoredWarnings = [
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
/** Older compilers let these through, and a mistyped expression of the configuration would then crash at run time. */
const fatalWarnings = ["implicit-function-declaration", "int-conversion", "incompatible-pointer-types"];

function writePreamble(writer: Writer, plan: ModulePlan): void {
  writer.gap();
  writer.line(preambleText(plan.preamble.lines));
  for (const header of plan.standardHeaders) writer.line(`#include <${header}>`);
  writer.gap();
  writer.line("#pragma GCC diagnostic push");
  for (const name of ignoredWarnings) writer.line(`#pragma GCC diagnostic ignored "-W${name}"`);
  for (const name of fatalWarnings) writer.line(`#pragma GCC diagnostic error "-W${name}"`);
  writer.gap();
  for (const name of plan.inlineFunctions)
    writer.owned(`function:${name}`, () => writer.line(`extern __typeof__(${name}) ${name};`));
}

function writeDeclarations(writer: Writer, plan: ModulePlan, functions: readonly FunctionPlan[]): void {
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
  const tables = {
    "const fr_type ferrule_types": plan.types,
    "fr_function ferrule_functions": functions,
    "fr_class ferrule_classes": plan.classes,
    "fr_enum ferrule_enums": plan.enums,
  };
  for (const [declaration, items] of Object.entries(tables))
    if (items.length > 0) writer.line(`static ${declaration}[${items.length}];`);
  for (const callback of plan.callbacks) declareCallback(writer, callback);
}

/** A header may turn a field's name into a macro after it has declared the struct, as `sa_handler` is. */
function writeStructs(writer: Writer, plan: ModulePlan): void {
  writer.gap();
  for (const name of plan.shadowedFields) writer.line(`#pragma push_macro(${cString(name)})\n#undef ${name}`);
  writeTypes(writer, plan);
  for (const each of plan.classes) writeClassTables(writer, each, plan.names);
  writer.gap();
  for (const name of plan.shadowedFields) writer.line(`#pragma pop_macro(${cString(name)})`);
  writeTable(writer, "fr_class ferrule_classes", plan.classes, (each) => writeClassEntry(writer, each));
}

function writeEntryPoint(writer: Writer, plan: ModulePlan): void {
  const { integers, others } = splitConstants(plan);
  const members = [
    `${cString(plan.name)}, ${cString(plan.doc)}, ${plan.preamble.includesPython ? 1 : 0}`,
    tableRef("ferrule_types", plan.types),
    // Those that call through a pointer come last, and are no attributes.
    plan.functions.length > 0 ? `ferrule_functions, ${plan.functions.length}` : "FR_NO_TABLE",
    tableRef("ferrule_classes", plan.classes),
    tableRef("ferrule_enums", plan.enums),
    tableRef("ferrule_integers", integers),
    tableRef("ferrule_constants", others),
    tableRef("ferrule_variables", plan.variables),
    tableRef("ferrule_aliases", plan.aliases),
  ];
  writer.gap();
  writer.block(
    "static const fr_module ferrule_module =",
    () => writer.line(members.map((member) => `${member},`).join("\n")),
    "};",
  );
  writer.gap();
  const entryPoint = `FR_EXPORT PyObject *PyInit_${plan.name.split(".").at(-1)}(void)`;
  writer.line(`${entryPoint};`);
  writer.block(entryPoint, () => writer.line("return fr_define_module(&ferrule_module);"));
  writer.gap();
  writer.line("#pragma GCC diagnostic pop");
}

export function writeBanner(writer: Writer, plan: ModulePlan): void {
  writer.line(comment(`${generatedMarker}: the module ${plan.name}. Changes here are lost at the next build.`));
}

/** Everything that follows the runtime's interface. */
export function writeBindings(writer: Writer, plan: ModulePlan): void {
  const functions = [...plan.functions, ...plan.callers.values()];
  writePreamble(writer, plan);
  writeDeclarations(writer, plan, functions);
  for (const destructor of plan.destructors) writeDestructor(writer, destructor, plan.names);
  for (const callback of plan.callbacks) writeCallback(writer, callback, plan.names);
  for (const each of functions) writeFunction(writer, each, plan.names);
  writeTable(writer, "fr_function ferrule_functions", functions, (each) => writeFunctionEntry(writer, each));
  writeStructs(writer, plan);
  writeEnums(writer, plan);
  writeConstants(writer, plan);
  writeVariables(writer, plan);
  writeAliases(writer, plan);
  writeEntryPoint(writer, plan);
}

export function emitModule(plan: ModulePlan): GeneratedSource {
  const writer = new Writer();
  writeBanner(writer, plan);
  writer.line('#include "ferrule.h"');
  writeBindings(writer, plan);
  return writer.finish();
}
