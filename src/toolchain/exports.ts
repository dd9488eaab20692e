/** Asks the linker which symbols the user's objects and libraries define. */
import { writeFileSync } from "node:fs";
import { type LinkInputs, linkError, runLinker } from "./linker.js";
import { missingLibraries, threadLocalSymbols, undefinedSymbols } from "./messages.js";
import { assemblyReferences, linkFlags, toLinker } from "./platform.js";

export interface ProbeResult {
  /** Those of the symbols asked about that nothing defines. */
  readonly missing: ReadonlySet<string>;
  /** Any others that the linker missed, which the inputs themselves use. */
  readonly alsoMissing: readonly string[];
  readonly dependencies: readonly string[];
}

/** The interpreter supplies Python's symbols at import, and a preloaded sanitizer its own. */
const suppliedAtImport = /^(_?Py[A-Z_]|__(a|ub|t|m|l|hwa)san_|__sanitizer_)/;
const noErrorLimit = "--error-limit=0";

export async function probeExports(
  inputs: LinkInputs,
  symbols: readonly string[],
  moreFlags: readonly string[] = [],
): Promise<ProbeResult> {
  const asked = new Set(symbols.filter((symbol) => !suppliedAtImport.test(symbol)));
  const flags = [...linkFlags.reportUndefined, ...linkFlags.allowDuplicates, ...moreFlags];

  for (;;) {
    const { ok, messages, dependencies } = await linkReferences(inputs, [...asked], flags);
    // A thread-local symbol ends the link early, and so does lld's twentieth error.
    if (threadLocalSymbols(messages).filter((symbol) => asked.delete(symbol)).length > 0) continue;
    if (messages.includes("too many errors emitted") && !flags.includes(noErrorLimit)) {
      flags.push(...toLinker(noErrorLimit));
      continue;
    }
    const reported = undefinedSymbols(messages);
    if (!ok && (reported.length === 0 || missingLibraries(messages).length > 0)) throw linkError(messages);
    return {
      missing: new Set(reported.filter((symbol) => asked.has(symbol))),
      alsoMissing: reported.filter((symbol) => !asked.has(symbol) && !suppliedAtImport.test(symbol)),
      dependencies,
    };
  }
}

/** In assembly a symbol has no type to disagree with, and no macro, built-in or inline body can stand in for it. */
async function linkReferences(inputs: LinkInputs, symbols: readonly string[], flags: readonly string[]) {
  const source = inputs.workspace.newPath("exports.s");
  writeFileSync(source, assemblyReferences(symbols));
  return runLinker(inputs, [...flags, source], `${source}.so`);
}
