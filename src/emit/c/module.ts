/** Prints a module's C source. */

import { preambleText } from "../../model/preamble.js";
import type { ModulePlan } from "../../plan/module-plan.js";
import { emitCppModule } from "../cpp/module.js";
import { noShield, redefinedMacros, restatedTypes, type Shield, undefining } from "../shield.js";
import type { GeneratedSource } from "../source.js";
import { Writer } from "../writer.js";
import { writeCallback, writeDestructor } from "./callbacks.js";
import { writeFunctionEntry } from "./functions.js";
import {
  ignoredWarnings,
  writeBanner,
  writeDeclarations,
  writeEntryPoint,
  writeModuleTable,
  writeStructs,
} from "./sections.js";
import { writeAliases, writeConstants, writeDeclaredTable, writeEnums, writeVariables } from "./tables.js";
import { writeWrappers } from "./wrappers.js";

/** Older compilers let these through, and a mistyped expression of the configuration would then crash at run time. */
const fatalWarnings = ["implicit-function-declaration", "int-conversion", "incompatible-pointer-types"];

function writePreamble(writer: Writer, plan: ModulePlan, shield: Shield): void {
  writer.gap();
  for (const line of undefining(redefinedMacros(plan))) writer.line(line);
  writer.line(preambleText(plan.preamble.lines));
  for (const header of plan.standardHeaders) writer.line(`#include <${header}>`);
  writer.gap();
  writer.line("#pragma GCC diagnostic push");
  for (const name of ignoredWarnings) writer.line(`#pragma GCC diagnostic ignored "-W${name}"`);
  for (const name of fatalWarnings) writer.line(`#pragma GCC diagnostic error "-W${name}"`);
  writer.gap();
  for (const name of plan.inlineFunctions)
    writer.owned(`function:${name}`, () => writer.line(`extern __typeof__(${name}) ${name};`));
  writer.suspend(shield.suspended, plan.macroNames);
}

/** Everything that follows the runtime's interface. */
export function writeBindings(writer: Writer, plan: ModulePlan, shield: Shield): void {
  const functions = [...plan.functions, ...plan.callers.values()];
  writePreamble(writer, plan, shield);
  writeDeclarations(writer, plan, functions);
  for (const destructor of plan.destructors) writeDestructor(writer, destructor, plan.names);
  for (const callback of plan.callbacks) writeCallback(writer, callback, plan.names);
  writeWrappers(writer, functions, plan.names);
  writeDeclaredTable(writer, "frl_function ferrule_functions", functions, (each) => writeFunctionEntry(writer, each));
  writeStructs(writer, plan);
  writeEnums(writer, plan);
  writeConstants(writer, plan);
  writeVariables(writer, plan);
  writeAliases(writer, plan);
  writeModuleTable(writer, plan);
  writeEntryPoint(writer, plan, "frl_define_module(&ferrule_module)");
}

export function emitModule(plan: ModulePlan, shield = noShield): GeneratedSource {
  if (plan.cpp) return emitCppModule(plan, plan.cpp, shield);
  const writer = new Writer();
  writeBanner(writer, plan);
  writer.includeRuntime('#include "ferrule.h"', restatedTypes(shield));
  writeBindings(writer, plan, shield);
  return writer.finish();
}
