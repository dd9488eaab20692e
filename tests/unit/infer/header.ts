import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseConfig } from "../../../src/config/load.js";
import { annotate } from "../../../src/infer/annotate.js";
import type { Annotations } from "../../../src/infer/annotations.js";
import type { Model } from "../../../src/model/declarations.js";
import { readModel } from "../../../src/read/read.js";
import { readerToolchain } from "../support/toolchain.js";

/** What the real reader makes of a header with this text. */
export async function readHeader(text: string): Promise<Model> {
  const toolchain = await readerToolchain();
  const folder = mkdtempSync(join(tmpdir(), "ferrule-infer-"));
  try {
    const header = join(folder, "library.h");
    writeFileSync(header, text);
    const nothingElse = { sources: [], includeDirs: [], macros: [], forcedIncludes: [], cflags: [], follow: [] };
    return readModel({ ...toolchain, ...nothingElse, headers: [header], code: undefined, std: undefined }).model;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function annotateWith(model: Model, toml: string): Annotations {
  return annotate(model, parseConfig(toml, "ferrule.toml"));
}
