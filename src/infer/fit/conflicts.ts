/** Keys that make sense apart, but not together on one slot. */
import type { Objection } from "../../diagnostics/config.js";
import type { Slot } from "../../evidence/call.js";
import type { NoteKey } from "../../evidence/notes.js";
import { viewOf } from "../../evidence/views.js";
import { tomlKey } from "../overrides.js";
import { objection } from "./check.js";

/** A key with any value but `false`, or with one particular value. */
type Trait = NoteKey | `${NoteKey}=${string}`;

const OPAQUE: readonly Trait[] = ["as=pointer", "as=int", "as=object"];
const LIFETIME: readonly Trait[] = ["consumed", "keptBy", "adoptedBy", "disowned", "cleared"];
const CALLBACK: readonly Trait[] = ["userData", "destroy", "scope", "onError"];

const CONFLICTS: readonly (readonly [readonly Trait[], readonly Trait[]])[] = [
  [["value"], ["default", "shape", "scratch", "terminated", "dir=out", ...OPAQUE, ...LIFETIME, ...CALLBACK]],
  [["scratch"], ["default", "dir=out", "dir=inout", "terminated", "as", ...LIFETIME]],
  [["dir=out"], ["default", ...LIFETIME]],
  [OPAQUE, ["shape", "terminated", "next", ...CALLBACK]],
  [["adoptedBy"], ["consumed", "cleared", "keptBy"]],
  [["next"], ["shape", "terminated"]],
  [["scope=call", "scope=once"], ["keptBy"]],
];

export function conflictOf(key: NoteKey, slot: Slot): Objection | undefined {
  // An input may have a length and a terminator, as `argv` does. What C hands out ends in just one way.
  const endings = viewOf(slot).flow === "received" ? ([[["shape"], ["terminated"]]] as const) : [];
  // Only the user can say that C takes an argument over and puts it in another: either key overrules a guess at the other.
  const isStated = slot.notes.consumed?.source === "configuration" && slot.notes.keptBy?.source === "configuration";
  const handovers = isStated ? [] : ([[["consumed"], ["keptBy"]]] as const);
  for (const [left, right] of [...CONFLICTS, ...endings, ...handovers]) {
    const rival = rivalOf(key, slot, left, right) ?? rivalOf(key, slot, right, left);
    if (rival) return objection(`it cannot be combined with \`${spelled(rival)}\``, "remove one of the two");
  }
  return undefined;
}

function rivalOf(key: NoteKey, slot: Slot, own: readonly Trait[], others: readonly Trait[]): Trait | undefined {
  const applies = own.some((trait) => trait.startsWith(key) && parts(trait)[0] === key && has(slot, trait));
  return applies ? others.find((trait) => has(slot, trait)) : undefined;
}

function has({ notes }: Slot, trait: Trait): boolean {
  const [key, wanted] = parts(trait);
  const value = notes[key]?.value;
  return wanted === undefined ? value !== undefined && value !== false : value === wanted;
}

function spelled(trait: Trait): string {
  const [key, value] = parts(trait);
  return value === undefined ? tomlKey(key) : `${tomlKey(key)} = "${value}"`;
}

function parts(trait: Trait): [NoteKey, string?] {
  return trait.split("=") as [NoteKey, string?];
}
