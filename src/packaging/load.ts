/** Builds a module into the cache, for `ferrule.load`. */
import { utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { runCommand } from "../pipeline/run.js";
import { writeModule } from "../pipeline/write.js";
import { isCppHeader, kindOf } from "../project/inputs.js";
import type { Options } from "../project/options.js";
import { cacheFolder } from "../toolchain/cache.js";
import { digest, isFile } from "../toolchain/files.js";
import { writeOutputs } from "../toolchain/output.js";

/** Longer than the time for which the cache distrusts a new file. */
const settlingMilliseconds = 30;

/** Named by its content, since a process cannot load one path twice. It is pruned with the other entries. */
function folderFor(content: Uint8Array | string): string {
  const folder = join(cacheFolder(), "entries", `loaded-${digest(content).slice(0, 32)}`);
  try {
    utimesSync(folder, new Date(), new Date());
  } catch {
    // It is new, or the cache is read-only.
  }
  return folder;
}

const isText = (input: string) => !isFile(input) && /[\n;{]|^\s*#/.test(input);

/** Text implements a header that is named beside it. Otherwise it is the header, so that all it declares is bound. */
async function withTextInFile(options: Options): Promise<Options> {
  const files = (options.inputs ?? []).filter((input) => !isText(input));
  const text = (options.inputs ?? []).filter(isText).join("\n");
  if (text === "") return options;

  const hasHeader = files.some((file) => kindOf(file) === "header");
  const isCpp = options.language === "c++" || options.std?.includes("++") || files.some(isCppHeader);
  const folder = folderFor(text);
  const path = join(folder, `text.${hasHeader ? (isCpp ? "cpp" : "c") : "h"}`);
  const isNew = !isFile(path);
  writeOutputs(folder, [{ path, content: `${text}\n`, isUnmarked: true }]);
  if (isNew) await sleep(settlingMilliseconds);
  const isNamed = hasHeader || files.some((file) => kindOf(file) === "config");
  return {
    ...options,
    inputs: [...files, path],
    includeDirs: [...(options.includeDirs ?? []), ...(/^\s*#\s*include\s*"/m.test(text) ? ["."] : [])],
    module: options.module ?? (isNamed ? undefined : `text_${digest(text).slice(0, 8)}`),
  };
}

export async function buildIntoCache(options: Options) {
  const { value, payload } = await runCommand("build", await withTextInFile(options));
  const { mainPath } = await writeModule(folderFor(payload), value, { content: payload, isExecutable: true });
  return { name: value.name, path: mainPath, warnings: value.warnings };
}
