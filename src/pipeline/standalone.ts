/** The source that `generate` writes. A C module is one file, unless its headers and the runtime's cannot share one. */
import { join } from "node:path";
import { runtimeApart } from "../diagnostics/toolchain.js";
import { emitRuntime, emitStandalone, emitWithoutRuntime } from "../emit/c/standalone.js";
import type { Shield } from "../emit/shield.js";
import type { ModulePlan } from "../plan/module-plan.js";
import { fileStem } from "../project/naming.js";
import { errorsIn } from "../toolchain/compile.js";
import { isFile } from "../toolchain/files.js";
import { readRuntimeFile } from "../toolchain/installation.js";
import { compilerErrors } from "../toolchain/messages.js";
import { limitedApi } from "../toolchain/stable-abi.js";
import type { TextFile } from "./cpp-outputs.js";
import type { Job } from "./job.js";
import { moduleFileName, standaloneFlags } from "./recipes.js";
import { declaredNamesIn } from "./shielding.js";

export interface StandaloneSource {
  readonly text: string;
  readonly runtime?: TextFile;
}

/** `compiles`: the module's own unit does, on this machine. */
export async function standaloneSource(
  job: Job,
  plan: ModulePlan,
  shield: Shield,
  compiles: boolean,
): Promise<StandaloneSource> {
  const { project, tools } = job;
  const path = `${fileStem(plan.name)}_runtime.c`;
  const apart = () => {
    const macros = [...(plan.cpp ? [] : ["FRL_ONLY_C"]), ...(project.isAbi3 ? [limitedApi] : [])];
    const runtime = { path, text: emitRuntime(readRuntimeFile, macros) };
    return { text: emitWithoutRuntime(plan, shield, readRuntimeFile).text, runtime };
  };
  if (plan.cpp || project.separatesRuntime) return apart();

  const whole = (alsoHidden: readonly string[]) =>
    emitStandalone(plan, { ...shield, hidden: [...shield.hidden, ...alsoHidden] }, readRuntimeFile).text;
  const flags = standaloneFlags(project, tools, plan.preamble);
  const errorsOf = (text: string) =>
    errorsIn(job.workspace, { compiler: tools.compiler, flags, source: { name: moduleFileName(project), text } });
  const text = whole([]);
  const canCheck = compiles && tools.python.includeDirs.some((folder) => isFile(join(folder, "Python.h")));
  const messages = canCheck ? await errorsOf(text) : undefined;
  if (messages === undefined) return { text };

  // Names that are reserved for the system are hidden only if they have to be.
  const reserved = declaredNamesIn(messages, plan).filter((name) => name.startsWith("_"));
  if (reserved.length > 0 && (await errorsOf(whole(reserved))) === undefined) return { text: whole(reserved) };
  job.warnings.push(runtimeApart(path, compilerErrors(messages)[0]?.complaint ?? "it does not compile"));
  return apart();
}
