/** Windows, with cl.exe and link.exe, or clang-cl. They need the variables of a developer prompt. */
import { writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { msvcNotSetUp, msvcTooOld } from "../../diagnostics/toolchain.js";
import { readIfPresent } from "../files.js";
import { keepsSymbols } from "../linker.js";
import type { Command, Finished } from "../process.js";
import type { Description, Language } from "../types.js";
import { Workspace } from "../workspace.js";
import { findDlls } from "./dlls.js";
import { readDepfile } from "./gnu.js";
import { msvcFlags, msvcLibraryWords } from "./msvc-flags.js";
import type { Platform } from "./platform.js";

/** Visual Studio 17.9, which brought `__typeof__`. */
const oldestVersion = 1939;
/** What MinGW's compilers link unasked, so that one configuration serves both. */
const systemLibraries = ["kernel32.lib", "user32.lib", "advapi32.lib", "shell32.lib"];
const allowDuplicates = ["-force:multiple"];

const libraryFileNames = (name: string) => [`${name}.lib`];
const isClangCl = (command: Command) => command.some((word) => /^clang-cl/i.test(basename(word)));

export function isMsvcCommand(command: Command): boolean {
  return command.some((word) => /^(cl|clang-cl(-\d+)?)(\.exe)?$/i.test(basename(word)));
}

function messagesOf({ stdout, stderr }: Finished): string {
  const isChatter = (line: string) => /^[^:]+\.(c|cc|cpp|cxx)$|^\s*Creating library /i.test(line) || line === "";
  return `${stdout}\n${stderr}`
    .split("\n")
    .filter((line) => !isChatter(line))
    .map((line) =>
      line
        .replace(/^(.+?)\((\d+)(?:,(\d+))?\) ?: /, (_, file, row, column) => `${file}:${row}:${column ?? 1}: `)
        .replace(/^(\S.*?:\d+:\d+: (?:fatal error|error|warning)) (C\d+): (.*)/, "$1: $3 [$2]")
        .replace(
          /: note: see reference to (?:function|class|alias) template instantiation/,
          ": note: in instantiation of",
        ),
    )
    .map((line) => `${line}\n`)
    .join("");
}

/** What `-sourceDependencies` writes. */
function readSourceDependencies(object: string): string[] | undefined {
  try {
    const { Source, Includes } = JSON.parse(readIfPresent(`${object}.json`)?.toString() ?? "").Data;
    return [Source, ...Includes];
  } catch {
    return undefined;
  }
}

export const msvc: Platform = {
  spell: (flags, { language }) => msvcFlags(flags, language),

  compileCommand({ compiler, flags, source, object }) {
    const isClang = isClangCl(compiler.command);
    const dependencies = isClang
      ? ["-MD", "-MT", "object", "-MF", `${object}.d`].map((word) => `-clang:${word}`)
      : ["-sourceDependencies", `${object}.json`];
    return [
      ...compiler.command,
      ...msvcFlags(flags, compiler.language),
      ...(isClang ? ["-Qunused-arguments", "-ferror-limit=0"] : ["-diagnostics:column"]),
      ...(object === undefined ? ["-Zs"] : [...dependencies, "-c", `-Fo${object}`]),
      `${compiler.language === "c" ? "-Tc" : "-Tp"}${source}`,
    ];
  },

  filesRead: (object) => readSourceDependencies(object) ?? readDepfile(object),
  messagesOf,
  libraryFileNames,
  libraryName: /^(.+)\.lib$/i,
  libraryWords: msvcLibraryWords,
  allowDuplicates,
  searchAtImport: () => [],

  // The driver finds its own link.exe, where PATH may lead to the Unix tool of that name. It wants one object itself.
  linkCommand({ workspace, driver, objects, libraries, pythonLibraries = [] }, leading, output) {
    const isForDriver = (word: string) => word.endsWith(".obj") || word.startsWith("@");
    const files = [...leading.filter(isForDriver), ...objects];
    const words = [
      ...["-incremental:no", "-manifest:no", ...(isClangCl(driver.command) ? ["-errorlimit:0", "-demangle:no"] : [])],
      ...leading.filter((word) => !isForDriver(word)),
      ...msvcLibraryWords(libraries),
      ...pythonLibraries.flatMap((path) => [path, `-libpath:${dirname(path)}`]),
      ...systemLibraries,
    ];
    const anchor = workspace.newPath("empty.c");
    writeFileSync(anchor, "extern int ferrule_nothing;\n");
    const driving = ["-nologo", "-MD", "-LD", `-Fe${output}`, `-Fo${dirname(anchor)}/`, `-Tc${anchor}`];
    return [
      ...driver.command,
      ...(isClangCl(driver.command) ? ["-fuse-ld=lld"] : []),
      ...driving,
      ...files,
      "-link",
      ...words,
    ];
  },

  probeWords(workspace, symbols) {
    const list = workspace.newPath("exports.txt");
    // The driver reads the file, in which `-link` holds to the end of its line.
    writeFileSync(list, symbols.map((symbol) => `-link "-include:${symbol}"\n`).join(""));
    return [...allowDuplicates, `@${list}`];
  },
  // A DLL's variable has only its slot in the import table.
  otherSpellings: (symbol) => [`__imp_${symbol}`],

  // Folding equal functions would give two callbacks one address.
  planLink: async (inputs) => ({
    flags: ["-opt:ref", "-opt:noicf", "-Brepro", ...(keepsSymbols(inputs) ? ["-debug"] : [])],
    libraryFolders: [],
  }),

  companions: (inputs, module) => findDlls(inputs, module, libraryFileNames),

  standaloneLinkFlags: (libraries, _, python) => [
    "-dll",
    ...msvcLibraryWords(libraries),
    ...python,
    ...systemLibraries,
  ],
};

const processors = { _M_ARM64: "aarch64", _M_X64: "x86_64", _M_IX86: "i686" };

export async function describeMsvc(command: Command, language: Language): Promise<Description> {
  const workspace = new Workspace();
  try {
    const source = workspace.newPath("describe.c");
    const tests = Object.entries(processors).map(
      ([macro, name]) => `#ifdef ${macro}\nferrule ${name} _MSC_VER\n#endif\n`,
    );
    writeFileSync(source, `#include <stdio.h>\n${tests.join("")}`);
    const finished = await workspace.run([
      ...command,
      "-nologo",
      "-EP",
      `${language === "c" ? "-Tc" : "-Tp"}${source}`,
    ]);
    const [, processor, version = ""] = /^ferrule (\w+) (\d{4})\s*$/m.exec(finished.stdout) ?? [];
    if (!finished.ok || processor === undefined) throw new FerruleError(msvcNotSetUp(command[0], finished.stderr));
    if (Number(version) < oldestVersion && !isClangCl(command)) throw new FerruleError(msvcTooOld(command[0], version));

    const folders = (variable: string) =>
      (process.env[variable] ?? "")
        .split(";")
        .filter(Boolean)
        .map((path) => resolve(path));
    return {
      traits: {
        platform: "msvc",
        triple: `${processor}-pc-windows-msvc${version.slice(0, 2)}.${version.slice(2)}`,
        includeDirs: folders("INCLUDE"),
        frameworkDirs: [],
        libraryDirs: folders("LIB"),
        gnuVersion: "0.0.0",
        glibcMinor: undefined,
      },
      helpers: [],
      absentIncludeDirs: [],
    };
  } finally {
    workspace.close();
  }
}
