/** Works out, for each file, how Clang is to read it. */
import { realpathSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

import { notASource, nothingToCheck } from "../../diagnostics/check.js";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { inputNotFound } from "../../diagnostics/inputs.js";
import { macroFlag } from "../../project/compile-settings.js";
import { isCppHeader, isCppSource, kindOf } from "../../project/inputs.js";
import type { Options } from "../../project/options.js";
import { compileSettings } from "../../project/project.js";
import { targetArgs } from "../../read/input/dialect.js";
import { readingFlags } from "../../read/input/flags.js";
import { findCompiler } from "../../toolchain/compiler.js";
import { isFile, statIfPresent } from "../../toolchain/files.js";
import { searchPathFlags } from "../../toolchain/flags.js";
import { type Libclang, systemFolderArgs } from "../../toolchain/libclang.js";
import { packageFlags } from "../../toolchain/pkg-config.js";
import { run } from "../../toolchain/process.js";
import { parseSeconds } from "../../toolchain/reader.js";
import type { Python } from "../../toolchain/types.js";
import { environmentWords } from "../../toolchain/words.js";
import type { SourceRequest } from "../read/request.js";
import { type CompileCommand, readCompileCommands } from "./compile-commands.js";

export interface CheckOptions
  extends Pick<Options, "includeDirs" | "macros" | "forcedIncludes" | "packages" | "language" | "std" | "python"> {
  /** C and C++ files. With none, every one in `compileCommands`. */
  readonly inputs?: readonly string[] | undefined;
  /** `-p`: a `compile_commands.json`, or the folder that holds one. */
  readonly compileCommands?: string | undefined;
}

const identityOf = (path: string) => (isFile(path) ? realpathSync(path) : path);

export function chooseFiles({ inputs = [], compileCommands }: CheckOptions): CompileCommand[] {
  const database = compileCommands === undefined ? [] : readCompileCommands(compileCommands);
  const byFile = new Map(database.map((command) => [identityOf(command.file), command]));
  const named = inputs.map((input): CompileCommand => {
    if (statIfPresent(input)?.isDirectory()) throw new FerruleError(notASource(input, "is a folder"));
    if (!isFile(input)) throw new FerruleError(inputNotFound("source", input));
    if (/^(library|config)$/.test(kindOf(input) ?? "") || /\.pyx?$/.test(input))
      throw new FerruleError(notASource(input, "is not C or C++"));
    return { directory: process.cwd(), words: [], ...byFile.get(identityOf(input)), file: resolve(input) };
  });
  const chosen = inputs.length > 0 ? named : [...byFile.values()].filter(({ file }) => kindOf(file) === "source");
  if (chosen.length === 0) throw new FerruleError(nothingToCheck());
  const absent = chosen.find(({ file }) => !isFile(file));
  if (absent) throw new FerruleError(inputNotFound("source", absent.file));
  return [...new Map(chosen.map((command) => [command.file, command])).values()];
}

export async function requestsFor(
  files: readonly CompileCommand[],
  options: CheckOptions,
  python: Python,
  libclang: Libclang,
): Promise<SourceRequest[]> {
  const [packages, numpy] = await Promise.all([packageFlags(options.packages ?? []), numpyIncludeDirs(python)]);
  const pythonDirs = python.includeDirs;
  const requests: SourceRequest[] = [];
  for (const { file, directory, words } of files) {
    const isCpp = isCppSource(file) || isCppHeader(file) || words.join(" ").includes("-x c++");
    const language = options.language ?? (isCpp ? "c++" : "c");
    const cxxflags = language === "c++" ? environmentWords("CXXFLAGS") : [];
    const settings = compileSettings(options, { cflags: words }, packages, directory, cxxflags);
    const flags = readingFlags(settings.cflags);
    const compiler = await findCompiler(language, searchPathFlags(settings.cflags));
    // As system headers, Python's and NumPy's are not themselves checked.
    const isApi = (folder: string) =>
      isFile(join(folder, "Python.h")) || isFile(join(folder, "numpy", "ndarrayobject.h"));
    const systemDirs = [...settings.includeDirs.filter(isApi), ...flags.systemDirs, ...pythonDirs];
    const std = language === "c" ? (settings.std ?? "gnu17") : (settings.cppStd ?? "gnu++17");
    const each = (option: string, values: readonly string[]) => values.flatMap((value) => [option, value]);
    const args = [
      ...flags.others.filter((flag) => !flag.startsWith("-std=")),
      `-std=${std}`,
      "-nostdinc",
      ...targetArgs({ compiler }),
      ...settings.macros.map(macroFlag),
      ...each("-iquote", flags.quoteDirs),
      ...each(
        "-I",
        settings.includeDirs.filter((folder) => !isApi(folder)),
      ),
      ...each("-isystem", [...systemDirs, ...numpy]),
      ...each("-idirafter", flags.lateDirs),
      ...systemFolderArgs(compiler.includeDirs, libclang),
      ...each("-include", settings.forcedIncludes),
    ];
    const pythonHeader = systemDirs.map((folder) => join(folder, "Python.h")).find(isFile) ?? "";
    const nearby = [dirname(file), dirname(dirname(file))].flatMap((folder) => [folder, join(folder, "include")]);
    requests.push({
      file,
      language,
      args,
      nearby,
      pythonHeader,
      library: libclang.library,
      parseSeconds: parseSeconds(),
    });
  }
  return requests;
}

/** Found without importing NumPy, which is slow. */
async function numpyIncludeDirs({ executable }: Python): Promise<string[]> {
  const script = "import importlib.util as u; s = u.find_spec('numpy'); print(s.origin if s else '')";
  const origin = (await run([executable, "-c", script])).stdout.trim();
  const folders = origin ? ["_core", "core"].map((core) => join(dirname(origin), core, "include")) : [];
  return folders.filter((folder) => isFile(join(folder, "numpy", "ndarrayobject.h")));
}
