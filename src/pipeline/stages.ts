/** Every stage, in order. This is loaded only when the cache has no answer. */

import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { emitStub } from "../emit/stub/module.js";
import type { Outcome, Safety } from "../plan/report.js";
import { fileStem } from "../project/naming.js";
import type { Options } from "../project/options.js";
import { resolveProject } from "../project/project.js";
import { NeedsCpp } from "../read/input/needs-cpp.js";
import type { Cacheable } from "../toolchain/cache.js";
import { listFolder } from "../toolchain/files.js";
import { runtimeFolder } from "../toolchain/installation.js";
import { namesAnyLibrary } from "../toolchain/libraries.js";
import { linkModule } from "../toolchain/link.js";
import { pythonWarnings, requirePythonHeaders } from "../toolchain/python.js";
import type { Reader } from "../toolchain/reader.js";
import { requireStableAbi, stableSuffix } from "../toolchain/stable-abi.js";
import type { Python } from "../toolchain/types.js";
import { findUnexported, judgeContents } from "./availability.js";
import { requireCLinkage } from "./cpp-linkage.js";
import type { CppOutputs, TextFile } from "./cpp-outputs.js";
import { noticeHiddenCpp } from "./hidden-cpp.js";
import { Job } from "./job.js";
import { compileRuntime, compileSources } from "./objects.js";
import { readHeaders } from "./reading.js";
import { moduleFileName, type Recipe, runtimeUnit, sourceUnit, standaloneRecipe } from "./recipes.js";
import { flagsAgainstBuiltIns, warnOfShadowedNames } from "./shadowing.js";
import { standaloneSource } from "./standalone.js";
import { study } from "./study/study.js";
import { findTools } from "./tools.js";
import { compileWrappers } from "./wrappers.js";

export interface Counts {
  /** Includes the unchecked declarations. */
  readonly bound: number;
  readonly unchecked: number;
  /** Of the bound functions: those that are neither guessed nor unchecked. */
  readonly known: number;
  readonly guessed: number;
  readonly skipped: number;
}

export interface Summary {
  /** The module's name. */
  readonly name: string;
  readonly counts: Counts;
  readonly warnings: readonly Diagnostic[];
  /** With `read`: how many files ferrule learned from, and how many of the declared functions it found there. */
  readonly studied?: { readonly files: number; readonly found: number; readonly declared: number };
}

/** What each command leaves in the cache. The payload is the content of `fileName`. */
export interface Products {
  readonly build: Summary & {
    readonly fileName: string;
    readonly stub: string;
    /** Only for the stable ABI: what an ordinary build is called, which Python would import first. */
    readonly versionedName?: string;
    readonly libraryFolders: readonly string[];
    /** The DLLs to copy beside it. */
    readonly companions: readonly string[];
    readonly cpp?: CppOutputs;
  };
  readonly generate: Summary & {
    readonly fileName: string;
    readonly stub: string;
    readonly recipe: Recipe;
    /** The runtime as a file of its own, unless the payload holds it. */
    readonly runtime?: TextFile | undefined;
    readonly cpp?: CppOutputs;
  };
  readonly inspect: Summary & { readonly declarations: readonly Outcome[] };
}

export type CommandName = keyof Products;

type Finisher<T> = (job: Job) => Promise<{ value: T; payload?: Uint8Array }>;

export async function runStages<C extends CommandName>(
  command: C,
  options: Options,
  python: Python,
  progress: (step: string) => void,
  reader: Reader,
): Promise<Cacheable<Products[C]>> {
  const project = await resolveProject(options, python.standardModules);
  if (project.isAbi3) requireStableAbi(python);
  const job = new Job(project, await findTools(project, python), progress, reader);
  job.warnings.push(...pythonWarnings(python));
  try {
    const product = await commands[command](job);
    return { ...product, dependencies: [...job.dependencies], isVolatile: job.isVolatile };
  } catch (error) {
    if (!(error instanceof NeedsCpp) || project.language !== undefined) throw error;
  } finally {
    job.workspace.close();
  }
  const asCpp = await runStages(command, { ...options, language: "c++" }, python, progress, reader);
  return { ...asCpp, dependencies: [...new Set([...job.dependencies, ...asCpp.dependencies])] };
}

