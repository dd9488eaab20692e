/** Notes as one line of text, so that a table can state everything that is decided about a declaration. */

import { RESULT } from "../../../src/evidence/call.js";
import { wrappedCallee } from "../../../src/evidence/cpp-kinds.js";
import { RULED_OUT } from "../../../src/evidence/notes.js";
import type { Annotations, ListedNote, SignatureNotes, ValueNotes } from "../../../src/infer/annotations.js";
import type { Model } from "../../../src/model/declarations.js";
import { type CType, calleeOf, type Signature } from "../../../src/model/types.js";

export interface Noted {
  /** `x`, `$2`, `returns`, or `visit.text` inside a callback. */
  readonly path: string;
  readonly key: string;
  readonly decision: ListedNote;
  /** `x.shape=[n]` */
  readonly text: string;
}

export function functionDecisions(model: Model, annotations: Annotations, name: string): Noted[] {
  const [declaration, notes] = [model.functions.find((found) => found.name === name), annotations.functions.get(name)];
  if (!declaration || !notes) throw new Error(`no function "${name}" was read`);
  return signatureDecisions(declaration, notes, "");
}

export function fieldDecisions(model: Model, annotations: Annotations, id: string): Noted[] {
  const fields = model.records.find((record) => record.id === id)?.fields ?? [];
  const notes = annotations.records.get(id)?.fields;
  return fields.flatMap(({ name, type }) => valueDecisions(name, type, notes?.get(name) ?? {}, []));
}

export function summarise(decisions: readonly Noted[]): string {
  return decisions.map(({ text }) => text).join(" ");
}

function signatureDecisions(signature: Signature, notes: SignatureNotes, prefix: string): Noted[] {
  const names = signature.params.map(({ name }, index) => name ?? `$${index + 1}`);
  return [
    ...signature.params.flatMap(({ type }, index) =>
      valueDecisions(`${prefix}${names[index]}`, type, notes.params[index] ?? {}, names),
    ),
    ...valueDecisions(`${prefix}returns`, signature.result, notes.returns, names),
  ];
}

function valueDecisions(path: string, type: CType, { callback, listed = [] }: ValueNotes, names: string[]): Noted[] {
  const own = listed
    .filter(({ status }) => status === "applied" || status === "recorded")
    .toSorted((a, b) => a.key.localeCompare(b.key))
    .map((note) => ({
      path,
      key: note.key,
      decision: note,
      text: `${path}.${note.key}${valueText(note.value, names)}`,
    }));
  const callee = calleeOf(type) ?? wrappedCallee(type);
  return callee && callback ? [...own, ...signatureDecisions(callee, callback, `${path}.`)] : own;
}

function valueText(value: unknown, names: readonly string[]): string {
  if (value === true) return "";
  if (value === RULED_OUT) return "=no";
  if (value === RESULT) return "=returns";
  if (typeof value === "number") return `=${names[value]}`;
  if (Array.isArray(value)) return `=[${value.map(({ text }) => text).join(",")}]`;
  if (typeof value !== "object") return `=${value}`;
  const { text, name, kind, adoptedBy, by, parameter, received } = value as Record<string, string | number | undefined>;
  if (parameter !== undefined) return `${valueText(parameter, names)}>$${Number(received) + 1}`;
  return valueText(text ?? name ?? kind ?? adoptedBy ?? by ?? true, names);
}
