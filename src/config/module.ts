/** Reads the `[module]` table of a document that the schema has accepted. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { split } from "shlex";
import { wrongValue } from "../diagnostics/config.js";
import { FerruleError } from "../diagnostics/diagnostic.js";
import type { ModuleConfig, Setting } from "./config.js";
import { childrenOf, type Entry, itemsOf, plainValue, scalarOf } from "./document.js";
import { expressionText } from "./tables.js";

/** `folder` is the file's own, and `source` its text. */
export function moduleConfig(table: Entry | undefined, folder: string, source: string): ModuleConfig {
  const entries = childrenOf(table);
  const setting = <T>(key: string): Setting<T> | undefined => {
    const entry = entries.get(key);
    return entry && { value: plainValue(entry) as T, place: entry.place };
  };
  const list = (key: string): string[] => setting<string[]>(key)?.value ?? [];
  const paths = (key: string): string[] => list(key).map((path) => resolve(folder, path));
  return {
    name: setting<string>("name")?.value,
    headers: list("headers").map((name) => headerPath(folder, name)),
    sources: paths("sources"),
    libraries: list("libraries").map((name) => libraryPath(folder, name)),
    packages: list("packages"),
    includeDirs: paths("include-dirs"),
    libraryDirs: paths("library-dirs"),
    defines: defines(entries.get("defines")),
    language: setting<"c" | "c++">("language")?.value,
    std: setting<string>("std")?.value,
    cflags: commandArguments("cflags", setting("cflags")),
    ldflags: commandArguments("ldflags", setting("ldflags")),
    abi3: setting<boolean>("abi3")?.value ?? false,
    only: list("only"),
    exclude: list("exclude"),
    follow: list("follow"),
    infer: setting<boolean>("infer")?.value ?? true,
    derive: setting<boolean>("derive")?.value ?? true,
    read: paths("read"),
    strict: setting<boolean>("strict")?.value ?? false,
    autoFree: setting<boolean>("auto-free")?.value ?? true,
    vectors: setting("vectors"),
    instantiate: setting("instantiate"),
    code: code(entries.get("code"), source),
  };
}

/** `./a.h` can only mean this folder, so it is never left for the working directory or the include path to supply. */
function headerPath(folder: string, name: string): string {
  return /^\.\.?\//.test(name) || isFile(resolve(folder, name)) ? resolve(folder, name) : name;
}

/** A program called `z` that happens to lie in the folder is not the library `z`. */
function libraryPath(folder: string, name: string): string {
  return /[/\\]/.test(name) || (name.includes(".") && isFile(resolve(folder, name))) ? resolve(folder, name) : name;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function defines(entry: Entry | undefined): string[] {
  const fromTable = [...childrenOf(entry)].map(([name, value]) => `${name}=${expressionText(value)}`);
  return [...itemsOf(entry).map(expressionText), ...fromTable];
}

function commandArguments(key: string, setting: Setting<string | string[]> | undefined): string[] {
  if (typeof setting?.value !== "string") return setting?.value ?? [];
  try {
    return split(setting.value);
  } catch {
    const found = JSON.stringify(setting.value);
    const hint = "close the quote, or give a list with one argument in each string";
    throw new FerruleError(wrongValue(setting.place, key, "quoted as for a shell", found, hint));
  }
}

function code(entry: Entry | undefined, source: string): ModuleConfig["code"] {
  const scalar = scalarOf(entry);
  if (!entry || scalar?.kind !== "string") return undefined;
  const { line, column } = scalar.loc.start;
  const quotes = scalar.multiline ? 3 : 1;
  // TOML drops a line break that directly follows the opening quotes.
  const startsBelow = source[scalar.range[0] + quotes] === "\n";
  const start = startsBelow ? { line: line + 1, column: 1 } : { line, column: column + quotes + 1 };
  return { text: scalar.value, place: { file: entry.place.file, ...start } };
}
