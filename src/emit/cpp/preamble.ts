/** Opens a C++ module with the user's headers and the support code, each as if the other were not there. */
import { preambleText } from "../../model/preamble.js";
import type { CppPlan } from "../../plan/cpp/plan.js";
import type { ModulePlan } from "../../plan/module-plan.js";
import { ignoredWarnings } from "../c/sections.js";
import {
  freeWordsOf,
  isReserved,
  redefinedMacros,
  restatedTypes,
  restoring,
  type Shield,
  type SupportNames,
  suspending,
  undefining,
  withHidden,
  wordsOf,
} from "../shield.js";
import type { Writer } from "../writer.js";

const alwaysIncluded = ["ferrule_basics.hpp", "ferrule_exceptions.hpp", "ferrule_objects.hpp"];

/** These warnings concern the library's own style, which the bindings have to follow, or misjudge optional arguments. */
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

const ignoring = [
  "#pragma GCC diagnostic push",
  ...[...ignoredWarnings, ...cppWarnings].map((name) => `#pragma GCC diagnostic ignored "-W${name}"`),
].join("\n");

type Include = (name: string) => string;

export function supportText(cpp: CppPlan, include: Include): string {
  return [...alwaysIncluded, ...cpp.includes]
    .map((name) => (name.startsWith("<") ? `#include ${name}` : include(name)))
    .join("\n");
}

/** Macros that only the support code brings in, where the bindings mean something of the user's: an enumerator `EOF`. */
export function strayMacros(plan: ModulePlan, { support }: Shield, bindings: Writer): string[] {
  if (!support) return [];
  const [used, known] = [wordsOf(bindings.finish().text), new Set(plan.macroNames)];
  const inExpressions = freeWordsOf(bindings.quoted.join("\n"));
  return support.macros.filter(
    (name) => used.has(name) && !known.has(name) && !inExpressions.has(name) && !isReserved(name),
  );
}

/** The macros from the user's headers that would rewrite the support code, or that it defines too. */
function harmfulMacros({ macroNames, userNames }: ModulePlan, support: SupportNames): string[] {
  const [own, words, redefined] = [new Set(userNames), new Set(support.words), new Set(support.macros)];
  return macroNames.filter((name) => !isReserved(name) && (redefined.has(name) ? own.has(name) : words.has(name)));
}

export function writePreamble(
  writer: Writer,
  plan: ModulePlan,
  cpp: CppPlan,
  shield: Shield,
  stray: readonly string[],
  include: Include,
): void {
  const { lines } = plan.preamble;
  const support = [ignoring, supportText(cpp, include), "#pragma GCC diagnostic pop"].join("\n");
  const standardHeaders = plan.standardHeaders.map((header) => `#include <${header}>`);
  const write = (...parts: readonly (string | readonly string[])[]) =>
    writer.line([...parts.flat(), ignoring].join("\n"));

  writer.includeRuntime(include("ferrule.h"), shield.support ? restatedTypes(shield) : []);
  if (!shield.support) {
    // The user's -D options may configure the standard library.
    const firstOther = lines.findIndex(({ kind }) => kind !== "define" && kind !== "undef");
    const options = firstOther < 0 ? lines : lines.slice(0, firstOther);
    write(preambleText(options), support, "", preambleText(lines.slice(options.length)), standardHeaders);
    return;
  }
  const harmful = harmfulMacros(plan, shield.support);
  write(
    undefining(redefinedMacros(plan)),
    preambleText(lines),
    standardHeaders,
    ["#pragma pack(push)", "#pragma pack()"],
    suspending(harmful),
    withHidden(shield.hidden, support),
    undefining(stray),
    restoring(harmful),
    "#pragma pack(pop)",
  );
}
