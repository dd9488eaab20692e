/** Gathers what a library says of itself outside its declarations. */
import type { Studies } from "../../evidence/studies.js";
import type { Model } from "../../model/declarations.js";
import type { Job } from "../job.js";
import { studiedFiles } from "./inputs.js";
import { studyProse } from "./prose.js";

export async function study(job: Job, model: Model): Promise<Studies> {
  const files = studiedFiles(job);
  const { sources, girs } = files;
  const { prose, found } = await studyProse(job, model, files, job.project.sources);
  const fileCount = sources.length + girs.length;
  if (job.project.studied.length > 0)
    job.studied = { files: fileCount, found: found.size, declared: model.functions.length };
  return { fileCount, prose };
}
