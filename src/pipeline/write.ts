/** Puts the files of a module into a folder, in which a dotted name is a path. */
import { readFileSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { besideItsPackage } from "../diagnostics/packaging.js";
import { cleaningUpOnSignals } from "../toolchain/children.js";
import { type FileContent, isFile } from "../toolchain/files.js";
import { writeOutputs } from "../toolchain/output.js";
import { removeStaleStubs } from "../toolchain/stale-stubs.js";
import type { Products } from "./stages.js";

/** The DLLs that go beside a module in `folder`. */
export function companionFiles(folder: string, { companions }: Products["build"]) {
  return companions.map((path) => ({
    path: `${folder}/${basename(path)}`,
    content: readFileSync(path),
    isExecutable: true,
  }));
}

/** The usual slip after an editable install, which leaves the old module in use. */
export function misplacementWarnings(out: string, name: string): Diagnostic[] {
  const [top = "", ...inner] = name.split(".");
  const holdsPackage = (folder: string) => isFile(join(folder, top, "__init__.py"));
  const src = join(out, "src");
  return inner.length > 0 && !holdsPackage(out) && holdsPackage(src) ? [besideItsPackage(name, src)] : [];
}

/** `main` is the module or its source. */
export async function writeModule(
  out: string,
  product: Products["build" | "generate"],
  main: Omit<FileContent, "path">,
) {
  const { name, fileName, stub, cpp } = product;
  const stem = join(out, ...name.split("."));
  const folder = dirname(stem);
  const [mainPath, stubPath] = [join(folder, fileName), `${stem}.pyi`];
  const runtime = "runtime" in product ? product.runtime : undefined;
  const texts = [...(cpp?.submoduleStubs ?? []), ...(runtime ? [runtime] : [])];
  const more = texts.map(({ path, text }) => ({ path: join(folder, path), content: text }));
  const companions = "companions" in product ? companionFiles(folder, product) : [];
  // A signal waits until all the files are in place.
  await cleaningUpOnSignals(async () => {
    writeOutputs(folder, [{ ...main, path: mainPath }, { path: stubPath, content: stub }, ...more, ...companions]);
    if ("versionedName" in product && product.versionedName)
      rmSync(join(folder, product.versionedName), { force: true });
    if (cpp) removeStaleStubs(stem, new Set(more.map(({ path }) => path)));
  });
  return { mainPath, stubPath, ...(runtime && { runtimePath: join(folder, runtime.path) }) };
}
