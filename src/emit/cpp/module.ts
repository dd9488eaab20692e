/** Prints a C++ module's source. */
import { preambleText } from "../../model/preamble.js";
import type { CppPlan } from "../../plan/cpp/plan.js";
import type { FunctionPlan, ModulePlan } from "../../plan/plan.js";
import { writeDestructor } from "../c/callbacks.js";
import { writeForwarder, writeFunctionEntry } from "../c/functions.js";
import {
  ignoredWarnings,
  writeBanner,
  writeDeclarations,
  writeEntryPoint,
  writeModuleTable,
  writeStructs,
} from "../c/sections.js";
import { writeAliases, writeConstants, writeEnums, writeTable } from "../c/tables.js";
import type { GeneratedSource } from "../source.js";
import { Writer } from "../writer.js";
import { writeCppClass, writePeer } from "./classes.js";
import { writeCatches, writeConverters, writeCppCallback, writeCppFunction } from "./functions.js";
import { writeOverloads, writePatterns, writeScopes } from "./scopes.js";

const alwaysIncluded = ["ferrule_basics.hpp", "ferrule_exceptions.hpp", "ferrule_objects.hpp"];

/** Each is about the library's own style, which the bindings have to follow, or is wrong about optional arguments. */
const cppWarnings = [
  "invalid-offsetof",
  "delete-non-virtual-dtor",
  "deprecated-copy",
  "deprecated-enum-enum-conversion",
  "overloaded-virtual",
  "ignored-qualifiers",
  "ignored-attributes",
  "maybe-uninitialized",
  "unused-function",
  "subobject-linkage",
  "inaccessible-base",
  "cast-function-type",
  "init-list-lifetime",
];

/** The user's macros may configure the standard library, and their headers' macros must not reach the support code. */
function writePreamble(writer: Writer, plan: ModulePlan, cpp: CppPlan, include: (name: string) => string): void {
  const { lines } = plan.preamble;
  const firstOther = lines.findIndex(({ kind }) => kind !== "define" && kind !== "undef");
  const macros = firstOther < 0 ? lines : lines.slice(0, firstOther);
  const ignore = (): void => {
    writer.line("#pragma GCC diagnostic push");
    for (const name of [...ignoredWarnings, ...cppWarnings]) writer.line(`#pragma GCC diagnostic ignored "-W${name}"`);
  };
  writer.line(include("ferrule.h"));
  writer.line(preambleText(macros));
  ignore();
  for (const name of [...alwaysIncluded, ...cpp.includes])
    writer.line(name.startsWith("<") ? `#include ${name}` : include(name));
  writer.line("#pragma GCC diagnostic pop");
  writer.gap();
  writer.line(preambleText(lines.slice(macros.length)));
  for (const header of plan.standardHeaders) writer.line(`#include <${header}>`);
  ignore();
}

function writeFunctions(writer: Writer, plan: ModulePlan, cpp: CppPlan, functions: readonly FunctionPlan[]): void {
  // These are also called as plain functions.
  const free = new Set([
    ...plan.functions,
    ...cpp.callables.flatMap(({ isMethod, overloads }) => (isMethod ? [] : overloads.map((each) => each.function))),
  ]);
  const documented = new Set([...free, ...plan.classes.flatMap(({ methods }) => methods.map((each) => each.function))]);
  for (const each of functions) {
    writeCppFunction(writer, each, plan.names);
    if (each.isMethod && free.has(each)) writeForwarder(writer, each, plan.names);
  }
  writeTable(writer, "frl_function ferrule_functions", functions, (each) =>
    writeFunctionEntry(writer, each, !documented.has(each)),
  );
}

/** With `inline`, the runtime's headers are written into the text instead of being included. */
export function emitCppModule(plan: ModulePlan, cpp: CppPlan, inline?: (name: string) => string): GeneratedSource {
  const writer = new Writer("c++");
  const functions = [...plan.functions, ...cpp.functions, ...plan.callers.values()];
  writeBanner(writer, plan);
  writePreamble(writer, plan, cpp, inline ?? ((name) => `#include "${name}"`));
  writer.gap();
  writer.line("namespace {");
  writeDeclarations(writer, plan, functions);
  writePatterns(writer, cpp.patterns);
  for (const destructor of plan.destructors) writeDestructor(writer, destructor, plan.names);
  writeConverters(writer, cpp.converters, plan.callbacks);
  for (const callback of plan.callbacks) writeCppCallback(writer, callback, plan.names);
  for (const peer of cpp.peers) writePeer(writer, peer);
  writeCatches(writer, cpp.catches);
  writeFunctions(writer, plan, cpp, functions);
  for (const each of plan.classes) {
    const own = cpp.classes.get(each.id);
    if (own?.constructors) writeOverloads(writer, own.constructors);
    if (own) writeCppClass(writer, each, own);
  }
  writeStructs(writer, plan);
  writeEnums(writer, plan);
  writeConstants(writer, plan);
  writeAliases(writer, plan);
  writeScopes(writer, cpp, plan.names);
  writeModuleTable(writer, plan);
  writer.gap();
  writer.line("} // namespace");
  writer.gap();
  writer.line("namespace frl {\nnamespace {");
  writer.block("PyObject *thrown_object() noexcept try", () => {
    writer.line("return ::ferrule_thrown_object();");
    writer.outdented("} catch (...) {");
    writer.line("return nullptr;");
  });
  writer.line("} // namespace\n} // namespace frl");

  writeEntryPoint(writer, plan, "frl_define_cpp_module(&ferrule_module, &ferrule_scopes)");
  return writer.finish();
}
