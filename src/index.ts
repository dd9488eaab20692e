/** ferrule as a library. Each function rejects with a `FerruleError` if the input or the machine is at fault. */
import { join, relative, resolve } from "node:path";
import type { CheckOptions } from "./check/inputs/requests.js";
import type { CheckResult } from "./check/run.js";
import type { EmbedOptions, EmbedResult } from "./embed/embed.js";
import type { InitResult } from "./packaging/init.js";
import type { WheelResult } from "./packaging/wheels.js";
import type { Recipe } from "./pipeline/recipes.js";
import { runCommand } from "./pipeline/run.js";
import type { Summary } from "./pipeline/stages.js";
import { misplacementWarnings, writeModule } from "./pipeline/write.js";
import type { Outcome } from "./plan/report.js";
import type { Options } from "./project/options.js";
import { explainingFullDisk } from "./toolchain/workspace.js";

export type { Finding, Rule, Step } from "./check/findings.js";
export { type Diagnostic, FerruleError, type Place } from "./diagnostics/diagnostic.js";
export { formatDiagnostic } from "./diagnostics/print.js";
export type { PublishedDecision } from "./infer/annotations.js";
export type { Counts } from "./pipeline/stages.js";
export type { Reason, Safety } from "./plan/report.js";
export type { MacroOption } from "./project/options.js";
export type { CheckOptions, CheckResult, EmbedOptions, EmbedResult, InitResult, Outcome, Recipe, WheelResult };

export interface InspectOptions extends Omit<Options, "wheel" | "keepUndefined" | "separateRuntime"> {
  /** Told of each slow step as it starts. */
  readonly onProgress?: ((step: string) => void) | undefined;
}

export interface BuildOptions extends InspectOptions {
  /** The folder to write to, which is created if need be. The default is the current one. */
  readonly out?: string | undefined;
}

export interface GenerateOptions extends BuildOptions, Pick<Options, "keepUndefined" | "separateRuntime"> {
  /** Where to write a Makefile rule with the files that the source depends on. */
  readonly depfile?: string | undefined;
  /** Where to write the source's compiler flags, for `@FILE`. */
  readonly flagsFile?: string | undefined;
}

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
  /** For C++, or with `separateRuntime`: the runtime, which the C compiler compiles. */
  readonly runtimePath?: string;
  readonly stubPath: string;
  readonly recipe: Recipe;
}

export interface InspectResult extends Result {
  readonly declarations: readonly Outcome[];
}

/** Writes the extension module and its stub. */
export async function build({ out = ".", onProgress, ...options }: BuildOptions = {}): Promise<BuildResult> {
  const { value, payload, wasCached } = await runCommand("build", options, onProgress);
  const { name, counts, studied } = value;
  const warnings = [...value.warnings, ...misplacementWarnings(out, name)];
  const { mainPath, stubPath } = await writeModule(resolve(out), value, { content: payload, isExecutable: true });
  return { name, counts, warnings, ...(studied && { studied }), modulePath: mainPath, stubPath, wasCached };
}

/** Writes a wheel. Its metadata and Python packages are those of `pyproject.toml`, if there is one. */
export async function buildWheel({ out = ".", onProgress, ...options }: BuildOptions = {}): Promise<WheelResult> {
  return (await import("./packaging/wheels.js")).buildWheel(resolve(out), options, onProgress);
}

/** Writes self-contained C or C++ source and the stub, for another build system. */
export async function generate(request: GenerateOptions = {}): Promise<GenerateResult> {
  const { out = ".", onProgress, depfile, flagsFile, ...options } = request;
  const { value, payload, wasCached, dependencies } = await runCommand("generate", options, onProgress);
  const { name, counts, warnings, studied } = value;
  const { mainPath, stubPath, runtimePath } = await writeModule(resolve(out), value, { content: payload });
  // A build that expects one file still compiles the recipe's sources.
  const isUnexpected = runtimePath !== undefined && value.recipe.runtimeCflags === undefined;
  const recipe = { ...value.recipe, sources: [...value.recipe.sources, ...(isUnexpected ? [runtimePath] : [])] };
  const paths = { stubPath, ...(runtimePath !== undefined && !isUnexpected && { runtimePath }) };
  if (depfile !== undefined || flagsFile !== undefined) {
    const { writeDepfile, writeFlagsFile } = await import("./packaging/build-files.js");
    // make knows a target by its spelling, so that of `out` is kept.
    if (depfile !== undefined) writeDepfile(depfile, join(out, relative(out, mainPath)), dependencies);
    if (flagsFile !== undefined) writeFlagsFile(flagsFile, recipe.cflags);
  }
  return { name, counts, warnings, ...(studied && { studied }), recipe, sourcePath: mainPath, ...paths, wasCached };
}

/** Writes `ferrule.toml` and `pyproject.toml`, and overwrites neither. */
export async function init({ out = ".", onProgress, ...options }: BuildOptions = {}): Promise<InitResult> {
  return (await import("./packaging/init.js")).init(resolve(out), options, onProgress);
}

/** Writes a C header and a shared library that call the functions of a Python file, which it imports. */
export async function embed(options: EmbedOptions): Promise<EmbedResult> {
  return explainingFullDisk((await import("./embed/embed.js")).embed(options));
}

/** Finds bugs in hand-written CPython C API code. Findings are a result, and no reason to reject. */
export async function check(options: CheckOptions): Promise<CheckResult> {
  return (await import("./check/run.js")).runCheck(options);
}

/** Tells what `build` would make of each declaration, and why. Writes nothing. */
export async function inspect({ onProgress, ...options }: InspectOptions = {}): Promise<InspectResult> {
  const { value, wasCached } = await runCommand("inspect", options, onProgress);
  return { ...value, wasCached };
}
