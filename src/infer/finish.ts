/** Turns the slots that the rules have worked on into the notes that later stages read. */

import type { Call, Group, Slot } from "../evidence/call.js";
import type { LifetimeValues, Note, NoteKey, PrecautionValues } from "../evidence/notes.js";
import { fillsTable } from "../evidence/views.js";
import type { SignatureNotes, ValueNotes } from "./annotations.js";
import { lifetimeOf } from "./lifetime.js";

const LIFETIME_KEYS: Readonly<Record<keyof LifetimeValues, true>> = {
  consumed: true,
  cleared: true,
  disowned: true,
  keptBy: true,
  keptForGood: true,
  retained: true,
};

const PRECAUTION_KEYS: Readonly<Record<keyof PrecautionValues, true>> = {
  besideLength: true,
  namedLikeSize: true,
  namedLikeArray: true,
  adoptable: true,
  resizes: true,
  removes: true,
};

export function isPrecaution(key: NoteKey): boolean {
  return key in PRECAUTION_KEYS;
}

export function finishedNotes(slot: Slot, group: Group): ValueNotes {
  const settled = Object.entries(slot.notes).filter(([, note]) => note) as [NoteKey, Note<unknown>][];
  const listed = settled.filter(([key]) => !isPrecaution(key)).map(([key, note]) => ({ ...note, key }));
  const lifetime = lifetimeOf(slot, group);
  return {
    ...Object.fromEntries(settled.filter(([key]) => !(key in LIFETIME_KEYS))),
    ...(lifetime && { lifetime }),
    ...(fillsTable(slot.notes) && { fillsTable: true }),
    ...(slot.callback && { callback: finishedSignature(slot.callback) }),
    ...(listed.length > 0 && { listed }),
  };
}

export function finishedSignature(call: Call): SignatureNotes {
  return { params: call.slots.map((slot) => finishedNotes(slot, call)), returns: finishedNotes(call.returns, call) };
}
