/** Asks the linker which symbols the user's objects and libraries define. */
import { writeFileSync } from "node:fs";
import { type LinkInputs, linkError, runLinker } from "./linker.js";
import { missingLibraries, threadLocalSymbols, undefinedSymbols } from "./messages.js";
import { linkFlags, toLinker } from "./platform.js";

export interface ProbeResult {
  readonly missing: ReadonlySet<string>;
  readonly dependencies: readonly string[];
}

/** The interpreter supplies Python's symbols at import, and a preloaded sanitizer its own. */
const suppliedAtImport = /^(_?Py[A-Z_]|__(a|ub|t|m|l|hwa)san_|__sanitizer_)/;

export async function probeExports(inputs: LinkInputs, symbols: Iterable<string>): Promise<ProbeResult> {
  const undecided = new Set([...symbols].filter((symbol) => !suppliedAtImport.test(symbol)));
  const missing = new Set<string>();
  const flags = [...linkFlags.reportUndefined, ...linkFlags.allowDuplicates];

  for (;;) {
    const { ok, messages, dependencies } = await linkReferences(inputs, [...undecided], flags);
    if (ok) return { missing, dependencies };
    if (missingLibraries(messages).length > 0) throw linkError(messages);

    const reported = undefinedSymbols(messages);
    for (const symbol of reported) if (undecided.delete(symbol)) missing.add(symbol);
    // A thread-local symbol ends the link early, and so does lld's twentieth error.
    const threadLocals = threadLocalSymbols(messages).filter((symbol) => undecided.delete(symbol));
    if (messages.includes("too many errors emitted") && !flags.includes(noErrorLimit)) {
      flags.push(...toLinker(noErrorLimit));
    } else if (threadLocals.length === 0) {
      // What the user's own code lacks is for the module's link to judge.
      if (reported.length > 0) return { missing, dependencies };
      throw linkError(messages);
    }
  }
}

const noErrorLimit = "--error-limit=0";

/** No header is included, so neither a macro, a built-in nor an inline body can stand in for a symbol. */
async function linkReferences(inputs: LinkInputs, symbols: readonly string[], flags: readonly string[]) {
  const { workspace } = inputs;
  const source = workspace.newPath("exports.c");
  const lines = [
    ...symbols.map((symbol, index) => `extern char s${index} __asm__(${JSON.stringify(symbol)});`),
    `__attribute__((used, visibility("default"))) const void *ferrule_references[] = {`,
    ...symbols.map((_, index) => `  &s${index},`),
    "  0};\n",
  ];
  writeFileSync(source, lines.join("\n"));
  return runLinker(inputs, [...flags, "-fPIC", "-w", "-x", "c", source, "-x", "none"], `${source}.so`);
}
