/** Turns the slots that the rules have worked on into the notes that later stages read. */
import { bestKnown, type Call, type Group, type Slot } from "../evidence/call.js";
import { isAboutLifetime, isPrecaution, type Note, type NoteKey, RULED_OUT, type Verdict } from "../evidence/notes.js";
import { fillsTable } from "../evidence/views.js";
import type { ListedNote, SignatureNotes, ValueNotes } from "./annotations.js";
import { roomFor } from "./checks.js";
import { lifetimeOf } from "./lifetime.js";
import { published } from "./published.js";

export function finishedNotes(slot: Slot, group: Group, best = slot): ValueNotes {
  const settled = Object.entries(slot.notes).filter(([, note]) => note) as [NoteKey, Note<unknown>][];
  const [lifetime, room, listed] = [lifetimeOf(slot, group), roomFor(slot, best, group), listedOn(slot, group)];
  const keeping = slot.verdicts?.keptBy;
  return {
    ...Object.fromEntries(settled.filter(([key]) => !isAboutLifetime(key))),
    ...(lifetime && { lifetime }),
    ...(keeping?.value === RULED_OUT && keeping.source === "body" && !lifetime && { isLetGo: true }),
    ...(room && { room }),
    ...(fillsTable(slot.notes) && { fillsTable: true }),
    ...(slot.callback && { callback: finishedSignature(slot.callback) }),
    ...(listed.length > 0 && { listed }),
  };
}

export function finishedSignature(call: Call): SignatureNotes {
  const known = bestKnown(call).slots;
  const params = call.slots.map((slot) => finishedNotes(slot, call, known[slot.index]));
  return { params, returns: finishedNotes(call.returns, call) };
}

function listedOn(slot: Slot, group: Group): ListedNote[] {
  const listing = (verdict: Verdict, status: ListedNote["status"]): ListedNote[] =>
    isPrecaution(verdict.key) ? [] : [{ ...verdict, status, published: published(verdict, slot, group) }];
  const holding = (Object.keys({ ...slot.notes, ...slot.verdicts }) as NoteKey[]).flatMap((key) => {
    const note = slot.notes[key];
    const verdict = slot.verdicts?.[key] ?? (note && { ...note, key });
    if (!verdict) return [];
    if (verdict.value === RULED_OUT) return listing(verdict, verdict.place ? "unsaid" : "applied");
    return listing(verdict, note?.source === verdict.source ? "applied" : "recorded");
  });
  return [...holding, ...(slot.overruled ?? []).flatMap((verdict) => listing(verdict, "overruled"))];
}
