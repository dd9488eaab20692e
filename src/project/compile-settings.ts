/** Takes out of a list of compiler flags what the header reader has to know as well. */
import { isAbsolute, resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { badMacro } from "../diagnostics/inputs.js";
import type { PreambleLine } from "../model/preamble.js";
import { isFile } from "../toolchain/files.js";
import { argumentOf, type Flag, flagWords, parseFlags } from "../toolchain/flags.js";
import type { MacroOption } from "./options.js";

export type Macro = Extract<PreambleLine, { kind: "define" | "undef" }>;

export interface CompileSettings {
  readonly includeDirs: readonly string[];
  readonly macros: readonly Macro[];
  /** Absolute, or names to find on the include path. */
  readonly forcedIncludes: readonly string[];
  readonly std: string | undefined;
  /** Every other flag. */
  readonly cflags: readonly string[];
}

/** Paths in `words` are relative to `base`. */
export function readCompileFlags(words: readonly string[], base: string): CompileSettings {
  const includeDirs: string[] = [];
  const macros: Macro[] = [];
  const forcedIncludes: string[] = [];
  const others: Flag[] = [];
  let std: string | undefined;
  const takers: Record<string, (argument: string) => unknown> = {
    "-I": (folder) => includeDirs.push(resolve(base, folder)),
    "-D": (define) => macros.push(parseMacro({ define })),
    "-U": (undefine) => macros.push(parseMacro({ undefine })),
    "-include": (file) => forcedIncludes.push(forcedInclude(file, base)),
    "-std=": (name) => (std = name),
    "--std=": (name) => (std = name),
    "-ansi": () => (std = "c89"),
    "-iquote": (folder) => others.push(["-iquote", resolve(base, folder)]),
    "-isystem": (folder) => others.push(["-isystem", resolve(base, folder)]),
    "-imacros": (file) => others.push(["-imacros", forcedInclude(file, base)]),
    "-idirafter": (folder) => others.push(["-idirafter", resolve(base, folder)]),
  };
  for (const flag of parseFlags(words.flatMap(unwrapPreprocessorFlags)).map(withDash)) {
    const taker = Object.entries(takers).find(([name]) => flag[0].startsWith(name));
    if (taker) taker[1](argumentOf(flag, taker[0]) ?? "");
    else others.push(flag);
  }
  return { includeDirs, macros, forcedIncludes, std, cflags: flagWords(others) };
}

/** The `/I`, `/D` and `/U` of cl.exe. */
function withDash(flag: Flag): Flag {
  return /^\/(I.|[DU]\w+(=|$))/.test(flag[0]) ? [`-${flag[0].slice(1)}`] : flag;
}

/** Distributions write `-Wp,-D_FORTIFY_SOURCE=2`. */
function unwrapPreprocessorFlags(word: string): string[] {
  return /^-Wp(,-[DUI][^,]+)+$/.test(word) ? word.split(",").slice(1) : [word];
}

export function forcedInclude(file: string, base: string): string {
  return isFile(resolve(base, file)) ? resolve(base, file) : file;
}

/** link.exe searches for a bare name such as `ws2_32.lib`. */
function isSystemImportLibrary(word: string, base: string): boolean {
  return /^[\w.-]+\.lib$/i.test(word) && !isFile(resolve(base, word));
}

/** Linker flags with their folders and files made absolute. */
export function resolveLinkFlags(words: readonly string[], base: string): string[] {
  const resolved = parseFlags(words).map((flag): Flag => {
    const [word] = flag;
    const folder = argumentOf(flag, "-L");
    if (folder !== undefined) return [`-L${resolve(base, folder)}`];
    return /^[-@]/.test(word) || isAbsolute(word) || isSystemImportLibrary(word, base) ? flag : [resolve(base, word)];
  });
  return flagWords(resolved);
}

/** The value ends up in a `#define` line, where a line break or a final backslash would take in the next line. */
export function parseMacro(option: MacroOption): Macro {
  if ("undefine" in option) {
    if (!/^[A-Za-z_]\w*$/.test(option.undefine)) throw new FerruleError(badMacro(option.undefine));
    return { kind: "undef", name: option.undefine };
  }
  const [, name, value = "1"] = /^([A-Za-z_]\w*(?:\([\w\s,.]*\))?)(?:=(.*))?$/.exec(option.define) ?? [];
  if (name === undefined || /\n|\\\s*$/.test(option.define)) throw new FerruleError(badMacro(option.define));
  return { kind: "define", name, value };
}

/** Drops each definition that a later option overrides, which a compiler would warn about. */
export function withoutOverridden(macros: readonly Macro[]): Macro[] {
  const bareName = (macro: Macro) => macro.name.split("(")[0];
  const isLast = (macro: Macro) => macros.findLast((other) => bareName(other) === bareName(macro)) === macro;
  return macros.filter((macro) => macro.kind === "undef" || isLast(macro));
}

export function macroFlag(macro: Macro): string {
  return macro.kind === "define" ? `-D${macro.name}=${macro.value}` : `-U${macro.name}`;
}
