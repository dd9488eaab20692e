/** Names that a library shares with the C library, where `runtime/platform/shadowing.c` is not enough. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { allocatorShadowed, startsBeforeRedirection } from "../diagnostics/toolchain.js";
import type { Model } from "../model/declarations.js";
import { readBinary } from "../toolchain/elf.js";
import { librariesOf } from "../toolchain/exports.js";
import { isFile } from "../toolchain/files.js";
import { sharedLibraryName } from "../toolchain/libraries.js";
import type { LinkInputs } from "../toolchain/types.js";
import type { Job } from "./job.js";

/** The runtime leaves these to the process. */
const allocator = /^((m|c|re|v|pv)alloc|reallocarray|c?free|(posix_)?memalign|aligned_alloc|malloc_usable_size)$/;
const cLibrary = /\/lib(c|m)[.-][^/]*$/;

/**
 * A compiler works out `abs(-1)` or `round(x)` by itself, whoever defines the function. These flags stop that for the
 * functions that the user's files declare.
 */
export async function flagsAgainstBuiltIns(
  { project, tools, workspace, headerTexts }: Job,
  model: Model,
): Promise<string[]> {
  const { compiler } = tools;
  const isOwn = (file: string) => headerTexts.has(file) || file === project.config?.path;
  const names = model.functions
    .filter(({ origin, place }) => /^(library|defined)$/.test(origin) && isOwn(place.file))
    .flatMap(({ symbols, name }) => [...symbols, name])
    .filter((name) => /^[a-z][a-z0-9_]*$/.test(name));
  if (names.length === 0 || compiler.platform === "msvc") return [];
  const source = workspace.newPath("built-ins.c");
  const tests = [...new Set(names)].map((name) => `#undef ${name}\n#if __has_builtin(${name})\n"${name}"\n#endif\n`);
  writeFileSync(source, `#ifdef __has_builtin\n${tests.join("")}#endif\n`);
  const { stdout } = await workspace.run([...compiler.command, "-E", "-P", "-w", source]);
  return [...stdout.matchAll(/^"(\w+)"$/gm)].map(([, name]) => `-fno-builtin-${name}`);
}

export function warnOfShadowedNames({ warnings }: Job, model: Model, inputs: LinkInputs): void {
  const { driver } = inputs;
  if (driver.platform !== "linux") return;
  const declared = new Set([...model.functions, ...model.variables].flatMap(({ symbols }) => symbols));
  const allocators = [...declared].filter((name) => allocator.test(name));
  const { linked, shared } = librariesOf(inputs);

  for (const path of linked.filter((each) => sharedLibraryName.test(each) && !cLibrary.test(each))) {
    const isLocal = shared.includes(path);
    const binary = isLocal || allocators.length > 0 ? readBinary(path) : undefined;
    const own = allocators.filter((name) => binary?.defined.has(name));
    if (own.length > 0) warnings.push(allocatorShadowed(path, own));
    const early = isLocal
      ? (binary?.exposedAtStart ?? []).filter((name) => !/^_/.test(name) && !allocator.test(name))
      : [];
    const taken = early.length > 0 ? namesOfCLibrary(driver.libraryDirs) : undefined;
    const shadowed = early.filter((name) => taken?.has(name));
    if (shadowed.length > 0) warnings.push(startsBeforeRedirection(path, shadowed));
  }
}

function namesOfCLibrary(folders: readonly string[]): Set<string> {
  const paths = ["libc.so.6", "libm.so.6"].flatMap(
    (name) => folders.map((folder) => join(folder, name)).find(isFile) ?? [],
  );
  return new Set(paths.flatMap((path) => [...(readBinary(path)?.defined ?? [])]));
}
