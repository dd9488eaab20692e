/** Plans the class of a struct, union or handle. */
import { basename } from "node:path";
import { cFlags } from "../mappings/c-text.js";
import { holdsPointers } from "../mappings/elements.js";
import { recordIdentity } from "../mappings/functions.js";
import { printHint } from "../mappings/hint.js";
import { whyUnmappable } from "../mappings/registry.js";
import type { Field, RecordDeclaration, Tagged } from "../model/declarations.js";
import { type CType, unqualified } from "../model/types.js";
import { planField } from "./fields.js";
import type { PlannedFunction } from "./functions.js";
import { nameMethods } from "./methods.js";
import { bound, skipped } from "./outcomes.js";
import type { ClassPlan, FieldPlan } from "./plan.js";
import type { Planner } from "./planner.js";
import { distinctNames, pythonName } from "./python-names.js";
import { recordReasons } from "./reasons.js";
import type { Outcome } from "./report.js";
import type { Obstacle } from "./selection.js";

/** The name by which the report and the configuration know a type. */
export function cNameOf({ typedefs, tag, namedAfter }: Tagged): string {
  return typedefs[0] ?? tag ?? namedAfter?.name ?? "(unnamed)";
}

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

export interface ClassSite {
  readonly symbol: string;
  readonly functions: readonly PlannedFunction[];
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
  const isComplete = record.fields !== undefined;
  const hasPointers = holdsPointers(typeOf(record), planner);
  const destructor = notes?.destructor;
  const release =
    destructor && (destructor.source === "config" || planner.canFree(destructor.value)) ? destructor.value : undefined;

  const reserved = new Set([
    ...fields.map((field) => field.name),
    ...(release ? ["close"] : []),
    ...(isComplete && !hasPointers ? ["from_bytes"] : []),
  ]);
  const candidates = site.functions.flatMap(({ plan, cName }) =>
    plan ? [{ plan, isDestructor: release?.kind === "function" && release.name === cName }] : [],
  );
  const plan: ClassPlan = {
    key: `record:${record.id}`,
    id: record.id,
    symbol: site.symbol,
    name,
    doc: record.doc ?? `The C ${record.isUnion ? "union" : "struct"} ${cNameOf(record)}.`,
    spelling: record.spelling,
    identity: recordIdentity(record.id, planner.lookup),
    header: basename(record.place.file),
    typeRef: planner.typeRef(typeOf(record)),
    flags: cFlags({
      FR_CLASS_INCOMPLETE: !isComplete,
      FR_CLASS_HOLDS_POINTERS: hasPointers,
      FR_CLASS_FLEXIBLE: isFlexible(record),
      FR_CLASS_HIDES_FIELDS: hidden.length > 0,
    }),
    isComplete,
    isPlainData: isComplete && !hasPointers,
    fields,
    methods: nameMethods(record, candidates, reserved, site.libraryPrefix),
    destructorRef: release && planner.destructorRef(release),
  };
  const signature = `class ${name}${isComplete ? `(${fields.map((field) => `${field.name}: ${printHint(field.hint)}`).join(", ")})` : ""}`;
  const subject = { name: cNameOf(record), kind: "record" as const, place: record.place };
  return { plan, outcomes: [bound(subject, signature, notes ? recordReasons(cNameOf(record), notes) : []), ...hidden] };
}
