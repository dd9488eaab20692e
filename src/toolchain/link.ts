/** Links the extension module, and makes sure that it will import. */
import { readFileSync } from "node:fs";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { duplicateSymbols, libraryIncomplete, unresolvedSymbols } from "../diagnostics/toolchain.js";
import { readSymbols } from "./binaries.js";
import { demangler } from "./demangle.js";
import { librariesOf, probeExports } from "./exports.js";
import { runLinker } from "./linker.js";
import { duplicatedSymbols, linkError, missingLibraries, undefinedSymbols } from "./messages.js";
import { platformOf } from "./platforms/index.js";
import type { LinkInputs } from "./types.js";

export interface LinkedModule {
  readonly content: Uint8Array;
  readonly warnings: readonly Diagnostic[];
  readonly dependencies: readonly string[];
  /** The folders, beyond the system's, from which it loads shared libraries. */
  readonly libraryFolders: readonly string[];
  /** Shared libraries that it finds only if they lie beside it. */
  readonly companions: readonly string[];
}

/** `isPortable`: it is for other machines, which may have an older C library and have none of this one's folders. */
export async function linkModule(
  inputs: LinkInputs,
  unit: string,
  runtime: string,
  isPortable = false,
): Promise<LinkedModule> {
  const { workspace, driver } = inputs;
  const platform = platformOf(driver);
  const plan = await platform.planLink(inputs, isPortable);
  const output = workspace.newPath("module.so");
  const link = (flags: readonly string[]) => runLinker(platform, inputs, [...flags, unit, runtime], output);

  let { flags } = plan;
  let attempt = await link(flags);
  const duplicates = attempt.ok ? [] : duplicatedSymbols(attempt.messages);
  if (duplicates.length > 0) {
    if (!platform.allowDuplicates) throw new FerruleError(duplicateSymbols(duplicates));
    requireHeaderDefinitions(duplicates, unit);
    flags = [...platform.allowDuplicates, ...flags];
    attempt = await link(flags);
  }
  const better = attempt.ok && platform.relink?.(inputs, flags, output, attempt.dependencies);
  if (better) attempt = await link(better);
  if (!attempt.ok) throw await explainFailure(attempt.messages);

  const checking = platform.importCheckFlags?.(plan);
  const companions = platform.companions?.(inputs, output);
  return {
    content: readFileSync(output),
    warnings: [...(checking ? await checkImportable(inputs, output, checking) : []), ...(companions?.warnings ?? [])],
    dependencies: [...librariesOf(inputs).dependencies, ...attempt.dependencies, ...(companions?.dependencies ?? [])],
    libraryFolders: plan.libraryFolders,
    companions: companions?.paths ?? [],
  };
}

async function explainFailure(messages: string): Promise<FerruleError> {
  const missing = undefinedSymbols(messages).map((symbol) => symbol.replace(/^__imp_/, ""));
  if (missing.length === 0 || missingLibraries(messages).length > 0) return linkError(messages);
  return new FerruleError(unresolvedSymbols(missing.map(await demangler(missing))));
}

/** A step of its own, because the linker cannot be told to report every undefined symbol except Python's. */
async function checkImportable(inputs: LinkInputs, module: string, flags: string[]): Promise<Diagnostic[]> {
  const binary = readSymbols(module);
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
  const defined = readSymbols(unit)?.defined;
  const isOpaque = defined === undefined || defined.has("__gnu_lto_slim");
  const conflicts = isOpaque ? [] : duplicates.filter((symbol) => !defined.has(symbol));
  if (conflicts.length > 0) throw new FerruleError(duplicateSymbols(conflicts));
}
