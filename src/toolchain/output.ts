import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { cacheUnwritable, outputUnwritable, wouldOverwrite } from "../diagnostics/toolchain.js";
import { generatedMarker } from "../emit/source.js";
import { cacheFolder } from "./cache.js";
import { type FileContent, isWithin, readIfPresent, replaceFiles, statIfPresent, systemMessage } from "./files.js";

/** Replaces files in `folder`, unless one of them is somebody's own work. An unchanged file keeps its time. */
export function writeOutputs(folder: string, files: readonly FileContent[]): void {
  const changed = files.filter(({ path, content, isExecutable, isUnmarked }) => {
    if (!statIfPresent(path)) return true;
    const existing = readIfPresent(path);
    if (!existing || !(isExecutable || isUnmarked || isGenerated(existing)))
      throw new FerruleError(wouldOverwrite(path));
    return !existing.equals(Buffer.from(content));
  });
  try {
    mkdirSync(folder, { recursive: true });
    for (const { path } of changed) mkdirSync(dirname(path), { recursive: true });
    replaceFiles(changed);
  } catch (error) {
    const why = systemMessage(error);
    const isInCache = isWithin(cacheFolder(), folder);
    throw new FerruleError(isInCache ? cacheUnwritable(cacheFolder(), why) : outputUnwritable(folder, why));
  }
}

/** An empty file counts: a build system may have made it to reserve the name, and nothing is lost with it. */
function isGenerated(content: Buffer): boolean {
  const lineEnd = content.indexOf("\n");
  return content.length === 0 || content.subarray(0, lineEnd < 0 ? undefined : lineEnd).includes(generatedMarker);
}
