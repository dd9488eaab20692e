/**
 * One self-contained file: the runtime's interface, the user's headers and the wrappers, and then the runtime.
 * `Python.h` comes last, so that it cannot change what those headers declare.
 */
import type { ModulePlan } from "../../plan/plan.js";
import type { GeneratedSource } from "../source.js";
import { Writer } from "../writer.js";
import { writeBanner, writeBindings } from "./module.js";

const INTERFACE = "ferrule.h";

function withIncludes(name: string, read: (name: string) => string): string {
  return read(name).replace(/^#include "(.+)"\n/gm, (_, included: string) =>
    included === INTERFACE ? "" : `${withIncludes(included, read)}\n`,
  );
}

/** The user's macros go. Their other names, where the runtime has no use for them, are moved out of Python.h's way. */
function writeTruce(writer: Writer, plan: ModulePlan, runtime: string): void {
  const macros = new Set(plan.macroNames);
  const runtimeWords = new Set(runtime.replace(/\/\*.*?\*\/|"(?:[^"\\\n]|\\.)*"/gs, "").match(/[A-Za-z_]\w*/g));
  const names = plan.userNames.filter((name) => !name.startsWith("_") && !/^Py[A-Z_]/.test(name));
  writer.gap();
  writer.line("/* What follows is ferrule's runtime, which must not see the names above. */");
  for (const name of names) if (macros.has(name)) writer.line(`#undef ${name}`);
  if (plan.preamble.includesPython) return;
  for (const name of names)
    if (!macros.has(name) && !runtimeWords.has(name)) writer.line(`#define ${name} ferrule_hidden_${name}`);
}

export function emitStandalone(plan: ModulePlan, readRuntimeFile: (name: string) => string): GeneratedSource {
  const writer = new Writer();
  const [api, runtime] = [withIncludes(INTERFACE, readRuntimeFile), withIncludes("ferrule.c", readRuntimeFile)];
  writeBanner(writer, plan);
  writer.gap();
  writer.line(api);
  writeBindings(writer, plan);
  writeTruce(writer, plan, api + runtime);
  writer.gap();
  writer.line(runtime);
  return writer.finish();
}
