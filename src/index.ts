/** ferrule as a library. Each function rejects with a `FerruleError` if the input or the machine is at fault. */
import { join, resolve } from "node:path";
import type { CppOutputs } from "./pipeline/cpp-outputs.js";
import type { Recipe } from "./pipeline/recipes.js";
import { runCommand } from "./pipeline/run.js";
import type { Summary } from "./pipeline/stages.js";
import type { Outcome } from "./plan/report.js";
import type { Options } from "./project/options.js";
import { cleaningUpOnSignals } from "./toolchain/children.js";
import type { FileContent } from "./toolchain/files.js";
import { writeOutputs } from "./toolchain/output.js";
import { removeStaleStubs } from "./toolchain/stale-stubs.js";

export { type Diagnostic, FerruleError, type Place } from "./diagnostics/diagnostic.js";
export { formatDiagnostic } from "./diagnostics/print.js";
export type { Counts } from "./pipeline/stages.js";
export type { Reason } from "./plan/report.js";
export type { MacroOption } from "./project/options.js";
export type { Outcome, Recipe };

export interface InspectOptions extends Options {
  /** Told of each slow step as it starts. */
  readonly onProgress?: ((step: string) => void) | undefined;
}

export interface BuildOptions extends InspectOptions {
  /** The folder to write to, which is created if need be. The default is the current one. */
  readonly out?: string | undefined;
}

export type GenerateOptions = BuildOptions;

export interface Result extends Summary {
  /** Nothing had changed since an earlier run, so nothing was read or compiled. */
  readonly wasCached: boolean;
}

export interface BuildResult extends Result {
  readonly modulePath: string;
  readonly stubPath: string;
}

export interface GenerateResult extends Result {
  readonly sourcePath: string;
  /** Only for C++: the runtime, which the C compiler compiles. */
  readonly runtimePath?: string;
  readonly stubPath: string;
  readonly recipe: Recipe;
}

export interface InspectResult extends Result {
  readonly declarations: readonly Outcome[];
}

function writeModule(folder: string, name: string, cpp: CppOutputs | undefined, files: readonly FileContent[]) {
  const texts = [...(cpp?.submoduleStubs ?? []), ...(cpp?.runtime ? [cpp.runtime] : [])];
  const more = texts.map(({ path, text }) => ({ path: join(folder, path), content: text }));
  // A signal waits until all the files are in place.
  return cleaningUpOnSignals(async () => {
    writeOutputs(folder, [...files, ...more]);
    if (cpp) removeStaleStubs(join(folder, name), new Set(more.map(({ path }) => path)));
  });
}

/** Writes the extension module and its stub. */
export async function build({ out = ".", onProgress, ...options }: BuildOptions = {}): Promise<BuildResult> {
  const folder = resolve(out);
  const { value, payload, wasCached } = await runCommand("build", options, onProgress);
  const { fileName, stub, cpp, ...summary } = value;
  const [modulePath, stubPath] = [join(folder, fileName), join(folder, `${summary.name}.pyi`)];
  await writeModule(folder, summary.name, cpp, [
    { path: modulePath, content: payload, isExecutable: true },
    { path: stubPath, content: stub },
  ]);
  return { ...summary, modulePath, stubPath, wasCached };
}

/** Writes self-contained C or C++ source and the stub, for another build system. */
export async function generate({ out = ".", onProgress, ...options }: GenerateOptions = {}): Promise<GenerateResult> {
  const folder = resolve(out);
  const { value, payload, wasCached } = await runCommand("generate", options, onProgress);
  const { fileName, stub, cpp, ...summary } = value;
  const [sourcePath, stubPath] = [join(folder, fileName), join(folder, `${summary.name}.pyi`)];
  await writeModule(folder, summary.name, cpp, [
    { path: sourcePath, content: payload },
    { path: stubPath, content: stub },
  ]);
  return {
    ...summary,
    sourcePath,
    stubPath,
    wasCached,
    ...(cpp?.runtime && { runtimePath: join(folder, cpp.runtime.path) }),
  };
}

/** Tells what `build` would make of each declaration, and why. Writes nothing. */
export async function inspect({ onProgress, ...options }: InspectOptions = {}): Promise<InspectResult> {
  const { value, wasCached } = await runCommand("inspect", options, onProgress);
  return { ...value, wasCached };
}
