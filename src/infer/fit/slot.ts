/** Whether the notes on a slot describe something that a module can do. */

import type { Objection } from "../../diagnostics/config.js";
import type { Group, Slot, SlotRole } from "../../evidence/call.js";
import { isPrecaution, type NoteKey } from "../../evidence/notes.js";
import { AS_IN_C, cppVerdict } from "../cpp/fit.js";
import { arrayChecks } from "./arrays.js";
import { type Checks, objection } from "./check.js";
import { conflictOf } from "./conflicts.js";
import { lifetimeChecks } from "./lifetimes.js";
import { passingChecks } from "./passing.js";

const CHECKS: Checks = { ...passingChecks, ...arrayChecks, ...lifetimeChecks };
const RECEIVED: readonly NoteKey[] = ["shape", "order", "terminated", "next", "as"];

/** A function's own parameters take every key. */
const KEYS: Readonly<Record<Exclude<SlotRole, "parameter">, readonly NoteKey[]>> = {
  result: [...RECEIVED, "free", "owner", "ref", "drop", "nullable"],
  field: [...RECEIVED, "onError", "limit"],
  "callback-parameter": [...RECEIVED, "dir", "consumed"],
  "callback-result": ["as", "nullable", "consumed"],
};

const ROLE_NAMES: Readonly<Record<keyof typeof KEYS, string>> = {
  result: "a result",
  field: "a field",
  "callback-parameter": "a callback's parameter",
  "callback-result": "a callback's result",
};

export function roleFault(key: NoteKey, { role, type }: Slot): Objection | undefined {
  if (type.kind === "void") return objection("there is no result");
  if (role === "parameter" || KEYS[role].includes(key)) return undefined;
  return objection(`${ROLE_NAMES[role]} does not take that key`);
}

/** The keys of the slot that do not fit, with the reason for each. */
export function misfitsOf(slot: Slot, group: Group): Map<NoteKey, Objection> {
  const misfits = new Map<NoteKey, Objection>();
  for (const key of Object.keys(slot.notes) as NoteKey[]) {
    const decision = slot.notes[key];
    if (!decision || isPrecaution(key)) continue;
    const verdict = cppVerdict(key, decision.value, slot, group);
    const check = () => (verdict === AS_IN_C ? CHECKS[key]?.(decision.value as never, slot, group) : verdict);
    const fault = roleFault(key, slot) ?? check() ?? conflictOf(key, slot);
    if (fault) misfits.set(key, fault);
  }
  return misfits;
}
