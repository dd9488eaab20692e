/** How Clang is to read a source whose bodies are studied. */
import { dirname, join } from "node:path";
import type { Source } from "../../bodies/read/parse.js";
import { macroFlag } from "../../project/compile-settings.js";
import { targetArgs } from "../../read/input/dialect.js";
import { readingFlags } from "../../read/input/flags.js";
import { findCompiler } from "../../toolchain/compiler.js";
import { searchPathFlags } from "../../toolchain/flags.js";
import { type Libclang, systemFolderArgs } from "../../toolchain/libclang.js";
import type { Job } from "../job.js";

const each = (option: string, values: readonly string[]) => values.flatMap((value) => [option, value]);

export type Language = Source["language"];

/** The options of the build. `ownFolders` come first, so that a library's source finds its own headers. */
export async function clangArgs(
  { project, tools }: Job,
  libclang: Libclang,
  language: Language,
  ownFolders: readonly string[] = [],
): Promise<string[]> {
  const cflags = language === "c" ? project.cflags : project.cppFlags;
  const flags = readingFlags(cflags);
  const compiler =
    language === "c"
      ? tools.compiler
      : (tools.cppCompiler ?? (await findCompiler("c++", searchPathFlags(cflags), tools.python.platform)));
  return [
    // Without optimisation, headers choose the plain forms of their macros.
    ...flags.others.filter((flag) => !/^-(std=|O)/.test(flag)),
    `-std=${language === "c" ? (project.std ?? "gnu17") : (project.cppStd ?? "gnu++17")}`,
    "-nostdinc",
    ...targetArgs({ compiler }),
    ...each("-iquote", flags.quoteDirs),
    ...each("-I", [...ownFolders, ...project.includeDirs, ...flags.includeDirs]),
    ...each("-isystem", flags.systemDirs),
    ...systemFolderArgs(compiler.includeDirs, libclang),
    ...each("-idirafter", [...flags.lateDirs, ...tools.python.includeDirs]),
  ];
}

/** The macros and forced includes, which the preamble of the headers has as text. */
export function definitionArgs({ project }: Job): string[] {
  return [...project.macros.map(macroFlag), ...each("-include", project.forcedIncludes)];
}

/** What the library's own build would most likely have added for this source. */
export function unconfiguredArgs(file: string, switches: readonly string[]): string[] {
  const folders = [dirname(dirname(file)), join(dirname(dirname(file)), "include")];
  return [...each("-iquote", folders), ...each("-D", switches)];
}

/** Where an unconfigured source may have the headers that its build system would have named. */
export function foldersNear(file: string, headers: readonly string[]): string[] {
  const above = [dirname(file), dirname(dirname(file)), dirname(dirname(dirname(file)))];
  const withHeaders = [...new Set(headers.map(dirname))];
  const closeness = (folder: string) => above.findIndex((each) => folder.startsWith(each)) >>> 0;
  const others = withHeaders.sort((a, b) => closeness(a) - closeness(b)).slice(0, 40);
  return [
    ...new Set([
      ...above.slice(0, 2).flatMap((folder) => [folder, join(folder, "include")]),
      ...others,
      ...others.map(dirname),
    ]),
  ];
}
