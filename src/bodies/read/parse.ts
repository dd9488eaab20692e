/** Parses a source file. If headers are missing, it parses again with stand-ins for the names that they declare. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Clang, ClangMessage, Unit } from "../../clang/unit.js";
import { limits } from "../../model/limits.js";
import { type StandInHints, StandIns } from "./stand-ins.js";

export interface Source {
  readonly file: string;
  /** Text to read in place of including `file`, which then only names it. */
  readonly text?: string | undefined;
  readonly language: "c" | "c++";
  /** Clang's arguments: the standard, macros, search paths and forced includes. */
  readonly args: readonly string[];
  /** Folders to try for a header that is not found. */
  readonly nearby?: readonly string[];
}

export interface Parsed {
  readonly unit: Unit;
  readonly errors: readonly ClangMessage[];
}

export const MISSING_HEADER = /^'(.+)' file not found/;
/** One error hides others, so finding all undeclared names takes several parses. C++ gets fewer because it is slow. */
const MOST_ROUNDS = { c: 8, "c++": 4 };
const TOLERANT = [
  "-fno-builtin",
  "-fno-spell-checking",
  "-ferror-limit=0",
  `-fbracket-depth=${limits.brackets}`,
  "-U_FORTIFY_SOURCE",
  // Assertions are kept, because they state what the author knows, such as that a pointer is not NULL.
  "-UNDEBUG",
  "-Wno-everything",
];

export function parseSource(clang: Clang, source: Source, hints?: StandInHints): Parsed {
  const { file, language, nearby = [] } = source;
  const args = ["-x", language, ...source.args, ...TOLERANT, ...(source.text === undefined ? ["-include", file] : [])];
  const standIns = new StandIns(language, hints);
  for (let round = 1; ; round++) {
    const unit = clang.parse(source.text ?? "", { args, builtIns: standIns.text(), keepsGoing: true });
    const errors = unit.messages().filter((message) => message.isError);
    const missing = errors.flatMap(({ text }) => MISSING_HEADER.exec(text)?.[1] ?? []);
    const folders = nearby.filter(
      (folder) => !args.includes(folder) && missing.some((name) => existsSync(join(folder, name))),
    );
    args.push(...folders.flatMap((folder) => ["-iquote", folder, "-I", folder]));
    if (folders.length > 0) continue;
    if (round >= MOST_ROUNDS[language] || !standIns.learn(errors)) return { unit, errors };
  }
}
