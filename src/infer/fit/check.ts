import type { Objection } from "../../diagnostics/config.js";
import type { Group, Slot } from "../../evidence/call.js";
import type { NoteKey, NoteValue } from "../../evidence/notes.js";

/** For each key, why that value cannot apply to the slot, if it cannot. */
export type Checks = {
  readonly [Key in NoteKey]?: (value: NoteValue<Key>, slot: Slot, group: Group) => Objection | undefined;
};

export function objection(because: string, remedy = "remove it"): Objection {
  return { because, remedy };
}

export function unless(fits: unknown, because: string, remedy?: string): Objection | undefined {
  return fits ? undefined : objection(because, remedy);
}
