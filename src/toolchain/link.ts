/** Links the extension module, and makes sure that it will import. */
import { readFileSync, writeFileSync } from "node:fs";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { duplicateSymbols, libraryIncomplete, unresolvedSymbols } from "../diagnostics/toolchain.js";
import { cached } from "./cache.js";
import { demangler } from "./demangle.js";
import { readBinary } from "./elf.js";
import { probeExports } from "./exports.js";
import { isFile } from "./files.js";
import { linkTimeFlags, wantsSymbols } from "./flags.js";
import { locateLibraries } from "./libraries.js";
import { type LinkInputs, linkError, runLinker } from "./linker.js";
import { duplicatedSymbols } from "./messages.js";
import { linkFlags } from "./platform.js";
import { exportFlags } from "./visibility.js";

export interface LinkedModule {
  readonly content: Uint8Array;
  readonly warnings: readonly Diagnostic[];
  readonly dependencies: readonly string[];
  /** The folders, beyond the system's, from which it loads shared libraries. */
  readonly libraryFolders: readonly string[];
}

/** `isPortable`: it is for other machines, which may have an older C library and have none of this one's folders. */
export async function linkModule(
  inputs: LinkInputs,
  unit: string,
  runtime: string,
  isPortable = false,
): Promise<LinkedModule> {
  const { workspace, driver, cflags, libraries } = inputs;
  const located = locateLibraries(libraries, driver.libraryDirs);
  const libraryFolders = isPortable && !located.hasOwnSharedLibrary ? [] : located.importFolders;
  const searchFlags = libraryFolders.flatMap(linkFlags.searchAtImport);
  const leading = [
    ...linkFlags.module,
    ...(inputs.isCpp ? linkFlags.mangledNames : []),
    ...(wantsSymbols([...cflags, ...libraries.flags.flat()]) ? [] : linkFlags.strip),
    ...(!isPortable && (await canPackRelocations(inputs)) ? linkFlags.packRelocations : []),
    ...searchFlags,
    ...(await Promise.all(located.unfindable.map((library) => loadByPath(inputs, library)))).flat(),
    unit,
    runtime,
  ];

  const output = workspace.newPath("module.so");
  let attempt = await runLinker(inputs, leading, output);
  const duplicates = attempt.ok ? [] : duplicatedSymbols(attempt.messages);
  if (duplicates.length > 0) {
    requireHeaderDefinitions(duplicates, unit);
    leading.unshift(...linkFlags.allowDuplicates);
    attempt = await runLinker(inputs, leading, output);
  }
  if (attempt.ok && inputs.isCpp) {
    attempt = await runLinker(inputs, [...exportFlags(workspace, output, attempt.dependencies), ...leading], output);
  }
  if (!attempt.ok) throw linkError(attempt.messages);

  return {
    content: readFileSync(output),
    warnings: await checkImportable(inputs, output, searchFlags),
    dependencies: [...located.dependencies, ...attempt.dependencies],
    libraryFolders,
  };
}

/** A step of its own, because the linker cannot be told to report every undefined symbol except Python's. */
async function checkImportable(inputs: LinkInputs, module: string, searchFlags: string[]): Promise<Diagnostic[]> {
  const binary = readBinary(module);
  const flags = [...searchFlags, ...linkFlags.reportUndefinedInLibraries];
  const { missing, alsoMissing } = await probeExports({ ...inputs, objects: [] }, binary?.required ?? [], flags);
  if (missing.size > 0) throw new FerruleError(unresolvedSymbols([...missing].map(await demangler(missing))));
  // Not an error: a shared library may count on what the process has already loaded.
  const libraryNeeds = alsoMissing.filter((symbol) => !binary?.defined.has(symbol));
  return libraryNeeds.length > 0 ? [libraryIncomplete(libraryNeeds)] : [];
}

/**
 * What a header defines is compiled into the module's unit and into each source that includes it. Any other
 * duplicate is two different things under one name, and picking one would compute something else.
 */
function requireHeaderDefinitions(duplicates: readonly string[], unit: string): void {
  const defined = readBinary(unit)?.defined;
  const isOpaque = defined === undefined || defined.has("__gnu_lto_slim");
  const conflicts = isOpaque ? [] : duplicates.filter((symbol) => !defined.has(symbol));
  if (conflicts.length > 0) throw new FerruleError(duplicateSymbols(conflicts));
}

/**
 * Links an empty library whose soname is the real one's path, so that the module asks for that path first. Once
 * loaded, the real library answers to its own soname too.
 */
async function loadByPath(inputs: LinkInputs, library: string): Promise<string[]> {
  const { ok, stderr, output } = await linkEmptyLibrary(inputs, ["-nostdlib", ...linkFlags.soname(library)]);
  if (!ok) throw linkError(stderr);
  return linkFlags.alwaysNeeded(output);
}

const firstGlibcWithPackedRelocations = 36;

async function canPackRelocations(inputs: LinkInputs): Promise<boolean> {
  const { driver } = inputs;
  if ((driver.glibcMinor ?? 0) < firstGlibcWithPackedRelocations) return false;
  const choice = [...inputs.cflags, ...inputs.libraries.flags.flat()].filter((flag) => /^-(fuse-ld=|B.)/.test(flag));
  const { value } = await cached("linker", [driver.dependencies.filter(isFile), driver.command, choice], async () => {
    const flags = [...choice, ...linkFlags.packRelocations, ...linkFlags.fatalWarnings];
    return { value: (await linkEmptyLibrary(inputs, flags)).ok, dependencies: driver.dependencies };
  });
  return value;
}

async function linkEmptyLibrary({ workspace, driver, cflags }: LinkInputs, flags: readonly string[]) {
  const source = workspace.newPath("empty.c");
  const output = `${source}.so`;
  writeFileSync(source, "");
  const words = [...linkTimeFlags(cflags), ...linkFlags.shared, ...flags, "-w", "-x", "c", source, "-o", output];
  return { ...(await workspace.run([...driver.command, ...words])), output };
}
