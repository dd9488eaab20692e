/** Turns the inputs into the lines that open the translation unit. */

import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { realPathOf } from "../../clang/files.js";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { invalidMacroName, invalidMacroValue, unwritablePath } from "../../diagnostics/reading.js";
import type { PreambleLine } from "../../model/preamble.js";
import type { MacroOption, ReadRequest } from "../request.js";
import { missingHeader } from "./missing-header.js";
import { type SearchPath, within, withSlashes } from "./search-path.js";

export interface IncludedInput {
  readonly path: string;
  readonly line: PreambleLine & { readonly kind: "include" };
}

export interface Inputs {
  readonly macros: readonly PreambleLine[];
  readonly forced: readonly IncludedInput[];
  readonly headers: readonly IncludedInput[];
  /** Empty if there is a header. */
  readonly sources: readonly IncludedInput[];
  readonly code: (PreambleLine & { readonly kind: "code" }) | undefined;
  readonly quoteDirs: readonly string[];
}

const NAME = /^[A-Za-z_]\w*$/;
const NAME_WITH_PARAMETERS = /^[A-Za-z_]\w*\([\w ,.]*\)$/;
const UNWRITABLE_IN_QUOTES = /["\\\p{Cc}]|\?\?[=/'()!<>-]/u;

function macroLine(option: MacroOption): PreambleLine {
  const { name } = option;
  const isValid = NAME.test(name) || (option.kind === "define" && NAME_WITH_PARAMETERS.test(name));
  if (!isValid || name === "defined") throw new FerruleError(invalidMacroName(name));
  if (option.kind === "undef") return { kind: "undef", name };
  const problem = valueProblem(option.value);
  if (problem) throw new FerruleError(invalidMacroValue(name, problem));
  return { kind: "define", name, value: option.value };
}

/** Why the value would reach beyond its own line. */
function valueProblem(value: string): string | undefined {
  if (/[\r\n\0]/.test(value)) return "holds a line break";
  if (/(\\|\?\?\/)\s*$/.test(value)) return "ends in a backslash";
  const outsideLiterals = value.replace(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\*.*?\*\//g, " ");
  return outsideLiterals.includes("/*") ? "opens a comment" : undefined;
}

function isWritableInAngles(name: string): boolean {
  return !UNWRITABLE_IN_QUOTES.test(name) && !/[>']|\/[/*]/.test(name);
}

function commonAncestor(paths: readonly string[]): string | undefined {
  if (paths[0] === undefined) return undefined;
  let folder = dirname(paths[0]);
  // Two drives have no folder in common.
  while (folder !== dirname(folder) && paths.some((path) => within(folder, path) === undefined))
    folder = dirname(folder);
  return folder;
}

interface Located {
  readonly path: string;
  /** Its name between angle brackets, if the search finds it. */
  readonly name: string | undefined;
}

function locate(input: string, search: SearchPath): Located {
  if (isAbsolute(input)) {
    const path = resolve(input);
    return { path, name: search.reachableNames(path).find(isWritableInAngles) };
  }
  const path = search.find(input);
  if (path === undefined) throw new FerruleError(missingHeader(input, search.folders));
  return { path, name: isWritableInAngles(input) ? input : undefined };
}

/** A file that is named twice is included once, since it may have no guard. */
function withoutRepeats(files: readonly Located[]): Located[] {
  const realPaths = files.map(({ path }) => realPathOf(path));
  return files.filter((_, at) => realPaths.indexOf(realPaths[at] ?? "") === at);
}

export function resolveInputs(request: ReadRequest, search: SearchPath): Inputs {
  const all = (inputs: readonly string[]): Located[] => withoutRepeats(inputs.map((input) => locate(input, search)));
  const forced = all(request.forcedIncludes);
  const headers = all(request.headers);
  const sources = headers.length > 0 ? [] : all(request.sources);
  const quoted = [...forced, ...headers, ...sources].filter(({ name }) => name === undefined);
  const root = commonAncestor(quoted.map(({ path }) => path));

  const included = ({ path, name }: Located): IncludedInput => {
    if (name !== undefined) return { path, line: { kind: "include", path: name, style: "angle" } };
    const written = root === undefined ? basename(path) : withSlashes(relative(root, path));
    if (UNWRITABLE_IN_QUOTES.test(written)) throw new FerruleError(unwritablePath(path));
    return { path, line: { kind: "include", path: written, style: "quote" } };
  };

  const { code } = request;
  const codeIncludesByQuotes = code !== undefined && /^\s*#\s*include\s*"/m.test(code.text);
  const codeFolder = codeIncludesByQuotes ? [dirname(resolve(code.place.file))] : [];
  return {
    macros: request.macros.map(macroLine),
    forced: forced.map(included),
    headers: headers.map(included),
    sources: sources.map(included),
    code: code && { kind: "code", text: code.text, place: code.place },
    quoteDirs: [...new Set([...(root === undefined ? [] : [root]), ...codeFolder])],
  };
}
