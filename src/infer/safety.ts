/** Lists what still rests on a guess in a function. With nothing on the list, the function is `known`. */
import { allSlots, bestKnown, type Call, isCompanion, isOutput, label, RESULT, type Slot } from "../evidence/call.js";
import type { Library } from "../evidence/claims.js";
import { mayPointElsewhere } from "../evidence/cpp-kinds.js";
import { isDataPointer, objectId } from "../evidence/kinds.js";
import { pointsSomewhere } from "../evidence/names/holders.js";
import type { NoteKey, Verdict } from "../evidence/notes.js";
import { suppliedPointer } from "../evidence/views.js";
import { isPyObjectPointer, isTextPointer } from "../model/types.js";
import type { Doubt } from "./annotations.js";
import { settingLine } from "./overrides.js";
import { published } from "./published.js";

/** A wrong guess about one of these can corrupt memory. */
const RISKY: readonly NoteKey[] = [
  ...(["shape", "dir", "value", "free", "owner", "userData", "destroy", "scope"] as const),
  ...(["consumed", "cleared", "disowned", "keptBy", "keptForGood", "retained"] as const),
];
/** Any of these, or its denial, says what becomes of an argument. */
const FATES: readonly NoteKey[] = ["consumed", "cleared", "adoptedBy", "keptBy", "keptForGood", "ref"];

export function doubtsAbout(call: Call, library: Library): Doubt[] {
  const known = bestKnown(call);
  return allSlots(known).flatMap((best) => {
    const slot = call.slots[best.index] ?? call.returns;
    const [first] = [...guessesOn(best, known), ...openQuestions(slot, best, known, library)];
    const { doubt } = best.notes;
    const isOverruled = [...FATES, "free" as const, "owner" as const].some((key) => verdictOn(best, key)?.place);
    // No key of a number's own could answer what a body has shown about it.
    const setting = slot.type.kind === "pointer" ? fateSetting(slot) : "derive = false";
    return first ?? (doubt && !isOverruled ? { reason: doubt.value, setting } : []);
  });
}

function verdictOn({ notes, verdicts }: Slot, key: NoteKey): Verdict | undefined {
  const note = notes[key];
  return verdicts?.[key] ?? (note ? { ...note, key } : undefined);
}

function isSettled(slot: Slot, keys: readonly NoteKey[]): boolean {
  return keys.some((key) => (verdictOn(slot, key)?.certainty ?? "guessed") !== "guessed");
}

function guessesOn(slot: Slot, call: Call): Doubt[] {
  const own = RISKY.flatMap((key) => {
    const verdict = verdictOn(slot, key);
    if (verdict?.certainty !== "guessed") return [];
    const { key: setting, value } = published(verdict, slot, call);
    return { reason: verdict.reason, setting: settingLine(`${slot.path}.${setting}`, value) };
  });
  const { callback } = slot;
  return [...own, ...(callback ? allSlots(callback).flatMap((inner) => guessesOn(inner, callback)) : [])];
}

function fateSetting({ path, index, callback }: Slot): string {
  if (index === RESULT) return `${path}.free = false`;
  return callback ? `${path}.scope = "call"` : `${path}.kept-by = false`;
}

function openQuestions(slot: Slot, best: Slot, call: Call, library: Library): Doubt[] {
  const open = (reason: string) => [{ reason, setting: fateSetting(slot) }];
  const { type, notes } = slot;
  if (notes.value || notes.drop?.value || notes.as?.value === "object" || isPyObjectPointer(type)) return [];
  if (isCompanion(slot, call)) return [];
  if (slot.index === RESULT || isOutput(slot)) return questionsOnResult(slot, call, library);
  if (type.kind === "pointer" && !isDataPointer(type))
    return isSettled(best, ["scope", "keptBy", "destroy"]) ? [] : open(`nothing says how long C uses ${label(slot)}`);
  const lends = isDataPointer(type) || mayPointElsewhere(type, call.lookup) || pointsSomewhere(type, call.lookup);
  if (!lends || notes.scratch?.value || notes.dir?.value === "inout" || isSettled(best, FATES)) return [];
  if (allSlots(call).some(({ notes: { owner } }) => owner?.value === slot.index && owner.source === "body")) return [];
  return open(`C is assumed neither to keep nor to free ${label(slot)}`);
}

function questionsOnResult(slot: Slot, call: Call, { freeing }: Library): Doubt[] {
  const { path, notes } = slot;
  const open = (reason: string, setting = `${path}.free = false`) => [{ reason, setting }];
  const pointer = suppliedPointer(slot);
  // A C++ constructor's result is the object that Python has made.
  if (call.cpp?.role === "constructor" && slot.index === RESULT) return [];
  if (!pointer && !mayPointElsewhere(slot.type, call.lookup) && !pointsSomewhere(slot.type, call.lookup)) return [];
  if (!isSettled(slot, ["free", "owner", "ref"])) return open(`nothing says who frees ${label(slot)}`);
  const release = notes.free?.value;
  if (release?.kind === "function" && !notes.free?.isFirm && freeing.get(release.name)?.source === "name")
    return open(`only its name says that \`${release.name}\` frees ${label(slot)}`, `${path}.free = "${release.name}"`);
  // A Pointer of unknown extent would pass any check of its length in a later call.
  const isMeasured = notes.shape || notes.terminated?.value || notes.next || notes.as?.place;
  const isWhole = !pointer || objectId(pointer) !== undefined || (isTextPointer(pointer) && !notes.as);
  return isMeasured || isWhole
    ? []
    : open(`nothing says how long ${label(slot)} is`, `${path}.shape = ["<its length>"]`);
}
