/** Gathers what a library says of itself outside its declarations. */
import type { Studies } from "../../evidence/studies.js";
import type { Model } from "../../model/declarations.js";
import type { Job } from "../job.js";
import { studyBodies } from "./bodies.js";
import { studiedFiles } from "./inputs.js";
import { studyProse } from "./prose.js";

export async function study(job: Job, model: Model): Promise<Studies> {
  const files = studiedFiles(job);
  const { module, functions = [] } = job.project.config ?? {};
  const derives = module?.derive !== false || functions.some(({ settings }) => settings.derive?.value);
  const [bodies, { prose, found }] = await Promise.all([
    derives ? studyBodies(job, model, files) : undefined,
    studyProse(job, model, files, job.project.sources),
  ]);
  job.warnings.push(...(bodies?.warnings ?? []));
  const fileCount = files.sources.length + files.girs.length;
  const described = new Set([...found, ...(bodies?.found ?? [])]);
  if (job.project.studied.length > 0)
    job.studied = { files: fileCount, found: described.size, declared: model.functions.length };
  return { fileCount, prose, bodies: bodies?.facts };
}
