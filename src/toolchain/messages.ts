/** Reads the messages of compilers and linkers, as printed in the C locale. */
import { FerruleError, type Place } from "../diagnostics/diagnostic.js";
import { libraryNotFound, linkFailed, notPositionIndependent } from "../diagnostics/toolchain.js";
import { libraryLike } from "./lookalikes.js";

export interface CompilerError {
  readonly complaint: string;
  /** Where it is, then the macro uses, calls and instantiations that led there. */
  readonly places: readonly Place[];
}

const errorLine = /^(?:(.+?):(\d+):(?:(\d+):)?|\S+:) (?:fatal )?error: (.*)$/i;
const usedFrom = /^(.+?):(\d+):(\d+): note: (?:in expansion of macro|called from here)/;
const inlinedFrom = /^ +inlined from '.*?' at (.+?):(\d+):(\d+)[,:]$/;
/** GCC's back-trace of a template comes before the first of its errors, and holds until the next heading. */
const requiredFrom = /^(.+?):(\d+):(?:(\d+):)? {2,}(?:(?:recursively )?required |in )/;
const heading = /^\S.*?: (?:In [a-z]|At global scope|At top level)/;
/** Clang's follows each error, as does GCC's note about an implicit member. */
const requestedAt = /^(.+?):(\d+):(\d+): note: (?:in instantiation of|while |.*(?:required|requested|needed) here)/;
const warningLine = /^\S.*?:\d+:(?:\d+:)? warning: /;
const quotedSource = /^ +\d* \|/;

function placesIn(match: RegExpExecArray | null): Place[] {
  const [, file, line, column] = match ?? [];
  if (file === undefined) return [];
  return [{ file, line: Number(line), ...(column === undefined ? {} : { column: Number(column) }) }];
}

export function compilerErrors(output: string): CompilerError[] {
  const errors: CompilerError[] = [];
  // GCC lists the callers before a message, and the macro uses after it.
  let callers: Place[] = [];
  let latest: Place[] = [];
  let instantiations: Place[] = [];
  for (const line of output.split("\n").filter((text) => !quotedSource.test(text))) {
    const error = errorLine.exec(line);
    if (error || warningLine.test(line)) {
      latest = [...placesIn(error), ...callers, ...instantiations];
      callers = [];
      if (error) errors.push({ complaint: error[4] ?? "", places: latest });
    } else {
      if (heading.test(line)) instantiations = [];
      instantiations.push(...placesIn(requiredFrom.exec(line)));
      latest.push(...placesIn(usedFrom.exec(line) ?? requestedAt.exec(line)));
      callers.push(...placesIn(inlinedFrom.exec(line)));
    }
  }
  return errors;
}

/** Each pattern captures one name. GNU ld's wording comes first, then gold's, lld's, Apple's and Microsoft's. */
function namesIn(output: string, ...patterns: RegExp[]): string[] {
  const names = patterns.flatMap((pattern) => [...output.matchAll(pattern)].flatMap((match) => match[1] ?? []));
  return [...new Set(names)];
}

export function undefinedSymbols(output: string): string[] {
  return namesIn(
    output,
    /undefined references? to [`']([^'\n]+)'/g,
    /undefined reference to (\S+) \[--no-allow-shlib-undefined\]/g,
    /undefined (?:(?:\w+ )?symbol|reference(?: due to \S+)?): (?:__declspec\(dllimport\) )?([^\s,]+)/g,
    /^ +"([^"\n]+)", referenced from:/gm,
    /^ +([^"\s]+), referenced from:/gm,
    /LNK20(?:01|19): .*?(?:" \(| symbol (?!"))([^\s)]+)/g,
  );
}

/** They exist, but were referred to as ordinary data. */
export function threadLocalSymbols(output: string): string[] {
  return namesIn(
    output,
    /(\S+): TLS (?:definition|reference) in /g,
    /symbol '([^'\n]+)' used as both __thread/g,
    /TLS attribute mismatch: (?:symbol ')?([^'\s]+)/g,
  );
}

export function duplicatedSymbols(output: string): string[] {
  return namesIn(
    output,
    /multiple definition of [`']([^'\n]+)'/g,
    /duplicate symbol:? '?([^'\s]+)/g,
    /LNK2005: (?:".*" \()?([^\s)]+)/g,
  );
}

export function missingLibraries(output: string): string[] {
  return namesIn(
    output,
    /cannot find -l(.+?)(?:: .*)?$/gm,
    /(?:unable to find library|library not found for) -l(.+)$/gm,
    /library '(.+)' not found/g,
    /(?:LNK1181: .*?|LNK1104: .*?|could not open )'([^'\n]+)\.lib'/g,
  );
}

/** `folders` are those that were searched for libraries. */
export function linkError(messages: string, folders: readonly string[] = []): FerruleError {
  const missing = missingLibraries(messages);
  if (missing.length > 0)
    return new FerruleError(...missing.map((name) => libraryNotFound(name, libraryLike(name, folders))));
  const detail = messages.replace(/^.*(ld returned \d+ exit status|linker command failed).*\n?/m, "");
  return new FerruleError(/recompile with -fPIC/.test(messages) ? notPositionIndependent(detail) : linkFailed(detail));
}
