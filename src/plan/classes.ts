/** Plans the class of a struct, union or handle. */

import { basename } from "node:path";
import { isConfigured } from "../infer/annotations.js";
import { cFlags } from "../mappings/c-text.js";
import { holdsPointers } from "../mappings/elements.js";
import { recordIdentity } from "../mappings/functions.js";
import { anything, printBriefly } from "../mappings/hint.js";
import { whyUnmappable } from "../mappings/registry.js";
import type { Field, RecordDeclaration, Tagged } from "../model/declarations.js";
import { cNameOf } from "../model/names.js";
import { type CType, unqualified } from "../model/types.js";
import { nameMethods } from "../surface/methods.js";
import { distinctNames, isMangled, pythonName } from "../surface/python-names.js";
import type { Obstacle } from "../surface/selection.js";
import { planField } from "./fields.js";
import type { MethodCandidate } from "./functions.js";
import { bound, skipped } from "./outcomes.js";
import type { ClassPlan, FieldPlan, PythonParameter } from "./plan.js";
import type { Planner } from "./planner.js";
import { recordReasons, wayToFields } from "./reasons.js";
import type { Outcome } from "./report.js";
import { planShortcuts } from "./shortcuts.js";

export function typeOf(declaration: Tagged & { readonly kind: "record" | "enum" }): CType {
  return { ...unqualified, kind: declaration.kind, id: declaration.id };
}

function whyHidden(field: Field, key: string, planner: Planner): Obstacle | undefined {
  const reason =
    (field.bitWidth ?? 0) > 64 ? "a bit-field may have at most 64 bits" : whyUnmappable(field.type, planner.lookup);
  return reason
    ? { reason, remedy: "write accessor functions in `code` of ferrule.toml" }
    : planner.selection.unavailable(key);
}

function planFields(
  record: RecordDeclaration,
  className: string,
  planner: Planner,
): { fields: FieldPlan[]; hidden: Outcome[] } {
  const notes = planner.annotations.records.get(record.id)?.fields;
  const keyOf = ({ name }: Field): string => `field:${record.id}.${name}`;
  const judged = (record.fields ?? []).map((field) => ({ field, obstacle: whyHidden(field, keyOf(field), planner) }));
  const siblings = judged.flatMap(({ field, obstacle }) => (obstacle ? [] : [field]));
  const names = distinctNames(
    siblings.map(({ name }) => name),
    pythonName,
  );
  const shapeParts = [...(notes?.values() ?? [])]
    .flatMap(({ shape }) => shape?.value ?? [])
    .flatMap(({ parts }) => parts);
  const fields = siblings.map((field, index) => {
    const key = keyOf(field);
    const name = names[index] ?? field.name;
    const isMeasure = shapeParts.some((part) => part.kind === "field" && part.name === field.name);
    planner.currentKey = key;
    return planField(
      field,
      { key, name, label: `${className}.${name}`, notes: notes?.get(field.name) ?? {}, siblings, isMeasure },
      planner,
    );
  });
  const hidden = judged.flatMap(({ field, obstacle }) =>
    obstacle
      ? [skipped({ name: `${cNameOf(record)}.${field.name}`, kind: "field", place: field.place }, obstacle)]
      : [],
  );
  return { fields, hidden };
}

function isFlexible({ fields }: RecordDeclaration): boolean {
  const last = fields?.at(-1)?.type;
  return last?.kind === "array" && !last.length;
}

const zeros: Readonly<Record<string, string>> = { int: "0", float: "0.0", bool: "False" };

/** No stub can state a field such as `__pad`, so a signature leaves it out, and what follows it goes by keyword. */
function constructorParameters(fields: readonly FieldPlan[]): PythonParameter[] {
  const firstMangled = fields.findIndex(({ name }) => isMangled(name));
  return fields.flatMap(({ name, hint, accepts = anything }, index): PythonParameter[] => {
    const passing = firstMangled >= 0 && index > firstMangled ? "keyword-only" : "either";
    const zero = hint.kind === "builtin" ? zeros[hint.name] : undefined;
    return isMangled(name) ? [] : [{ name, hint: accepts, passing, default: zero ?? "..." }];
  });
}

