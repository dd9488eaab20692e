/** Plans and compiles the module's own unit, leaving out whatever the compiler rejects. */
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { compilerWarned, wrappersDropped } from "../diagnostics/toolchain.js";
import { emitModule } from "../emit/c/module.js";
import { noShield, type Shield } from "../emit/shield.js";
import { annotate } from "../infer/annotate.js";
import type { Model } from "../model/declarations.js";
import { planModule } from "../plan/module.js";
import { errorsIn } from "../toolchain/compile.js";
import type { Unavailable } from "./availability.js";
import type { Job } from "./job.js";
import { moduleFileName, moduleUnit } from "./recipes.js";
import { rejectedKeys, untracedFailure } from "./rejections.js";
import { betterShield } from "./shielding.js";

export interface Wrappers {
  readonly plan: ReturnType<typeof planModule>;
  /** What keeps the user's names apart from those of generated code. */
  readonly shield: Shield;
  /** The compiled unit's path, or why there is none. */
  readonly object: string | Diagnostic;
}

export async function compileWrappers(job: Job, model: Model, unexported: Unavailable): Promise<Wrappers> {
  const { project, tools } = job;
  const { name, only, exclude } = project;
  const fileName = moduleFileName(project);
  const annotations = annotate(model, project.config);
  const unavailable = new Map(unexported);
  let shield = noShield;

  for (;;) {
    job.progress("writing the bindings");
    const plan = planModule(model, annotations, { name, only, exclude, unavailable });
    const source = emitModule(plan, shield);
    const { origins } = source;
    const unitOf = (source: ReturnType<typeof emitModule>) =>
      moduleUnit(project, tools, {
        ...source,
        preamble: model.preamble,
        wantsFullOptimisation: plan.wantsFullOptimisation,
      });
    job.progress(`compiling the bindings of ${plan.functions.length} functions`);
    const { ok, messages, object } = await job.compile(unitOf(source));
    const errorsWith = (other: Shield) => errorsIn(job.workspace, unitOf(emitModule(plan, other)));
    const better = ok ? undefined : await betterShield(plan, shield, messages, fileName, errorsWith);
    if (better) {
      shield = better;
      continue;
    }

    const rejected = ok ? [] : [...rejectedKeys(messages, fileName, origins)].filter(([key]) => !unavailable.has(key));
    if (rejected.length === 0) {
      job.warnings.push(...plan.warnings);
      if (ok && messages) job.warnings.push(compilerWarned("the headers or their bindings", messages));
      return { plan, shield, object: ok ? object : untracedFailure(messages, fileName) };
    }
    const remedy = "check CFLAGS, or declare a form that compiles under `code` in ferrule.toml";
    for (const [key, complaint] of rejected) {
      unavailable.set(key, { reason: `the compiler rejects its binding: ${complaint}`, remedy });
    }
    const names = rejected.map(([key]) => key.replace(":", " "));
    job.warnings.push(wrappersDropped(names, messages));
  }
}
