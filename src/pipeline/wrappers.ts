/** Plans and compiles the module's own unit, leaving out whatever the compiler rejects. */
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { compilerWarned, wrappersDropped } from "../diagnostics/toolchain.js";
import { emitModule } from "../emit/c/module.js";
import { annotate } from "../infer/annotate.js";
import type { Model } from "../model/declarations.js";
import { planModule } from "../plan/module.js";
import type { Unavailable } from "./availability.js";
import type { Job } from "./job.js";
import { moduleFileName, moduleUnit } from "./recipes.js";
import { rejectedKeys, untracedFailure } from "./rejections.js";

export interface Wrappers {
  readonly plan: ReturnType<typeof planModule>;
  /** The compiled unit's path, or why there is none. */
  readonly object: string | Diagnostic;
}

export async function compileWrappers(job: Job, model: Model, unexported: Unavailable): Promise<Wrappers> {
  const { project, tools } = job;
  const { name, only, exclude } = project;
  const fileName = moduleFileName(project);
  const annotations = annotate(model, project.config);
  const unavailable = new Map(unexported);

  for (;;) {
    job.progress("writing the bindings");
    const plan = planModule(model, annotations, { name, only, exclude, unavailable });
    const { text, origins } = emitModule(plan);
    job.progress(`compiling the bindings of ${plan.functions.length} functions`);
    const module = { text, preamble: model.preamble, wantsFullOptimisation: plan.wantsFullOptimisation };
    const { ok, messages, object } = await job.compile(moduleUnit(project, tools, module));

    const rejected = ok ? [] : [...rejectedKeys(messages, fileName, origins)].filter(([key]) => !unavailable.has(key));
    if (rejected.length === 0) {
      job.warnings.push(...plan.warnings);
      if (ok && messages) job.warnings.push(compilerWarned("the headers or their bindings", messages));
      return { plan, object: ok ? object : untracedFailure(messages, fileName) };
    }
    const remedy = "check CFLAGS, or declare a form that compiles under `code` in ferrule.toml";
    for (const [key, complaint] of rejected) {
      unavailable.set(key, { reason: `the compiler rejects its binding: ${complaint}`, remedy });
    }
    const names = rejected.map(([key]) => key.replace(":", " "));
    job.warnings.push(wrappersDropped(names, messages));
  }
}
