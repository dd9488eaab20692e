/** Prints a C++ module's source. */

import type { CppPlan } from "../../plan/cpp/plan.js";
import type { ModulePlan } from "../../plan/module-plan.js";
import type { FunctionPlan } from "../../plan/plan.js";
import { writeDestructor } from "../c/callbacks.js";
import { writeForwarder, writeFunctionEntry } from "../c/functions.js";
import { writeBanner, writeDeclarations, writeEntryPoint, writeModuleTable, writeStructs } from "../c/sections.js";
import { writeAliases, writeConstants, writeDeclaredTable, writeEnums } from "../c/tables.js";
import type { Shield } from "../shield.js";
import type { GeneratedSource } from "../source.js";
import { Writer } from "../writer.js";
import { writeCppClass, writePeer } from "./classes.js";
import { writeCatches, writeConverters, writeCppCallback, writeCppFunction } from "./functions.js";
import { strayMacros, writePreamble } from "./preamble.js";
import { writeOverloads, writePatterns, writeScopes } from "./scopes.js";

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
  writeDeclaredTable(writer, "frl_function ferrule_functions", functions, (each) =>
    writeFunctionEntry(writer, each, !documented.has(each)),
  );
}

/** With `inline`, the runtime's headers are written into the text instead of being included. */
export function emitCppModule(
  plan: ModulePlan,
  cpp: CppPlan,
  shield: Shield,
  inline?: (name: string) => string,
): GeneratedSource {
  const bindings = new Writer("c++");
  writeBindings(bindings, plan, cpp);
  const stray = strayMacros(plan, shield, bindings);

  const writer = new Writer("c++");
  writeBanner(writer, plan);
  writePreamble(writer, plan, cpp, shield, stray, inline ?? ((name) => `#include "${name}"`));
  writer.suspend(shield.suspended, plan.macroNames);
  writeBindings(writer, plan, cpp);
  return writer.finish();
}

function writeBindings(writer: Writer, plan: ModulePlan, cpp: CppPlan): void {
  const functions = [...plan.functions, ...cpp.functions, ...plan.callers.values()];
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
}
