/** Plans and compiles the module's own unit, again and again, leaving out whatever does not compile or would not link. */

import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { compilerWarned, wrappersDropped } from "../diagnostics/toolchain.js";
import { emitModule } from "../emit/c/module.js";
import { noShield, type Shield } from "../emit/shield.js";
import type { Origin } from "../emit/source.js";
import type { Studies } from "../evidence/studies.js";
import { annotate } from "../infer/annotate.js";
import type { Model } from "../model/declarations.js";
import { planModule } from "../plan/module.js";
import type { ModulePlan } from "../plan/module-plan.js";
import { notKnown } from "../plan/safety.js";
import { errorsIn } from "../toolchain/compile.js";
import type { LinkInputs } from "../toolchain/types.js";
import { findUnexportedReleases, type Unavailable } from "./availability.js";
import { CulpritSearch } from "./culprits.js";
import type { Job } from "./job.js";
import { moduleFileName, moduleUnit } from "./recipes.js";
import { rejectedKeys, untracedFailure } from "./rejections.js";
import { betterShield } from "./shielding.js";
import { supportNames } from "./support-names.js";
import { findUnlinkable } from "./unlinkable.js";

export interface Wrappers {
  readonly plan: ModulePlan;
  /** What keeps the user's names apart from those of generated code. */
  readonly shield: Shield;
  /** The compiled unit's path, or why there is none. */
  readonly object: string | Diagnostic;
}

/**
 * Each round either finds a better shield or drops at least one more declaration, so the loop ends. Without
 * `linkInputs`, another build system links the module, and no symbol is known to be missing.
 */
export async function compileWrappers(
  job: Job,
  model: Model,
  studies: Studies,
  unexported: Unavailable,
  linkInputs: LinkInputs | undefined,
): Promise<Wrappers> {
  const { project, tools } = job;
  const { name, only, exclude } = project;
  const isCpp = project.language === "c++";
  const fileName = moduleFileName(project);
  const remedy = `check ${isCpp ? "CXXFLAGS" : "CFLAGS"}, or declare a form that compiles under \`code\` in ferrule.toml`;
  const annotations = annotate(model, project.config, studies);
  const lackingReleases = linkInputs ? await findUnexportedReleases(job, model, annotations, linkInputs) : [];
  const unavailable = new Map([...unexported, ...lackingReleases]);

  const distrusted = project.isStrict
    ? notKnown(planModule(model, annotations, { name, only, exclude, unavailable }).outcomes)
    : undefined;

  const planWithout = (alsoWithout: readonly string[] = []) => {
    const onTrial = alsoWithout.map((key) => [key, { reason: "it is left out on trial", remedy }] as const);
    return planModule(model, annotations, {
      name,
      only,
      exclude,
      distrusted,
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
  let shield: Shield = isCpp ? { ...noShield, support: await supportNames(job, plan) } : noShield;
  const search = new CulpritSearch(fileName, (without) => errorsOf(planWithout(without), shield));

  /** The compiler's complaint for each key to drop. A C error always leads to its line, but a C++ one may not. */
  const blame = async (messages: string, origins: readonly Origin[]): Promise<[string, string][]> => {
    if (!isCpp) return [...rejectedKeys(messages, fileName, origins)].filter(([key]) => !unavailable.has(key));
    const remaining = origins.filter(({ key }) => !unavailable.has(key));
    return [...(await search.blame(messages, remaining))];
  };

  for (;;) {
    const { source, unit } = write(plan, shield);
    job.progress(`compiling the bindings${isCpp ? "" : ` of ${plan.functions.length} functions`}`);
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
      const rejected = await blame(messages, source.origins);
      for (const [key, complaint] of rejected) {
        unavailable.set(key, { reason: `the compiler rejects its binding: ${complaint}`, remedy });
      }
      const names = rejected.map(([key]) => key.replace(":", " "));
      if (names.length > 0) job.warnings.push(wrappersDropped(names, messages));
    } else if (isCpp && linkInputs && source.owners) {
      // Only the object shows which symbols C++ needs, since inline and implicit members bring in more of them.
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
