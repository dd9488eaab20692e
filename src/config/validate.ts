/** Checks a document against the schema, and words each fault for the person who wrote the file. */
import { z } from "zod";
import { misplacedKey, unknownKey, wrongValue } from "../diagnostics/config.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { childrenOf, type Entry, itemsOf, plainValue, scalarOf } from "./document.js";
import { choicesFor, nearest } from "./nearest.js";
import { configSchema, functionTable, moduleTable, typeTable, valueTable } from "./schema.js";

type Path = readonly PropertyKey[];

const HOMES = [
  [moduleTable, "[module]"],
  [valueTable, "`params.NAME`, `returns` or `fields.NAME`"],
  [functionTable, "[function.NAME]"],
  [typeTable, "[type.NAME]"],
] as const;

export function schemaFaults(root: Entry): Diagnostic[] {
  const issues = configSchema.safeParse(plainValue(root)).error?.issues ?? [];
  return issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => strayKey(root, issue.path, key))
      : [badValue(entryAt(root, issue.path), issue)],
  );
}

function strayKey(root: Entry, path: Path, key: string): Diagnostic {
  const { place } = entryAt(root, [...path, key]);
  const home = HOMES.find(([table]) => Object.hasOwn(table.shape, key));
  if (home) return misplacedKey(place, key, home[1]);
  return unknownKey(place, key, pathText(path), choicesFor(key, keysAt(configSchema, path)));
}

function badValue(entry: Entry, issue: z.core.$ZodIssue): Diagnostic {
  const key = pathText(issue.path.length > 2 && issue.path[0] !== "module" ? issue.path.slice(2) : issue.path);
  return wrongValue(entry.place, key, issue.message, describe(entry), hintFor(entry, issue));
}

function hintFor(entry: Entry, issue: z.core.$ZodIssue): string | undefined {
  const scalar = scalarOf(entry);
  const expected = issue.code === "invalid_type" ? issue.expected : undefined;
  if (scalar && expected === "array") return `put it in brackets: [${describe(entry)}]`;
  if (scalar?.kind !== "string") return undefined;
  if (expected === "boolean" && /^(true|false)$/i.test(scalar.value)) {
    return `write ${scalar.value.toLowerCase()}, with no quotes`;
  }
  const meant = issue.code === "invalid_value" ? nearest(scalar.value, issue.values.map(String)) : undefined;
  return meant && `did you mean "${meant}"?`;
}

function describe(entry: Entry): string {
  const scalar = scalarOf(entry);
  if (!scalar) return Array.isArray(entry.content) ? "a list" : "a table";
  if ("datetime" in scalar) return "a date or time";
  return "number" in scalar ? scalar.number : JSON.stringify(scalar.value);
}

function pathText(path: Path): string {
  return path
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part)}`))
    .join("")
    .slice(1);
}

function entryAt(root: Entry, path: Path): Entry {
  return path.reduce(
    (entry: Entry, part) =>
      (typeof part === "number" ? itemsOf(entry)[part] : childrenOf(entry).get(String(part))) ?? entry,
    root,
  );
}

function keysAt(schema: unknown, path: Path): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodLazy) return keysAt(schema.unwrap(), path);
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0 ? Object.keys(schema.shape) : keysAt(schema.shape[String(path[0])], path.slice(1));
}
