/** Gathers the comments on one function, and ties their sections to its slots. */
import type { FunctionDeclaration } from "../../model/declarations.js";
import { withoutUnderscores } from "../../model/spelling.js";
import { type Call, RESULT } from "../call.js";
import type { Declared } from "../declared.js";
import { DEFERS } from "./phrases.js";
import type { Writing } from "./scan.js";
import { type Section, sectionsOf } from "./sections.js";

export interface Document {
  /** How a reason refers to it: `the comment`, or `pool.c:40`. */
  readonly origin: string;
  /** The function that it was written for, which is another if this one's comment only says "see". */
  readonly subject: string;
  readonly paragraphs: readonly string[];
  /** With the index of the slot that each describes. */
  readonly sections: readonly (readonly [index: number, section: Section])[];
  /** The index of each parameter, by every name that the comment may use. */
  readonly names: ReadonlyMap<string, number>;
}

/** A function may be defined once for each platform. */
const MOST_WRITINGS = 8;
const known = new WeakMap<Declared, Map<string, readonly Document[]>>();

export function documentsOf(call: Call, declared: Declared): readonly Document[] {
  const declaration = declared.functions.get(call.name);
  if (call.isCallback || !declaration) return [];
  const cache = known.get(declared) ?? new Map<string, readonly Document[]>();
  const documents = cache.get(call.name) ?? [
    ...ownDocuments(declaration, declared),
    ...deferred(declaration, declared),
  ];
  known.set(declared, cache.set(call.name, documents));
  return documents;
}

/** The name under which a source would define the function. Empty for a method, whose name alone does not identify it. */
export function writtenName({ name, cpp }: FunctionDeclaration): string {
  return cpp && cpp.role !== "function" ? "" : name;
}

/** Those that can be about this declaration, and not about a namesake. */
export function writingsOn(declaration: FunctionDeclaration, all: ReadonlyMap<string, readonly Writing[]>): Writing[] {
  const fits = ({ params, isStatic }: Writing) =>
    (!params || params.length === declaration.params.length) && (!isStatic || declaration.origin === "static");
  return (all.get(writtenName(declaration)) ?? []).filter(fits).slice(0, MOST_WRITINGS);
}

function ownDocuments(declaration: FunctionDeclaration, { studies }: Declared): Document[] {
  const writings = writingsOn(declaration, studies.prose.writings);
  const definition = writings.find(({ kind }) => kind === "definition");
  const inHeader = namesOf(declaration.params);
  const named = (params: Writing["params"]) => new Map([...inHeader, ...namesOf(params ?? [])]);
  const subject = declaration.name;
  const documents = declaration.doc ? [parsed(declaration.doc, "the comment", subject, inHeader)] : [];
  for (const { comment, origin, params } of writings) {
    const names = named(params ?? definition?.params);
    if (comment && comment !== declaration.doc) documents.push(parsed(comment, origin, subject, names));
    const sections = (params ?? []).flatMap(({ remark }, index) =>
      remark ? [[index, { text: remark.replace(/\s+/g, " "), annotations: [] }] as const] : [],
    );
    if (sections.length > 0) documents.push({ origin, subject, paragraphs: [], sections, names });
  }
  return documents;
}

function namesOf(params: readonly { readonly name?: string }[]): Map<string, number> {
  const named = params.flatMap(({ name }, index) => (name ? [[name, index] as const] : []));
  return new Map([...named.map(([name, index]) => [withoutUnderscores(name), index] as const), ...named]);
}

function parsed(comment: string, origin: string, subject: string, names: Document["names"]): Document {
  const { paragraphs, params, returns } = sectionsOf(comment);
  const described = [...params].flatMap(([name, section]) => {
    const index = names.get(name) ?? names.get(withoutUnderscores(name));
    return index === undefined ? [] : [[index, section] as const];
  });
  const sections = [...described, ...returns.map((section) => [RESULT, section] as const)];
  return { origin, subject, paragraphs, sections, names };
}

/** `f_r(context, x)`, whose comment is only "see f", is described by the comment on `f(x)`. */
function deferred({ name, doc = "", params, result }: FunctionDeclaration, declared: Declared): Document[] {
  const other = declared.functions.get(DEFERS.exec(doc)?.[1] ?? "");
  if (!other?.doc || !name.startsWith(other.name)) return [];
  const shift = params.length - other.params.length;
  const same = (one: unknown, two: unknown) => JSON.stringify(one) === JSON.stringify(two);
  const isAlike = other.params.every(({ type }, index) => same(type, params[index + shift]?.type));
  if (shift !== 1 || !isAlike || !same(result, other.result)) return [];
  const names = new Map([...namesOf(other.params)].map(([each, index]) => [each, index + shift]));
  return [parsed(other.doc, `the comment on \`${other.name}\``, other.name, names)];
}
