/** Plans and compiles the unit of a C++ module, leaving out whatever does not compile or would not link. */
import { compilerWarned, wrappersDropped } from "../diagnostics/toolchain.js";
import { emitModule } from "../emit/c/module.js";
import { noShield, type Shield } from "../emit/shield.js";
import type { Origin } from "../emit/source.js";
import { annotate } from "../infer/annotate.js";
import type { Model } from "../model/declarations.js";
import { planModule } from "../plan/module.js";
import type { ModulePlan } from "../plan/module-plan.js";
import { errorsIn } from "../toolchain/compile.js";
import type { LinkInputs } from "../toolchain/types.js";
import type { Unavailable } from "./availability.js";
import { CulpritSearch } from "./culprits.js";
import type { Job } from "./job.js";
import { moduleFileName, moduleUnit } from "./recipes.js";
import { untracedFailure } from "./rejections.js";
import { betterShield } from "./shielding.js";
import { supportNames } from "./support-names.js";
import { findUnlinkable } from "./unlinkable.js";
import type { Wrappers } from "./wrappers.js";

const REMEDY = "check CXXFLAGS, or declare a form that compiles under `code` in ferrule.toml";

/** Without `linkInputs`, another build system links the module, and nothing is known to be missing. */
export async function compileCppWrappers(
  job: Job,
  model: Model,
  unexported: Unavailable,
  linkInputs: LinkInputs | undefined,
): Promise<Wrappers> {
  const { project, tools } = job;
  const { name, only, exclude } = project;
  const fileName = moduleFileName(project);
  const annotations = annotate(model, project.config);
  const unavailable = new Map(unexported);

  const planWithout = (alsoWithout: readonly string[] = []) => {
    const onTrial = alsoWithout.map((key) => [key, { reason: "it is left out on trial", remedy: REMEDY }] as const);
    return planModule(model, annotations, {
      name,
      only,
      exclude,
      unavailable: new Map([...unavailable, ...onTrial]),
    });
  };
  const write = (plan: ModulePlan, shield: Shield) => {
    const source = emitModule(plan, shield);
    const module = { ...source, preamble: model.preamble, wantsFullOptimisation: plan.wantsFullOptimisation };
    return { source, unit: moduleUnit(project, tools, module) };
  };
  const errorsOf = (plan: ModulePlan, shield: Shield) => errorsIn(job.workspace, write(plan, shield).unit);
  job.progress("writing the bindings");
  let plan = planWithout();
  let shield: Shield = { ...noShield, support: await supportNames(job, plan) };
  const search = new CulpritSearch(fileName, (without) => errorsOf(planWithout(without), shield));
  const isInPlay = ({ key }: Origin) => !unavailable.has(key);

  for (;;) {
    const { source, unit } = write(plan, shield);
    job.progress("compiling the bindings");
    const { ok, messages, object } = await job.compile(unit);
    const better = ok
      ? undefined
      : await betterShield(plan, shield, messages, fileName, (each) => errorsOf(plan, each));
    if (better) {
      shield = better;
      continue;
    }
    const before = unavailable.size;
    if (!ok) {
      const rejected = await search.blame(messages, source.origins.filter(isInPlay));
      for (const [key, complaint] of rejected) {
        unavailable.set(key, { reason: `the compiler rejects its binding: ${complaint}`, remedy: REMEDY });
      }
      const names = [...rejected.keys()].map((key) => key.replace(":", " "));
      if (names.length > 0) job.warnings.push(wrappersDropped(names, messages));
    } else if (linkInputs && source.owners) {
      for (const [key, why] of await findUnlinkable(job, object, source.owners, linkInputs)) unavailable.set(key, why);
    }
    if (unavailable.size > before) {
      plan = planWithout();
      continue;
    }

    job.warnings.push(...plan.warnings);
    if (ok && messages) job.warnings.push(compilerWarned("the headers or their bindings", messages));
    return { plan, shield, object: ok ? object : untracedFailure(messages, fileName) };
  }
}
