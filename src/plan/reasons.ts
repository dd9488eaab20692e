/** Explains decisions, each beside the TOML that would change it. */
import { basename } from "node:path";
import type {
  Decision,
  FunctionNotes,
  ListedNote,
  RecordNotes,
  SignatureNotes,
  ValueNotes,
} from "../infer/annotations.js";
import { quotedKey, settingLine } from "../infer/overrides.js";
import type { RecordDeclaration } from "../model/declarations.js";
import type { Reason } from "./report.js";

export function tomlFor(table: "function" | "type", name: string, line: string): string {
  return `[${table}.${quotedKey(name)}] ${line}`;
}

export function isDecision(value: unknown): value is Decision<unknown> {
  return typeof value === "object" && value !== null && "reason" in value;
}

function ownDecisions(notes: object): Decision<unknown>[] {
  return Object.values(notes).filter(isDecision);
}

function listedIn({ listed = [], callback }: ValueNotes): ListedNote[] {
  return [...listed, ...(callback ? listedInSignature(callback) : [])];
}

export function listedInSignature({ params, returns }: SignatureNotes): ListedNote[] {
  return [...params, returns].flatMap(listedIn);
}

type Explicable = Decision<unknown> | ListedNote;

/** One finding can rule out several keys, as "neither keeps nor frees" does, and is worth reading only once. */
function withoutRepeatedDenials(decisions: readonly Explicable[]): Explicable[] {
  const holding = decisions.filter((each) => !("status" in each) || ["applied", "recorded"].includes(each.status));
  const denials = holding.filter((each) => "published" in each && each.published.value === false && !each.place);
  const given = new Set(holding.filter((each) => !denials.includes(each)).map(({ reason }) => reason));
  const repeated = new Set<Explicable>();
  for (const denial of denials) {
    if (given.has(denial.reason)) repeated.add(denial);
    given.add(denial.reason);
  }
  return decisions.filter((each) => !repeated.has(each));
}

/** A direction that is only recorded has nothing to undo, so the line to offer is the one that acts on it. */
function changingLine(decision: Explicable): string {
  if (!("status" in decision) || decision.status !== "recorded" || decision.key !== "dir") return decision.override;
  const { target, key, value } = decision.published;
  return settingLine(`${target}.${key}`, value);
}

function explain(table: "function" | "type", name: string, decisions: readonly Explicable[]): Reason[] {
  return withoutRepeatedDenials(decisions).flatMap((decision): Reason[] => {
    const { reason } = decision;
    const status = "status" in decision ? decision.status : "applied";
    if (status === "unsaid") return [];
    return [
      status === "overruled"
        ? { text: `overruled: ${reason}` }
        : { text: reason, toml: tomlFor(table, name, changingLine(decision)) },
    ];
  });
}

export function functionReasons(name: string, notes: FunctionNotes): Reason[] {
  return explain("function", name, [...listedInSignature(notes), ...ownDecisions(notes)]);
}

export function recordReasons(name: string, notes: RecordNotes): Reason[] {
  return explain("type", name, [...ownDecisions(notes), ...[...notes.fields.values()].flatMap(listedIn)]);
}

/** For a type that is opaque although one of the sources defines it. */
export function wayToFields({ definedIn, cpp }: RecordDeclaration): string | undefined {
  if (definedIn === undefined) return undefined;
  const source = basename(definedIn);
  // Of a C++ class in a forced include, only a plain struct's fields would be read.
  const way = cpp
    ? "give ferrule the sources without the header"
    : `give ferrule --include ${source} in place of that source`;
  return `only ${source} defines it; to get its fields, move the definition into the header, or ${way}`;
}
