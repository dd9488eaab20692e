/** ferrule's own files. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const codeFolder = dirname(dirname(fileURLToPath(import.meta.url)));
export const packageFolder = dirname(codeFolder);
const manifest = join(packageFolder, "package.json");
export const runtimeFolder = join(packageFolder, "runtime");

export function ferruleVersion(): string {
  return JSON.parse(readFileSync(manifest, "utf8")).version;
}

export function readRuntimeFile(name: string): string {
  return readFileSync(join(runtimeFolder, name), "utf8");
}

let identity: string | undefined;

/** A hash of the code and not only the version, so that caches notice edits in a checkout. */
export function codeIdentity(): string {
  if (identity === undefined) {
    const hash = createHash("sha256");
    for (const path of [manifest, ...codeFiles(codeFolder)]) hash.update(`${path}\0`).update(readFileSync(path));
    identity = hash.digest("hex");
  }
  return identity;
}

function codeFiles(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return codeFiles(path);
    return /(\.js|(?<!\.d)\.ts)$/.test(entry.name) ? [path] : [];
  });
}
