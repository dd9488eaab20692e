/**
 * One self-contained file: the runtime's interface, the user's headers and the wrappers, and then the runtime.
 * `Python.h` comes last, so that it cannot change what those headers declare.
 */

import type { ModulePlan } from "../../plan/module-plan.js";
import { emitCppModule } from "../cpp/module.js";
import { hiddenName, hiding, restatedTypes, type Shield, undefining } from "../shield.js";
import { type GeneratedSource, generatedMarker } from "../source.js";
import { Writer } from "../writer.js";
import { writeBindings } from "./module.js";
import { writeBanner } from "./sections.js";

const INTERFACE = "ferrule.h";

function withIncludes(name: string, read: (name: string) => string): string {
  return read(name).replace(/^#include "(.+)"\n/gm, (_, included: string) =>
    included === INTERFACE ? "" : `${withIncludes(included, read)}\n`,
  );
}

/** Python.h uses these in attributes, or the runtime needs the C library's own. */
const fixedWords = new Set(
  "aligned deprecated format noinline noreturn printf unused visibility stderr size_t ptrdiff_t wchar_t".split(" "),
);
/** Reserved for the compiler or Python, or a macro of `structmember.h`, which hides the user's name by itself. */
const neverHidden = /^(_|Py[A-Z_]|PY_|T_[A-Z_]+$|READONLY$|(READ_|PY_WRITE_)?RESTRICTED$)/;
const runtimePrefix = /^(frl|FRL)_/;

/** What the runtime calls by name, other than its own members and variables. */
function libraryCalls(runtime: string): Set<string> {
  const code = runtime.replace(/\/\*.*?\*\/|"(?:[^"\\\n]|\\.)*"/gs, "");
  const called = new Set(code.match(/(?<!->|[.\w])\w+(?=\()/g));
  for (const [, variable = ""] of code.matchAll(/\bfrl_\w+ (\w+)[ ,;)]/g)) called.delete(variable);
  return called;
}

/** The user's names that Python.h or the C library might declare too. What the runtime calls has to keep its name. */
function namesToHide({ userNames, macroNames, preamble }: ModulePlan, runtime: string): string[] {
  if (preamble.includesPython) return [];
  const macros = new Set(macroNames);
  const called = libraryCalls(runtime);
  const isFixed = (name: string): boolean => fixedWords.has(name) || neverHidden.test(name) || runtimePrefix.test(name);
  return userNames.filter((name) => !macros.has(name) && !called.has(name) && !isFixed(name));
}

/** A library may share the runtime's prefix, as one for fractions would. */
function withoutClashes(runtime: string, { userNames }: ModulePlan): string {
  const taken = new Set(userNames);
  return runtime.replace(/\b(frl|FRL)_\w+/g, (name) => (taken.has(name) ? hiddenName(name) : name));
}

/** The runtime by itself, to go with a module that cannot hold it. */
export function emitRuntime(readRuntimeFile: (name: string) => string, macros: readonly string[]): string {
  const banner = `/* ${generatedMarker}: its runtime. Changes here are lost at the next build. */\n`;
  const definitions = macros.map((macro) => `#define ${macro.replace("=", " ")}\n`);
  return [
    banner,
    ...definitions,
    withIncludes(INTERFACE, readRuntimeFile),
    withIncludes("ferrule.c", readRuntimeFile),
  ].join("\n");
}

/** The module with no runtime but its interface. */
export function emitWithoutRuntime(
  plan: ModulePlan,
  shield: Shield,
  readRuntimeFile: (name: string) => string,
): GeneratedSource {
  const inline = (name: string) => withIncludes(name === INTERFACE ? name : `support/${name}`, readRuntimeFile);
  if (plan.cpp) return emitCppModule(plan, plan.cpp, shield, inline);
  const writer = new Writer();
  writeBanner(writer, plan);
  writer.gap();
  writer.includeRuntime(inline(INTERFACE), restatedTypes(shield));
  writeBindings(writer, plan, shield);
  return writer.finish();
}

/** Only for C. */
export function emitStandalone(
  plan: ModulePlan,
  shield: Shield,
  readRuntimeFile: (name: string) => string,
): GeneratedSource {
  const writer = new Writer();
  const api = withIncludes(INTERFACE, readRuntimeFile);
  const runtime = `${readRuntimeFile("standalone.h")}\n${withIncludes("ferrule.c", readRuntimeFile)}`;
  const hidden = [...new Set([...namesToHide(plan, api + runtime), ...shield.hidden])];

  // A member of the interface's structs has to have the same name there and in the runtime.
  const apiWords = new Set([...(api.match(/\w+/g) ?? []), ...restatedTypes(shield)]);
  const hiddenInApi = hidden.filter((name) => apiWords.has(name));
  writeBanner(writer, plan);
  writer.gap();
  writer.includeRuntime(api, hiddenInApi);
  writeBindings(writer, plan, shield);

  const macros = new Set(plan.macroNames);
  writer.gap();
  writer.line("/* What follows is ferrule's runtime, which must not see the names above. */");
  const own = plan.userNames.filter((name) => macros.has(name) && !/^(_|Py[A-Z_]|NULL$|offsetof$)/.test(name));
  writer.line([...undefining(own), ...hiding(hidden)].join("\n"));
  writer.gap();
  writer.line("#define FRL_ONLY_C");
  writer.line(withoutClashes(runtime, plan));
  return writer.finish();
}
