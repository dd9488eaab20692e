/** Plans and compiles the unit of a C++ module, leaving out whatever does not compile or would not link. */
import { writeFileSync } from "node:fs";
import { compilerWarned, wrappersDropped } from "../diagnostics/toolchain.js";
import { emitModule } from "../emit/c/module.js";
import type { Origin } from "../emit/source.js";
import { annotate } from "../infer/annotate.js";
import type { Model } from "../model/declarations.js";
import { planModule } from "../plan/module.js";
import type { Unit } from "../toolchain/compile.js";
import type { LinkInputs } from "../toolchain/linker.js";
import { platformOf } from "../toolchain/platforms/index.js";
import type { Unavailable } from "./availability.js";
import { CulpritSearch } from "./culprits.js";
import type { Job } from "./job.js";
import { moduleFileName, moduleUnit } from "./recipes.js";
import { untracedFailure } from "./rejections.js";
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

  const write = (alsoWithout: readonly string[] = []) => {
    const onTrial = alsoWithout.map((key) => [key, { reason: "it is left out on trial", remedy: REMEDY }] as const);
    const plan = planModule(model, annotations, {
      name,
      only,
      exclude,
      unavailable: new Map([...unavailable, ...onTrial]),
    });
    const source = emitModule(plan);
    const module = { text: source.text, preamble: model.preamble, wantsFullOptimisation: plan.wantsFullOptimisation };
    return { plan, source, unit: moduleUnit(project, tools, module) };
  };
  const search = new CulpritSearch(fileName, (without) => errorsIn(job, write(without).unit));
  const isInPlay = ({ key }: Origin) => !unavailable.has(key);

  for (;;) {
    job.progress("writing the bindings");
    const { plan, source, unit } = write();
    job.progress("compiling the bindings");
    const { ok, messages, object } = await job.compile(unit);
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
    if (unavailable.size > before) continue;

    job.warnings.push(...plan.warnings);
    if (ok && messages) job.warnings.push(compilerWarned("the headers or their bindings", messages));
    return { plan, object: ok ? object : untracedFailure(messages, fileName) };
  }
}

/** The compiler's messages if it rejects the unit. It makes no code, which is most of the time of one that passes. */
async function errorsIn({ workspace }: Job, { compiler, flags, source }: Unit): Promise<string | undefined> {
  const path = typeof source === "string" ? source : workspace.newPath(source.name);
  if (typeof source !== "string") writeFileSync(path, source.text);
  const platform = platformOf(compiler);
  const finished = await workspace.run(platform.compileCommand({ compiler, flags, source: path }));
  return finished.ok ? undefined : workspace.withoutOwnFolders(platform.messagesOf(finished));
}
