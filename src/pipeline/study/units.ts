/** Reads sources into trees, several at a time and in processes of their own. A file that fails costs only itself. */
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import type { BodiesAnswer, BodiesQuestion, WantedSource } from "../../bodies/read/messages.js";
import type { SourceUnit } from "../../bodies/syntax/tree.js";
import { isOutOfMemory, parseSeconds, ReaderProcess } from "../../toolchain/reader.js";

const READER = fileURLToPath(new URL("../../bodies/read/main.js", import.meta.url));
/** Starting a process takes about as long as reading one small file. */
const FILES_PER_PROCESS = 8;

/** A string says why the file could not be read. */
export type ReadUnit = SourceUnit | string;

export async function readUnits(
  library: string,
  sources: readonly WantedSource[],
): Promise<Map<WantedSource, ReadUnit>> {
  const units = new Map<WantedSource, ReadUnit>();
  const size = Math.max(2, Math.min(FILES_PER_PROCESS, Math.ceil(sources.length / availableParallelism())));
  const batches = Array.from({ length: Math.ceil(sources.length / size) }, (_, at) =>
    sources.slice(at * size, (at + 1) * size),
  );
  const work = async () => {
    for (let batch = batches.shift(); batch; batch = batches.shift()) {
      const answer = await ask({ library, sources: batch, parseSeconds: parseSeconds() });
      if (typeof answer === "string" && batch.length > 1) batches.push(...batch.map((source) => [source]));
      else
        for (const [at, source] of batch.entries())
          units.set(source, typeof answer === "string" ? answer : (answer[at] ?? ""));
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return units;
}

async function ask(question: BodiesQuestion): Promise<readonly SourceUnit[] | string> {
  const answer = await new ReaderProcess<BodiesQuestion, BodiesAnswer>(READER).ask(question);
  if (answer.kind === "read") return answer.units;
  if (answer.kind === "bug") throw answer.error;
  if (answer.kind === "refused") return "Clang refuses its options";
  if (answer.signal === "SIGXCPU") return `Clang takes more than ${question.parseSeconds} seconds over it`;
  return isOutOfMemory(answer) ? "Clang runs out of memory on it" : "Clang crashes on it";
}
