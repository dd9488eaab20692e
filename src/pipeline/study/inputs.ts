/** Lists the files that `read` names. */
import { readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { evidenceLost, nothingToStudy } from "../../diagnostics/studying.js";
import { limits } from "../../model/limits.js";
import { kindOf } from "../../project/inputs.js";
import { statIfPresent, systemMessage } from "../../toolchain/files.js";
import { listingOf } from "../../toolchain/stamps.js";
import type { Job } from "../job.js";

export interface StudiedFiles {
  readonly sources: readonly string[];
  readonly headers: readonly string[];
  readonly girs: readonly string[];
}

const isGir = (path: string) => extname(path) === ".gir";
const isUseful = (path: string) => isGir(path) || kindOf(path) === "source" || kindOf(path) === "header";

export function studiedFiles(job: Job): StudiedFiles {
  const place = job.project.config?.modulePlaces.read;
  const files = job.project.studied.flatMap((path) => {
    const refuse = (fault: string) => new FerruleError(nothingToStudy(path, fault, place));
    const stats = statIfPresent(path);
    if (!stats) throw refuse("does not exist");
    if (!stats.isDirectory() && !(stats.isFile() && isUseful(path))) throw refuse("is not a source or a .gir file");
    const found = stats.isDirectory() ? filesUnder(path, job) : [path];
    if (found.length === 0) throw refuse("holds no source or .gir file");
    if (found.length > limits.studiedFiles) throw refuse(`holds more than ${limits.studiedFiles} sources and headers`);
    return found;
  });
  job.dependOn(files);
  const usable = [...new Set(files)].filter((file) => {
    if (Number(statIfPresent(file)?.size ?? 0) <= limits.studiedBytes) return true;
    job.warnings.push(
      evidenceLost({ file }, `this file, which is over ${limits.studiedBytes / 2 ** 20} MiB`, "split it"),
    );
    return false;
  });
  return {
    sources: usable.filter((path) => kindOf(path) === "source"),
    headers: usable.filter((path) => kindOf(path) === "header"),
    girs: usable.filter(isGir),
  };
}

/** In order of name. Hidden folders are left out, and so are links to folders, which could form a loop. */
function filesUnder(root: string, job: Job): string[] {
  const [files, folders] = [[] as string[], [root]];
  for (const folder of folders) {
    if (files.length > limits.studiedFiles) break;
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (entry.name.startsWith(".")) continue;
        if (entry.isDirectory()) folders.push(path);
        else if (isUseful(path) && statIfPresent(path)?.isFile()) files.push(path);
      }
    } catch (error) {
      job.warnings.push(evidenceLost({ file: folder }, `this folder: ${systemMessage(error)}`, "make it readable"));
    }
  }
  job.dependOn(folders.map(listingOf));
  return files.sort();
}
