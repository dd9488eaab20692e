/** Reads the comments in a library's files, and its `.gir` files. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { evidenceLost } from "../../diagnostics/studying.js";
import type { Annotated } from "../../evidence/annotations/annotated.js";
import { writingsOn, writtenName } from "../../evidence/comments/documents.js";
import { type Writing, writingsIn } from "../../evidence/comments/scan.js";
import { functionsInGir } from "../../evidence/gir/functions.js";
import { matched } from "../../evidence/gir/match.js";
import type { Prose } from "../../evidence/prose.js";
import type { Model } from "../../model/declarations.js";
import { limits } from "../../model/limits.js";
import { statIfPresent, systemMessage } from "../../toolchain/files.js";
import type { Job } from "../job.js";
import type { StudiedFiles } from "./inputs.js";

type Reporter = Pick<Job, "warnings">;

export interface StudiedProse {
  readonly prose: Prose;
  /** The declared functions that have a definition, a gtk-doc block or an entry in a `.gir` file. */
  readonly found: ReadonlySet<string>;
}

/** `compiled` are the module's own sources. */
export async function studyProse(
  job: Reporter,
  model: Model,
  files: StudiedFiles,
  compiled: readonly string[],
): Promise<StudiedProse> {
  const declaring = model.functions.map(({ place }) => place.file);
  const writings = writingsAmong(job, model, [...compiled, ...files.sources, ...files.headers], declaring);
  const introspected = new Map<string, Annotated>();
  for (const file of files.girs) {
    for (const [name, annotated] of await girAnnotations(job, model, file))
      if (!introspected.has(name)) introspected.set(name, annotated);
  }
  const written = model.functions.filter((each) => writingsOn(each, writings).some(({ kind }) => kind !== "prototype"));
  return {
    prose: { writings, introspected },
    found: new Set([...written.map(({ name }) => name), ...introspected.keys()]),
  };
}

function writingsAmong(job: Reporter, model: Model, studied: readonly string[], headers: readonly string[]) {
  const wanted = new Set(model.functions.map(writtenName));
  const writings = new Map<string, Writing[]>();
  for (const file of new Set([...headers, ...studied])) {
    // A declaration may come from no file at all, such as `<built-in>`.
    const stats = statIfPresent(file);
    if (!stats?.isFile() || Number(stats.size) > limits.studiedBytes || file.endsWith(".toml")) continue;
    for (const writing of writingsIn(textOf(job, file, "latin1") ?? "", basename(file), (name) => wanted.has(name))) {
      if (writing.kind === "prototype" && !writing.params?.some(({ remark }) => remark)) continue;
      if (!writings.get(writing.name)?.push(writing)) writings.set(writing.name, [writing]);
    }
  }
  return writings;
}

async function girAnnotations(job: Reporter, model: Model, file: string): Promise<Map<string, Annotated>> {
  const text = textOf(job, file, "utf8");
  const functions =
    text === undefined
      ? []
      : await functionsInGir(text).catch((error: unknown) => {
          const fault = String(error instanceof Error ? error.message : error).split("\n")[0];
          job.warnings.push(
            evidenceLost(
              { file },
              `this file, which is malformed: ${fault}`,
              "name a .gir file as g-ir-scanner writes it",
            ),
          );
          return [];
        });
  const declarations = new Map(model.functions.map((each) => [writtenName(each), each]));
  const [found, differing] = [new Map<string, Annotated>(), new Set<string>()];
  for (const gir of functions) {
    const declaration = declarations.get(gir.name);
    if (!declaration || found.has(declaration.name)) continue;
    const annotated = matched(gir, declaration, basename(file));
    if (annotated) found.set(declaration.name, annotated);
    else differing.add(declaration.name);
  }
  const lost = [...differing].filter((name) => !found.has(name));
  if (lost.length > 0) {
    const names =
      lost
        .slice(0, 3)
        .map((name) => `\`${name}\``)
        .join(", ") + (lost.length > 3 ? ` and ${lost.length - 3} more` : "");
    job.warnings.push(
      evidenceLost(
        { file },
        `what this file says of ${names}, which the headers declare differently`,
        "use the .gir file of the same version as the headers",
      ),
    );
  }
  return found;
}

function textOf(job: Reporter, file: string, encoding: BufferEncoding): string | undefined {
  try {
    return readFileSync(file, encoding);
  } catch (error) {
    job.warnings.push(evidenceLost({ file }, `the text of this file: ${systemMessage(error)}`, "make it readable"));
    return undefined;
  }
}
