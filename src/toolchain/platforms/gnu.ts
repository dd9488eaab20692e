/** What GCC and Clang have in common on every system. */
import { writeFileSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { compilerFailed } from "../../diagnostics/toolchain.js";
import { readIfPresent } from "../files.js";
import { linkTimeFlags } from "../flags.js";
import { parseDepfile } from "../headers.js";
import { type Command, run } from "../process.js";
import type { Description, Language, LinkInputs } from "../types.js";
import type { Workspace } from "../workspace.js";
import type { Compiling } from "./platform.js";

/** `-Xlinker` passes its word whole, where `-Wl,` would split a path at its commas. */
export function toLinker(...words: readonly string[]): string[] {
  return words.flatMap((word) => ["-Xlinker", word]);
}

export function inAnyOrder(libraries: readonly string[]): string[] {
  return [...toLinker("--start-group"), ...libraries, ...toLinker("--end-group")];
}

export function readDepfile(object: string): string[] | undefined {
  const rule = readIfPresent(`${object}.d`);
  return rule && parseDepfile(rule.toString());
}

export function gnuCompiling(spell: Compiling["spell"]): Compiling {
  return {
    spell,
    compileCommand: ({ compiler, flags, source, object }) => [
      ...compiler.command,
      ...spell(flags, compiler),
      ...[`-frandom-seed=${basename(source)}`, "-fdiagnostics-color=never", "-pipe"],
      ...(object === undefined
        ? ["-fsyntax-only", source]
        : ["-MD", "-MT", "object", "-MF", `${object}.d`, "-c", source, "-o", object]),
    ],
    filesRead: readDepfile,
    messagesOf: ({ stderr }) => stderr,
  };
}

export function gnuLinkCommand(
  { driver, cflags, objects }: LinkInputs,
  leading: readonly string[],
  libraries: readonly string[],
  output: string,
): Command {
  return [...driver.command, ...leading, ...linkTimeFlags(cflags), ...objects, ...libraries, "-o", output];
}

/**
 * Writes an exported table of the symbols' addresses. In assembly a symbol has no type to disagree with, and no macro,
 * built-in or inline body can stand in for it.
 */
export function writeReferences(workspace: Workspace, symbols: readonly string[], opening = ""): string {
  const path = workspace.newPath("exports.s");
  const table = symbols.map((symbol) => `.dc.a ${JSON.stringify(symbol)}\n`).join("");
  writeFileSync(path, `${opening}.data\n.p2align 3\n.globl ferrule_references\nferrule_references:\n${table}`);
  return path;
}

export async function describeGnu(
  command: Command,
  language: Language,
  flags: readonly string[],
): Promise<Description> {
  const [preprocessed, searched] = await Promise.all([
    run([...command, ...flags, "-w", "-v", "-E", "-dM", "-x", language, "-"], { input: "#include <stdio.h>\n" }),
    run([...command, ...flags, "-print-search-dirs"]),
  ]);
  const report = preprocessed.stderr;
  const searchList = /^#include <\.\.\.> search starts here:\n(.*?)^End of search list/ms.exec(report)?.[1];
  if (!preprocessed.ok || searchList === undefined) {
    const complaints = report.split("\n").filter((line) => /\berror: /.test(line));
    throw new FerruleError(compilerFailed(command.join(" "), complaints.join("\n") || report));
  }

  const macro = (name: string) => new RegExp(`^#define ${name} (\\d+)$`, "m").exec(preprocessed.stdout)?.[1];
  const captures = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1] ?? "");
  const folders = (paths: string[]) => [...new Set(paths.map((path) => resolve(path)))];
  const glibcMinor = macro("__GLIBC_MINOR__");
  const platform = macro("_MSC_VER") ? "msvc" : macro("_WIN32") ? "mingw" : macro("__APPLE__") ? "macos" : "linux";
  // Only the triple that Clang hands on has taken in -arch and the oldest macOS.
  const triple = /"?-triple"? "?([\w.-]+)/.exec(report)?.[1] ?? /^Target: (\S+)/m.exec(report)?.[1] ?? "";
  return {
    traits: {
      platform,
      triple: macro("__i386__") ? triple.replace(/^x86_64/, "i686") : triple,
      includeDirs: folders(captures(searchList, /^ (.+)(?<! \(framework directory\))$/gm)),
      frameworkDirs: folders(captures(searchList, /^ (.+) \(framework directory\)$/gm)),
      libraryDirs: folders(/^libraries: =?(.+)$/m.exec(searched.stdout)?.[1]?.split(delimiter) ?? []),
      gnuVersion: ["__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__"].map((name) => macro(name) ?? "0").join("."),
      glibcMinor: glibcMinor === undefined ? undefined : Number(glibcMinor),
    },
    helpers: [...captures(report, /^ "?(\/[^\s"]+)"? -(?:E|cc1) /gm), "as", "ld"],
    absentIncludeDirs: folders(captures(report, /^ignoring nonexistent directory "(.+)"$/gm)),
  };
}
