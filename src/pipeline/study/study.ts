/** Gathers what a library says of itself outside its declarations. */
import type { Studies } from "../../evidence/studies.js";
import type { Model } from "../../model/declarations.js";
import type { Job } from "../job.js";
import { studiedFiles } from "./inputs.js";

export async function study(job: Job, model: Model): Promise<Studies> {
  const { sources, girs } = studiedFiles(job);
  const fileCount = sources.length + girs.length;
  if (job.project.studied.length > 0) job.studied = { files: fileCount, found: 0, declared: model.functions.length };
  return { fileCount };
}