/** A typedef may raise the alignment of its struct, and C then counts on that. */
function classType(record: RecordDeclaration, name: string): CType {
  return { ...typeOf(record), typedefs: record.typedefs.includes(name) ? [name] : [] };
}

function defaultDoc(record: RecordDeclaration): string {
  if (record.cpp) return `The C++ class ${record.cpp.qualifiedName}.`;
  const keyword = record.isUnion ? "union" : "struct";
  return `The C ${keyword} ${record.namedAfter ? "of " : ""}${cNameOf(record)}.`;
}

export interface ClassSite {
  readonly symbol: string;
  readonly functions: readonly MethodCandidate[];
  readonly libraryPrefix: string | undefined;
}

export function planClass(
  record: RecordDeclaration,
  site: ClassSite,
  planner: Planner,
): { plan: ClassPlan; outcomes: Outcome[] } {
  const name = planner.className(record.id) ?? cNameOf(record);
  const notes = planner.annotations.records.get(record.id);
  const { fields, hidden } = planFields(record, name, planner);
  const shortcuts = planShortcuts(record, name, fields, planner);
  const isComplete = record.fields !== undefined;
  const hasPointers = holdsPointers(typeOf(record), planner);
  const destructor = notes?.destructor;
  const release =
    destructor && (isConfigured(destructor) || planner.canFree(destructor.value)) ? destructor.value : undefined;

  const reserved = new Set([
    ...fields.map((field) => field.name),
    ...shortcuts.map(({ plan }) => plan.name),
    ...(release ? ["close"] : []),
    ...(isComplete && !hasPointers ? ["from_bytes"] : []),
  ]);
  const candidates = site.functions.flatMap(({ plan, cName }) =>
    plan ? [{ plan, name: plan.name, isDestructor: release?.kind === "function" && release.name === cName }] : [],
  );
  const methods = nameMethods(record, candidates, reserved, site.libraryPrefix).flatMap((name, index) => {
    const candidate = candidates[index];
    return name !== undefined && candidate ? [{ name, function: candidate.plan }] : [];
  });
  const plan: ClassPlan = {
    key: `record:${record.id}`,
    id: record.id,
    symbol: site.symbol,
    name,
    doc: record.doc ?? defaultDoc(record),
    spelling: record.spelling,
    identity: recordIdentity(record.id, planner.lookup),
    header: basename(record.place.file),
    typeRef: planner.typeRef(classType(record, name)),
    flags: cFlags({
      FRL_CLASS_INCOMPLETE: !isComplete,
      FRL_CLASS_HOLDS_POINTERS: hasPointers,
      FRL_CLASS_FLEXIBLE: isFlexible(record),
      FRL_CLASS_HIDES_FIELDS: hidden.length > 0,
      FRL_CLASS_FREES_CONST: release !== undefined && planner.freesConst(release),
    }),
    isComplete,
    wayToFields: wayToFields(record),
    isPlainData: isComplete && !hasPointers,
    fields,
    shortcuts: shortcuts.map((each) => each.plan),
    parameters: constructorParameters(fields),
    methods,
    destructorRef: release && planner.destructorRef(release),
  };
  const signature = `class ${name}${isComplete ? `(${fields.map((field) => `${field.name}: ${printBriefly(field.hint)}`).join(", ")})` : ""}`;
  const subject = { name: cNameOf(record), kind: "record" as const, place: record.place };
  const outcome = bound(subject, signature, notes ? recordReasons(cNameOf(record), notes) : []);
  return { plan, outcomes: [outcome, ...hidden, ...shortcuts.map((each) => each.outcome)] };
}
