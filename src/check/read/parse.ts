/** Parses a source file, again with stand-ins for as long as those mend what missing headers broke. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Clang, ClangMessage, Unit } from "../../clang/unit.js";
import { limits } from "../../model/limits.js";
import { macroReplacements } from "./macros.js";
import type { SourceRequest } from "./request.js";
import { StandIns } from "./stand-ins.js";

export interface Parsed {
  readonly unit: Unit;
  readonly errors: readonly ClangMessage[];
}

export const MISSING_HEADER = /^'(.+)' file not found/;
/** One error hides others, so it takes several. C++ is slow to parse. */
const MOST_ROUNDS = { c: 8, "c++": 4 };
const TOLERANT = [
  "-fno-builtin",
  "-fno-spell-checking",
  "-ferror-limit=0",
  `-fbracket-depth=${limits.brackets}`,
  "-U_FORTIFY_SOURCE",
  // Assertions tell what the author knows.
  "-UNDEBUG",
  "-Wno-everything",
];

export function parseSource(clang: Clang, request: SourceRequest): Parsed {
  const { file, language, pythonHeader } = request;
  clang.overlays.set(pythonHeader, readFileSync(pythonHeader, "utf8") + macroReplacements());
  const args = ["-x", language, ...request.args, ...TOLERANT, "-include", file];
  const standIns = new StandIns(language);
  for (let round = 1; ; round++) {
    const unit = clang.parse("", { args, builtIns: standIns.text(), keepsGoing: true });
    const errors = unit.messages().filter((message) => message.isError);
    const missing = errors.flatMap(({ text }) => MISSING_HEADER.exec(text)?.[1] ?? []);
    const folders = request.nearby.filter(
      (folder) => !args.includes(folder) && missing.some((name) => existsSync(join(folder, name))),
    );
    args.push(...folders.flatMap((folder) => ["-iquote", folder, "-I", folder]));
    if (folders.length > 0) continue;
    if (round >= MOST_ROUNDS[language] || !standIns.learn(errors)) return { unit, errors };
  }
}
