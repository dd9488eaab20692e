/**
 * Finds the structs that the headers leave incomplete and a source defines. They stay opaque, as the headers intend, so
 * the finding is only advice, and a search of the text is enough.
 */
import { readFileSync } from "node:fs";
import type { RecordDeclaration } from "../model/declarations.js";
import type { ReadRequest, ReadResult } from "./request.js";
import { LITERAL_OR_COMMENT } from "./text/tokens.js";

/** The words before the name may be attributes. In C++ the name may be qualified, and bases may follow it. */
const DEFINITION =
  /\b(?:struct|union|class)\s+(?:[^;{}=]{0,200}?[\s:)\]])??([\w$]+)\s*(?:final\s*)?(?::(?!:)[^;{}()]*)?\{/g;

function tagsDefinedIn(path: string): string[] {
  try {
    const code = readFileSync(path, "latin1").replace(LITERAL_OR_COMMENT, " ");
    return [...code.matchAll(DEFINITION)].map(([, tag = ""]) => tag);
  } catch {
    // The compiler reports a source that cannot be read.
    return [];
  }
}

function isOpaque({ isOwn, fields, tag }: RecordDeclaration): boolean {
  return isOwn && fields === undefined && tag !== undefined;
}

export function withSourceDefinitions(result: ReadResult, { sources }: ReadRequest): ReadResult {
  const { model } = result;
  if (!model.records.some(isOpaque)) return result;
  const searched = sources.filter((path) => !model.preamble.includedSources.includes(path));
  const sourceOf = new Map(searched.flatMap((path) => tagsDefinedIn(path).map((tag) => [tag, path] as const)));
  const records = model.records.map((record) => {
    const definedIn = isOpaque(record) ? sourceOf.get(record.tag ?? "") : undefined;
    return definedIn === undefined ? record : { ...record, definedIn };
  });
  return { ...result, model: { ...model, records } };
}
