/** Removes the stubs of submodules that an earlier build wrote and this one does not have. */
import { lstatSync, readdirSync, rmdirSync } from "node:fs";
import { basename } from "node:path";
import { generatedMarker } from "../emit/source.js";
import { discard, listFolder, readIfPresent } from "./files.js";

/** `folder` is named after the module. Returns whether anything went. */
export function removeStaleStubs(folder: string, current: ReadonlySet<string>): boolean {
  const paths = listFolder(folder);
  const removed = paths.filter((path) => {
    if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return removeStaleStubs(path, current);
    if (!path.endsWith(".pyi") || current.has(path) || !isGenerated(path) || hasModule(path, paths)) return false;
    discard(path);
    return true;
  });
  try {
    if (removed.length > 0 && readdirSync(folder).length === 0) rmdirSync(folder);
  } catch {
    // An empty folder that stays does no harm.
  }
  return removed.length > 0;
}

function isGenerated(path: string): boolean {
  return readIfPresent(path)?.toString().split("\n", 1)[0]?.includes(generatedMarker) ?? false;
}

/** Then it is the stub of another module, which was built into that folder. */
function hasModule(stub: string, siblings: readonly string[]): boolean {
  const name = basename(stub, ".pyi");
  return siblings.some(
    (path) => basename(path).replace(/\..*(so|pyd)$|_module\.c(pp)?$/, "") === name && /\.\w+$/.test(path),
  );
}
