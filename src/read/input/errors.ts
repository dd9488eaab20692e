/** Turns Clang's errors into diagnostics with a remedy. */

import { dirname } from "node:path";
import type { Position } from "../../clang/files.js";
import type { ClangMessage } from "../../clang/unit.js";
import type { Diagnostic, Place } from "../../diagnostics/diagnostic.js";
import { nestedTooDeeply } from "../../diagnostics/limits.js";
import * as catalogue from "../../diagnostics/reading.js";
import { isInMainFile, type Places, sourceLine } from "../places.js";
import { missingHeader } from "./missing-header.js";
import type { Inputs } from "./preamble.js";
import type { SearchPath } from "./search-path.js";

const MOST_ERRORS = 3;
const LONGEST_EXCERPT = 200;

/** Clang before 21 refuses GCC's `malloc(deallocator)`, drops the attribute and carries on. */
const MALLOC_ARGUMENTS = /^'_*malloc_*' attribute takes no arguments/;
/** GCC's `__atomic` built-ins also take `_Atomic` objects. Only a function's body can be at fault. */
const ATOMIC_OPERAND = /^address argument to atomic operation must be .*_Atomic/;

const TOO_DEEP = /nesting level exceeded|nested too deeply|exceeded maximum depth|depth exceeded/;

export function errorsAmong(messages: readonly ClangMessage[]): ClangMessage[] {
  return messages.filter(({ isError, text }) => isError && !MALLOC_ARGUMENTS.test(text) && !ATOMIC_OPERAND.test(text));
}

export function missingInclude({ text }: ClangMessage): string | undefined {
  return /^'(.*)' file not found/.exec(text)?.[1];
}

type Setting = { readonly places: Places; readonly search: SearchPath; readonly inputs: Inputs };

/** What an input leaves open is only noticed in the preamble, after its `#include`. */
function placeOf(position: Position, { places, inputs }: Setting): Place {
  const step = places.stepAt(position);
  const files = [...inputs.forced, ...inputs.headers, ...inputs.sources];
  const isAtEnd = places.isAfterPreamble(position) && !inputs.code;
  const input = isAtEnd ? files.at(-1) : files.find(({ line }) => line === step);
  return input ? { file: input.path } : places.of(position);
}

function explain(message: ClangMessage, setting: Setting): Diagnostic {
  const { text, position } = message;
  const { search } = setting;
  const place = position && placeOf(position, setting);
  const line = position ? sourceLine(position) : "";
  const missing = missingInclude(message);
  if (missing === "Python.h") return catalogue.pythonHeaderNotFound(place);
  if (missing !== undefined) {
    const beside = position && !isInMainFile(position) && line.includes('"') ? [dirname(position.file.path)] : [];
    return missingHeader(missing, [...new Set([...beside, ...search.folders])], place);
  }
  if (TOO_DEEP.test(text)) return nestedTooDeeply(place, text);
  const [, encoding, file] = /^(.*) byte order mark detected in '(.*)', but/.exec(text) ?? [];
  if (encoding && file) return catalogue.unsupportedEncoding(file, encoding);
  if (/^\s*#\s*error\b/.test(line)) return catalogue.errorDirective(text, place);
  const isGenerated = isInMainFile(position) && setting.places.stepAt(position)?.kind === "include";
  const isShowable = !isGenerated && line !== "" && line.length <= LONGEST_EXCERPT && !/[^\P{Cc}\t]/u.test(line);
  const describe = /^(unknown type name|use of undeclared)/.test(text) ? catalogue.unknownName : catalogue.invalidC;
  return describe(text, place, isShowable ? line : undefined);
}

/** The first few, one for each line: the rest mostly follow from them. */
export function explainErrors(errors: readonly ClangMessage[], setting: Setting): Diagnostic[] {
  const byLine = new Map<string, ClangMessage>();
  for (const error of errors) {
    const line = `${error.position?.file.path}:${error.position?.line}`;
    if (!byLine.has(line) && byLine.size < MOST_ERRORS) byLine.set(line, error);
  }
  return [...byLine.values()].map((error) => explain(error, setting));
}
