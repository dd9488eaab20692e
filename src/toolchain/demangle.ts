import { run } from "./process.js";

/** A function from each of `symbols` to its name in C++. Without binutils' `c++filt`, that is the symbol itself. */
export async function demangler(symbols: Iterable<string>): Promise<(symbol: string) => string> {
  const mangled = [...symbols].filter((symbol) => /^_?_Z/.test(symbol));
  // macOS and 32-bit Windows put an underscore before every name.
  const input = mangled.map((symbol) => `${symbol.replace(/^__Z/, "_Z")}\n`).join("");
  const answer = mangled.length > 0 ? await run(["c++filt", "-n"], { input }) : undefined;
  const lines = answer?.ok ? answer.stdout.split("\n") : [];
  const names = new Map(mangled.map((symbol, index) => [symbol, lines[index]]));
  return (symbol) => names.get(symbol) || symbol;
}
