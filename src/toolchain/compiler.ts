/** The user's C or C++ compiler, and what it says about itself. */

import { FerruleError } from "../diagnostics/diagnostic.js";
import { clangNeedsMsvcDriver, compilerNotFound, wrongTarget } from "../diagnostics/toolchain.js";
import { cached, environmentKey } from "./cache.js";
import { compilerEnvironment } from "./environment.js";
import { codeIdentity } from "./installation.js";
import { describeGnu } from "./platforms/gnu.js";
import { describeMsvc, isMsvcCommand } from "./platforms/msvc.js";
import { buildsFor, targetFlags, usualCompilers } from "./platforms/targets.js";
import { type Command, executableDependencies, findExecutable } from "./process.js";
import type { Compiler, Language } from "./types.js";
import { environmentWords } from "./words.js";

const variables = { c: "CC", "c++": "CXX" };

/**
 * `flags` are the user's, which may move its search paths: `--sysroot`, `-isystem`. `pythonPlatform` is what it has to
 * build for, such as `win-amd64`.
 */
export async function findCompiler(
  language: Language,
  flags: readonly string[] = [],
  pythonPlatform?: string,
): Promise<Compiler> {
  const variable = variables[language];
  const [chosen, ...words] = environmentWords(variable);
  const names = chosen === undefined ? usualCompilers(language, pythonPlatform) : [chosen];
  const program = names.map(findExecutable).find(Boolean);
  if (!program) {
    const isOnlyChoice = chosen !== undefined || names[0]?.includes("mingw32");
    throw new FerruleError(compilerNotFound(language, variable, isOnlyChoice ? names.at(-1) : undefined));
  }

  const command: Command = [program, ...words, ...targetFlags(pythonPlatform)];
  const place = [...words, ...flags].length > 0 ? process.cwd() : undefined;
  const key = [codeIdentity(), language, command, flags, place, environmentKey(compilerEnvironment)];
  const { value, dependencies } = await cached("compiler", key, async () => {
    const describe = isMsvcCommand(command) ? describeMsvc : describeGnu;
    const { traits, helpers, absentIncludeDirs } = await describe(command, language, flags);
    // In `ccache gcc`, a later word is the compiler.
    const programs = [
      ...names.slice(0, names.findIndex(findExecutable) + 1),
      ...words.filter((word) => !word.startsWith("-")),
      ...helpers,
    ];
    return { value: traits, dependencies: [...programs.flatMap(executableDependencies), ...absentIncludeDirs] };
  });
  if (pythonPlatform !== undefined && !buildsFor(value, pythonPlatform))
    throw new FerruleError(wrongTarget(program, value.triple, variable, pythonPlatform));
  if (value.platform === "msvc" && !isMsvcCommand(command))
    throw new FerruleError(clangNeedsMsvcDriver(program, variable));
  return { ...value, language, command, dependencies };
}
