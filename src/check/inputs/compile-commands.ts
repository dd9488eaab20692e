/** Reads a compilation database, as CMake, Meson and Bear write it. */
import { dirname, join, resolve } from "node:path";
import { badCompileCommands } from "../../diagnostics/check.js";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { inputNotFound } from "../../diagnostics/inputs.js";
import { isFile, readIfPresent } from "../../toolchain/files.js";
import { splitWords } from "../../toolchain/words.js";

export interface CompileCommand {
  readonly file: string;
  readonly directory: string;
  /** Without the compiler. */
  readonly words: readonly string[];
}

/** `given` is the file, or the folder that holds it. */
export function readCompileCommands(given: string): CompileCommand[] {
  const path = resolve(isFile(given) ? given : join(given, "compile_commands.json"));
  const text = readIfPresent(path);
  if (!text) throw new FerruleError(inputNotFound("compilation-database", given));
  const refuse = (cause: string): never => {
    throw new FerruleError(badCompileCommands(path, cause));
  };
  let entries: unknown;
  try {
    entries = JSON.parse(text.toString());
  } catch (error) {
    refuse(`this is not JSON: ${(error as Error).message}`);
  }
  if (!Array.isArray(entries)) return refuse("this is not a list of commands");
  return entries.map((entry, index) => {
    const { file, directory = ".", command, arguments: list } = entry ?? {};
    const words = typeof command === "string" && !list ? splitWords(command, path) : list;
    const isWhole = Array.isArray(words) && [file, directory, ...words].every((each) => typeof each === "string");
    if (!isWhole) refuse(`entry ${index + 1} needs a "file", and "arguments" or a "command"`);
    const folder = resolve(dirname(path), directory);
    return { file: resolve(folder, file), directory: folder, words: words.slice(1) };
  });
}
