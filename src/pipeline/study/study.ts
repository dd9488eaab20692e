/** Gathers what a library says of itself outside its declarations. */
import type { Studies } from "../../evidence/studies.js";
import type { Model } from "../../model/declarations.js";
import type { Job } from "../job.js";
import { studyBodies } from "./bodies.js";
import { studiedFiles } from "./inputs.js";

export async function study(job: Job, model: Model): Promise<Studies> {
  const files = studiedFiles(job);
  const { module, functions = [] } = job.project.config ?? {};
  const derives = module?.derive !== false || functions.some(({ settings }) => settings.derive?.value);
  const bodies = derives ? await studyBodies(job, model, files) : undefined;
  job.warnings.push(...(bodies?.warnings ?? []));
  const fileCount = files.sources.length + files.girs.length;
  if (job.project.studied.length > 0)
    job.studied = { files: fileCount, found: bodies?.found.length ?? 0, declared: model.functions.length };
  return { fileCount, bodies: bodies?.facts };
}