/** The stages that all commands share, so that `inspect` and `generate` tell of the module that `build` makes. */
async function bind(job: Job, command: CommandName) {
  const { project, tools } = job;
  // With no header, the reader takes the sources into the module's own unit.
  if (project.headers.length > 0)
    for (const source of project.sources) job.prefetch(sourceUnit(project, tools, source));

  const model = await readHeaders(job);
  if (project.language === undefined) noticeHiddenCpp(job, model);
  const [studies, linkInputs, ownFunctionFlags] = await Promise.all([
    study(job, model),
    compileSources(job, model.preamble),
    flagsAgainstBuiltIns(job, model),
  ]);
  job.project = { ...job.project, ownFunctionFlags };
  warnOfShadowedNames(job, model, linkInputs);
  // Given nothing to link, `generate` trusts the other build system to bring the library.
  const linksNothing = linkInputs.objects.length === 0 && !namesAnyLibrary(project.libraries);
  const linksElsewhere = command === "generate" && (linksNothing || project.keepsUndefined);
  const unexported = linksElsewhere ? new Map() : await findUnexported(job, model, linkInputs);
  if (project.language === undefined) requireCLinkage(model, unexported, linkInputs);
  const { plan, object, shield } = await compileWrappers(
    job,
    model,
    studies,
    unexported,
    linksElsewhere ? undefined : linkInputs,
  );
  job.warnings.push(...judgeContents(job, model, unexported, plan.outcomes, command !== "inspect"));
  if (typeof object !== "string" && command !== "build") {
    // Neither `generate` nor `inspect` needs this machine's compiler to accept the unit.
    job.warnings.push({ ...object, severity: "warning" });
    job.isVolatile = true;
  }
  const isCpp = project.language === "c++" && command !== "inspect";
  const more = isCpp ? { cpp: (await import("./cpp-outputs.js")).cppOutputs(plan) } : {};
  return { model, linkInputs, plan, object, shield, more };
}

function summarise({ project, warnings, studied }: Job, outcomes: readonly Outcome[]): Summary {
  const bound = outcomes.filter(({ status }) => status === "bound");
  const unchecked = bound.filter((outcome) => outcome.unchecked);
  const countOf = (safety: Safety) => bound.filter((outcome) => outcome.safety === safety).length;
  const counts = {
    bound: bound.length,
    unchecked: unchecked.length,
    known: countOf("known"),
    guessed: countOf("guessed"),
    skipped: outcomes.length - bound.length,
  };
  return { name: project.name, counts, warnings, ...(studied && { studied }) };
}

const commands: { readonly [C in CommandName]: Finisher<Products[C]> } = {
  async build(job) {
    const { project, tools } = job;
    requirePythonHeaders(tools.python);
    job.prefetch(runtimeUnit(project, tools));
    const { linkInputs, plan, object, more } = await bind(job, "build");
    if (typeof object !== "string") throw new FerruleError(object);
    const stub = emitStub(plan);
    job.progress("compiling the runtime");
    const runtime = await compileRuntime(job);
    job.progress("linking");
    const linked = await linkModule(linkInputs, object, runtime, project.isForWheel);
    const { content, warnings, dependencies, libraryFolders, companions } = linked;
    const versionedName = fileStem(project.name) + tools.python.extensionSuffix;
    const names = project.isAbi3
      ? { fileName: fileStem(project.name) + stableSuffix(tools.python), versionedName }
      : { fileName: versionedName };
    job.warnings.push(...warnings);
    job.dependOn(dependencies);
    return {
      value: { ...summarise(job, plan.outcomes), ...names, stub, libraryFolders, companions, ...more },
      payload: content,
    };
  },

  async generate(job) {
    const { model, plan, object, shield, more } = await bind(job, "generate");
    const { text, runtime } = await standaloneSource(job, plan, shield, typeof object === "string");
    const { project, tools } = job;
    job.dependOn(listFolder(runtimeFolder));
    const recipe = standaloneRecipe(project, tools, model.preamble);
    return {
      value: {
        ...summarise(job, plan.outcomes),
        fileName: moduleFileName(project),
        stub: emitStub(plan),
        recipe,
        runtime,
        ...more,
      },
      payload: Buffer.from(text),
    };
  },

  async inspect(job) {
    const { plan } = await bind(job, "inspect");
    return { value: { ...summarise(job, plan.outcomes), declarations: plan.outcomes } };
  },
};
