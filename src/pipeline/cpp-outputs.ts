/** The text files that a C++ module has beyond those of a C one. */
import { emitRuntime } from "../emit/c/standalone.js";
import { emitSubmoduleStubs } from "../emit/stub/module.js";
import type { ModulePlan } from "../plan/plan.js";
import { fileStem } from "../project/naming.js";
import { readRuntimeFile } from "../toolchain/installation.js";
import { limitedApi } from "../toolchain/stable-abi.js";

export interface TextFile {
  /** From the module's folder. */
  readonly path: string;
  readonly text: string;
}

export interface CppOutputs {
  readonly submoduleStubs: readonly TextFile[];
  /** Only from `generate`: the runtime, which is C. */
  readonly runtime?: TextFile;
}

export function cppOutputs(plan: ModulePlan, isStandalone: boolean, isAbi3: boolean): CppOutputs {
  const submoduleStubs = emitSubmoduleStubs(plan);
  if (!isStandalone) return { submoduleStubs };
  const text = emitRuntime(readRuntimeFile, isAbi3 ? [limitedApi] : []);
  return { submoduleStubs, runtime: { path: `${fileStem(plan.name)}_runtime.c`, text } };
}
