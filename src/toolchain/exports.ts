/** Asks the linker which symbols the user's objects and libraries define. */
import { type LocatedLibraries, locateLibraries } from "./libraries.js";
import { runLinker } from "./linker.js";
import { linkError, missingLibraries, threadLocalSymbols, undefinedSymbols } from "./messages.js";
import { toLinker } from "./platforms/gnu.js";
import { platformOf } from "./platforms/index.js";
import type { LinkInputs } from "./types.js";

export interface ProbeResult {
  /** Those of the symbols asked about that nothing defines. */
  readonly missing: ReadonlySet<string>;
  /** Any others that the linker missed, which the inputs themselves use. */
  readonly alsoMissing: readonly string[];
  readonly dependencies: readonly string[];
}

/** The interpreter supplies Python's symbols at import, and a preloaded sanitizer its own. */
const suppliedAtImport = /^_?(_?Py[A-Z_]|__(a|ub|t|m|l|hwa)san_|__sanitizer_)|^dyld_stub_binder$/;
const noErrorLimit = "--error-limit=0";

export function librariesOf({ libraries, driver }: Pick<LinkInputs, "libraries" | "driver">): LocatedLibraries {
  return locateLibraries(libraries, driver.libraryDirs, platformOf(driver).libraryFileNames);
}

export async function probeExports(
  inputs: LinkInputs,
  symbols: readonly string[],
  moreFlags: readonly string[] = [],
): Promise<ProbeResult> {
  const result = await probe(inputs, symbols, moreFlags);
  const { otherSpellings } = platformOf(inputs.driver);
  if (!otherSpellings || result.missing.size === 0) return result;
  const others = await probe(inputs, [...result.missing].flatMap(otherSpellings), moreFlags);
  const isMissing = (symbol: string) => otherSpellings(symbol).every((other) => others.missing.has(other));
  return { ...result, missing: new Set([...result.missing].filter(isMissing)) };
}

async function probe(
  inputs: LinkInputs,
  symbols: readonly string[],
  moreFlags: readonly string[],
): Promise<ProbeResult> {
  const { workspace, driver } = inputs;
  const platform = platformOf(driver);
  const asked = new Set(symbols.filter((symbol) => !suppliedAtImport.test(symbol)));
  const flags = [...moreFlags];

  for (;;) {
    const words = [...flags, ...platform.probeWords(workspace, [...asked])];
    const { ok, messages, dependencies } = await runLinker(platform, inputs, words, workspace.newPath("exports.so"));
    // A thread-local symbol ends the link early, and so does lld's twentieth error.
    if (threadLocalSymbols(messages).filter((symbol) => asked.delete(symbol)).length > 0) continue;
    if (messages.includes("too many errors emitted") && !flags.includes(noErrorLimit)) {
      flags.push(...toLinker(noErrorLimit));
      continue;
    }
    const reported = undefinedSymbols(messages);
    if (!ok && (reported.length === 0 || missingLibraries(messages).length > 0))
      throw linkError(messages, [...inputs.libraries.folders, ...driver.libraryDirs]);
    return {
      missing: new Set(reported.filter((symbol) => asked.has(symbol))),
      alsoMissing: reported.filter((symbol) => !asked.has(symbol) && !suppliedAtImport.test(symbol)),
      dependencies,
    };
  }
}
