/** A function, callback or struct as evidence sees it: one slot for each value, with what is settled so far. */

import type { CppFunction } from "../model/cpp.js";
import type { Lookup } from "../model/lookup.js";
import { withoutUnderscores } from "../model/spelling.js";
import type { Attribute, CType, Parameter } from "../model/types.js";
import { type Expression, type NoteKey, type Notes, RULED_OUT, type Verdict } from "./notes.js";

export type SlotRole = "parameter" | "result" | "field" | "callback-parameter" | "callback-result";

/** One parameter, result or field. */
export interface Slot {
  readonly role: SlotRole;
  /** Its position among its siblings; `RESULT` for a result. */
  readonly index: number;
  /** As in the header; empty for a result or an unnamed parameter. */
  readonly name: string;
  readonly type: CType;
  readonly extent?: Parameter["extent"];
  readonly isArray?: Parameter["isArray"];
  readonly default?: Parameter["default"];
  /** It is the object of a C++ method. */
  readonly isSelf?: boolean;
  /** Beside `self`: its position among the declared parameters, from 1. */
  readonly position?: number;
  readonly attributes: readonly Attribute[];
  /** Its key inside the declaration's table: `params.visit.params.2`. */
  readonly path: string;
  /** What the module acts on. */
  readonly notes: Notes;
  /** The best answer to each question. It is missing from `notes` if acting on it would change the signature. */
  readonly verdicts?: Readonly<Partial<Record<NoteKey, Verdict>>>;
  readonly overruled?: readonly Verdict[];
  /** The signature behind a function pointer. */
  readonly callback?: Call | undefined;
}

/** Slots that can refer to each other: the parameters of a function, or the fields of a record. */
export interface Group {
  readonly name: string;
  readonly slots: readonly Slot[];
  readonly returns?: Slot;
  readonly lookup: Lookup;
}

/** A function, or a callback. */
export interface Call extends Group {
  readonly returns: Slot;
  readonly isCallback: boolean;
  readonly isVariadic: boolean;
  readonly cpp?: CppFunction | undefined;
  /** The header's comment. */
  readonly doc?: string | undefined;
  readonly attributes: readonly Attribute[];
}

export const RESULT = -1;

export function allSlots(group: Group): readonly Slot[] {
  return group.returns ? [...group.slots, group.returns] : group.slots;
}

export function mapSlots<G extends Group>(group: G, change: (slot: Slot) => Slot): G {
  return { ...group, slots: group.slots.map(change), ...(group.returns && { returns: change(group.returns) }) };
}

/** How a reason refers to the slot. */
export function label(slot: Slot): string {
  if (slot.index === RESULT) return "the result";
  if (slot.name === "") return `parameter ${slot.position ?? slot.index + 1}`;
  return `\`${slot.role === "field" ? slot.name : withoutUnderscores(slot.name)}\``;
}

/** The expression that is just this parameter or field. */
export function referenceTo(slot: Slot): Expression {
  if (slot.role === "field") return { text: slot.name, parts: [{ kind: "field", name: slot.name }] };
  const text = withoutUnderscores(slot.name) || `$${slot.position ?? slot.index + 1}`;
  return { text, parts: [{ kind: "parameter", index: slot.index }] };
}

/** The parameters and fields that an expression mentions. */
export function mentionedBy({ parts }: Expression, group: Group): Slot[] {
  return parts.flatMap((part) => {
    if (part.kind === "parameter") return group.slots[part.index] ?? [];
    return part.kind === "field" ? group.slots.filter(({ name }) => name === part.name) : [];
  });
}

export function isOutput({ notes }: Slot): boolean {
  return notes.dir?.value === "out";
}

/** Whether the slot carries a callback's closure or releases it, so that Python never passes it. */
export function isCompanion(slot: Slot, group: Group): boolean {
  return group.slots.some(
    ({ notes }) => notes.userData?.value.parameter === slot.index || notes.destroy?.value === slot.index,
  );
}

/** The group with all that is known in its notes, whether or not the module acts on it. */
export function bestKnown<G extends Group>(group: G): G {
  return mapSlots(group, (slot) => {
    if (!slot.verdicts) return slot;
    const known = Object.values(slot.verdicts).map((each) => [each.key, each.value === RULED_OUT ? null : each]);
    return { ...slot, notes: { ...slot.notes, ...Object.fromEntries(known) } };
  });
}
