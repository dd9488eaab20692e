import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { unreadableConfig } from "../diagnostics/config.js";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { fileTooLarge } from "../diagnostics/limits.js";
import { limits } from "../model/limits.js";
import type { Config } from "./config.js";
import { decodeConfig } from "./decode.js";
import { childrenOf, parseDocument } from "./document.js";
import { throwIfAny } from "./faults.js";
import { moduleConfig } from "./module.js";
import { expressionFaults, functionTables, typeTables } from "./tables.js";
import { schemaFaults } from "./validate.js";

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

/** Throws a `FerruleError` with every fault that can be seen without reading the headers. */
export function loadConfig(path: string): Config {
  return parseConfig(decodeConfig(readBytes(path), path), path);
}

/** As `loadConfig`, for `text` as if it were the file at `path`. */
export function parseConfig(text: string, path: string): Config {
  const root = parseDocument(text, path);
  const [module, functions, types] = ["module", "function", "type"].map((key) => childrenOf(root).get(key));
  throwIfAny([...schemaFaults(root), ...expressionFaults(functions), ...expressionFaults(types)]);
  return {
    path,
    module: moduleConfig(module, dirname(resolve(path)), text),
    modulePlaces: Object.fromEntries([...childrenOf(module)].map(([key, { place }]) => [key, place])),
    functions: functionTables(functions),
    types: typeTables(types),
  };
}

function readBytes(path: string): Buffer {
  try {
    const { size } = statSync(path);
    if (size > limits.configBytes) throw new FerruleError(fileTooLarge(path, size, limits.configBytes));
    return readFileSync(path);
  } catch (failure) {
    if (failure instanceof FerruleError) throw failure;
    const { code = "", message } = failure as NodeJS.ErrnoException;
    throw new FerruleError(unreadableConfig(path, READ_FAILURES[code] ?? message));
  }
}
