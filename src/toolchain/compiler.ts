/** The user's C or C++ compiler, and what it says about itself. */
import { delimiter, resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { compilerFailed, compilerNotFound } from "../diagnostics/toolchain.js";
import { cached, environmentKey } from "./cache.js";
import { compilerEnvironment } from "./environment.js";
import { codeIdentity } from "./installation.js";
import { type Command, executableDependencies, findExecutable, run } from "./process.js";
import { environmentWords } from "./words.js";

export type Language = "c" | "c++";

interface Traits {
  /** Its own search path for `#include <...>`, in order. */
  readonly includeDirs: readonly string[];
  readonly libraryDirs: readonly string[];
  /** The GCC version that it claims, such as `12.2.0`. */
  readonly gnuVersion: string;
  /** The minor version of glibc 2, if that is the C library. */
  readonly glibcMinor: number | undefined;
}

export interface Compiler extends Traits {
  readonly command: Command;
  /** The programs that do its work: whatever it made is stale when they change. */
  readonly dependencies: readonly string[];
}

const usualNames = { c: ["cc", "gcc", "clang"], "c++": ["c++", "g++", "clang++"] };
const variables = { c: "CC", "c++": "CXX" };

/** `flags` are the user's, which may move its search paths: `--sysroot`, `-isystem`. */
export async function findCompiler(language: Language, flags: readonly string[] = []): Promise<Compiler> {
  const variable = variables[language];
  const [chosen, ...words] = environmentWords(variable);
  const names = chosen === undefined ? usualNames[language] : [chosen];
  const program = names.map(findExecutable).find(Boolean);
  if (!program) throw new FerruleError(compilerNotFound(language, variable, chosen));

  const command: Command = [program, ...words];
  const place = [...words, ...flags].length > 0 ? process.cwd() : undefined;
  const key = [codeIdentity(), language, command, flags, place, environmentKey(compilerEnvironment)];
  const { value, dependencies } = await cached("compiler", key, async () => {
    const { traits, helpers, absentIncludeDirs } = await describe(command, language, flags);
    // In `ccache gcc`, a later word is the compiler.
    const programs = [
      ...names.slice(0, names.findIndex(findExecutable) + 1),
      ...words.filter((word) => !word.startsWith("-")),
      ...helpers,
    ];
    return { value: traits, dependencies: [...programs.flatMap(executableDependencies), ...absentIncludeDirs] };
  });
  return { ...value, command, dependencies };
}

async function describe(command: Command, language: Language, flags: readonly string[]) {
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
  const traits: Traits = {
    includeDirs: folders(captures(searchList, /^ (.+)$/gm)),
    libraryDirs: folders(/^libraries: =?(.+)$/m.exec(searched.stdout)?.[1]?.split(delimiter) ?? []),
    gnuVersion: ["__GNUC__", "__GNUC_MINOR__", "__GNUC_PATCHLEVEL__"].map((name) => macro(name) ?? "0").join("."),
    glibcMinor: glibcMinor === undefined ? undefined : Number(glibcMinor),
  };
  return {
    traits,
    helpers: [...captures(report, /^ "?(\/[^\s"]+)"? -(?:E|cc1) /gm), "as", "ld"],
    absentIncludeDirs: folders(captures(report, /^ignoring nonexistent directory "(.+)"$/gm)),
  };
}
