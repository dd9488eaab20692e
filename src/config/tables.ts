/** Reads the `[function]` and `[type]` tables of a document that the schema has accepted. */
import { malformedExpression, twoKindsOfError } from "../diagnostics/config.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { ErrorKeys, FunctionTable, Settings, SignatureTables, TypeTable, ValueTable } from "./config.js";
import { childrenOf, type Entry, itemsOf, plainValue, scalarOf } from "./document.js";
import { tokenise } from "./tokens.js";

const EXPRESSION_KEYS = new Set(["used", "default", "value", "on-error", "when", "message"]);

export function functionTables(parent: Entry | undefined): FunctionTable[] {
  return [...childrenOf(parent)].map(([key, entry]) => {
    const error = childrenOf(entry).get("error");
    return {
      ...commonParts(key, entry),
      error: error && { value: settingsOf<ErrorKeys>(error), place: error.place },
    };
  });
}

export function typeTables(parent: Entry | undefined): TypeTable[] {
  return [...childrenOf(parent)].map(([key, entry]) => ({
    ...commonParts(key, entry),
    fields: valueTables(childrenOf(entry).get("fields")),
  }));
}

/** The faults under `parent` that the schema cannot express, but that need no header to be seen. */
export function expressionFaults(parent: Entry | undefined): Diagnostic[] {
  return [...childrenOf(parent)].flatMap(([key, entry]) => {
    const children = childrenOf(entry);
    const isSet = (name: string) =>
      name === "message" ? children.has(name) : scalarOf(children.get(name))?.value === true;
    const [one, other] = key === "error" ? ["message", "errno", "winerror"].filter(isSet) : [];
    const sources = key === "shape" ? itemsOf(entry) : EXPRESSION_KEYS.has(key) ? [entry] : [];
    return [
      ...(one && other ? [twoKindsOfError(entry.place, one, other)] : []),
      ...sources.flatMap(syntaxFault),
      ...expressionFaults(entry),
    ];
  });
}

/** A string is C already; any other TOML value becomes the C literal that means the same. */
export function expressionText(entry: Entry): string {
  const scalar = scalarOf(entry);
  switch (scalar?.kind) {
    case "boolean":
      return scalar.value ? "1" : "0";
    case "integer":
      return scalar.bigint >= 2n ** 63n ? `${scalar.bigint}u` : String(scalar.bigint);
    case "float":
      if (Number.isNaN(scalar.value)) return "FRL_NAN";
      if (!Number.isFinite(scalar.value)) return `${scalar.value < 0 ? "-" : ""}FRL_INFINITY`;
      return scalar.number;
    default:
      return String(scalar?.value);
  }
}

function syntaxFault(entry: Entry): Diagnostic[] {
  const scalar = scalarOf(entry);
  if (scalar?.kind !== "string") return [];
  const tokens = tokenise(scalar.value);
  return Array.isArray(tokens) ? [] : [malformedExpression(entry.place, scalar.value.replace(/\s+/g, " "), tokens)];
}

function valueTables(parent: Entry | undefined): ValueTable[] {
  return [...childrenOf(parent)].map(([key, entry]) => commonParts(key, entry));
}

function commonParts<Keys>(key: string, entry: Entry) {
  return { key, place: entry.place, settings: settingsOf<Keys>(entry), ...signatureTables(entry) };
}

function signatureTables(entry: Entry): SignatureTables {
  const returns = childrenOf(entry).get("returns");
  return { params: valueTables(childrenOf(entry).get("params")), returns: returns && commonParts("returns", returns) };
}

/** The keys that are not tables themselves. The schema has vouched for their types. */
function settingsOf<Keys>(table: Entry): Settings<Keys> {
  const leaves = [...childrenOf(table)].filter(([, { content }]) => !(content instanceof Map));
  const settings = leaves.map(([key, entry]) => [key, { value: settingValue(key, entry), place: entry.place }]);
  return Object.fromEntries(settings);
}

function settingValue(key: string, entry: Entry): unknown {
  if (key === "shape") return itemsOf(entry).map(expressionText);
  return EXPRESSION_KEYS.has(key) ? expressionText(entry) : plainValue(entry);
}
