/** Compiles what is written by hand: the user's sources and ferrule's runtime. */
import { FerruleError } from "../diagnostics/diagnostic.js";
import { displayPath } from "../diagnostics/print.js";
import { compilerWarned, runtimeFailed, sourceFailed } from "../diagnostics/toolchain.js";
import type { Preamble } from "../model/preamble.js";
import { compilerErrors } from "../toolchain/messages.js";
import { pythonLibraries } from "../toolchain/python.js";
import type { LinkInputs } from "../toolchain/types.js";
import type { Job } from "./job.js";
import { warnOfIgnoredOpenMp } from "./openmp.js";
import { runtimeUnit, sourceUnit } from "./recipes.js";
import { checkSourceEncodings } from "./source-encodings.js";
import { ownTexts } from "./source-text.js";

/** The user's side of every link: their compiled sources and their libraries. */
export async function compileSources(job: Job, preamble: Preamble): Promise<LinkInputs> {
  const { project, tools, workspace } = job;
  const sources = project.sources.filter((source) => !preamble.includedSources.includes(source));
  if (sources.length > 0) job.progress("compiling the sources");
  const results = await Promise.all(
    sources.map(async (source) => ({ source, ...(await job.compile(sourceUnit(project, tools, source))) })),
  );

  const texts = ownTexts(job, [...sources, ...results.flatMap(({ dependencies }) => dependencies)]);
  checkSourceEncodings(job, texts);
  warnOfIgnoredOpenMp(job, new Map([...texts, ...job.headerTexts]));
  const failures = results
    .filter(({ ok }) => !ok)
    .map(({ source, messages }) => {
      const [first] = compilerErrors(messages);
      return sourceFailed(first?.places[0] ?? { file: source }, first?.complaint ?? "it does not compile", messages);
    });
  if (failures.length > 0) throw new FerruleError(...failures);
  for (const { source, messages } of results) {
    if (messages) job.warnings.push(compilerWarned(displayPath(source), messages));
  }
  return {
    workspace,
    driver: tools.cppCompiler ?? tools.compiler,
    cflags: project.cppFlags,
    isCpp: project.language === "c++",
    objects: results.map(({ object }) => object),
    libraries: project.libraries,
    pythonLibraries: pythonLibraries(tools.python, project.isAbi3),
  };
}

export async function compileRuntime(job: Job): Promise<string> {
  const { ok, messages, object } = await job.compile(runtimeUnit(job.project, job.tools));
  if (!ok) throw new FerruleError(runtimeFailed(messages));
  if (messages) job.warnings.push(compilerWarned("ferrule's runtime", messages));
  return object;
}
