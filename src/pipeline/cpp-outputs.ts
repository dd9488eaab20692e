/** The text files that a C++ module has beyond those of a C one. */
import { emitSubmoduleStubs } from "../emit/stub/module.js";
import type { ModulePlan } from "../plan/module-plan.js";

export interface TextFile {
  /** From the module's folder. */
  readonly path: string;
  readonly text: string;
}

export interface CppOutputs {
  readonly submoduleStubs: readonly TextFile[];
}

export function cppOutputs(plan: ModulePlan): CppOutputs {
  return { submoduleStubs: emitSubmoduleStubs(plan) };
}
