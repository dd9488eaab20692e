import { run } from "./process.js";

/** A function from each of `symbols` to its name in C++. Without binutils' `c++filt`, that is the symbol itself. */
export async function demangler(symbols: Iterable<string>): Promise<(symbol: string) => string> {
  const mangled = [...symbols].filter((symbol) => symbol.startsWith("_Z"));
  const answer = mangled.length > 0 ? await run(["c++filt"], { input: `${mangled.join("\n")}\n` }) : undefined;
  const lines = answer?.ok ? answer.stdout.split("\n") : [];
  const names = new Map(mangled.map((symbol, index) => [symbol, lines[index]]));
  return (symbol) => names.get(symbol) || symbol;
}
