/** What a comment says that C does with an argument: takes it over, frees it, keeps it or copies it. */
import { targetOf } from "../../model/types.js";
import { type Call, isCompanion, isOutput, type Slot } from "../call.js";
import { against, type Claim, claim, type Library } from "../claims.js";
import { isDataPointer, isVoidPointer, isWritablePointer, objectId } from "../kinds.js";
import { objectArguments } from "../objects.js";
import { adopterOf, objectMadeBy } from "../owning.js";
import * as phrases from "./phrases.js";
import { essence, isConditional, quoting, type Statement, statementsOf } from "./statements.js";
import { captured, parameterMeant } from "./subjects.js";

export function commentedArguments(call: Call, library: Library): Claim[] {
  const statements = statementsOf(call, library.declared);
  const claims = [taken, freed, kept].flatMap((rule) => statements.flatMap((each) => rule(each, call, library)));
  const copies = statements.flatMap((each) => copied(each, call));
  return [...claims, ...copies.filter(({ index }) => claims.every((other) => other.index !== index))];
}

/** The argument that a sentence names in the manner of `thing`, or in whose description it says `it`. */
function argumentIn(statement: Statement, thing: RegExp, it: RegExp, call: Call): Slot | undefined {
  const named = parameterMeant(captured(thing, statement.text), statement, call);
  const slot = named ?? (it.test(statement.text) ? call.slots[statement.under ?? Number.NaN] : undefined);
  const isPassed = slot && !isOutput(slot) && !slot.notes.value && !isCompanion(slot, call);
  return isPassed && isDataPointer(slot.type) && slot.verdicts?.dir?.value !== "out" ? slot : undefined;
}

/** Whether a word like "not" comes before the end of the phrase, in the same clause. */
function isDenied({ text }: Statement, ...candidates: RegExp[]): boolean {
  const found = candidates.map((phrase) => phrase.exec(essence(text))).find(Boolean);
  const upToEnd = found ? found.input.slice(0, found.index + found[0].length) : text;
  return phrases.NEGATION.test(upToEnd.split(/[;,] (?:but|and|so) /).at(-1) ?? "");
}

function taken(statement: Statement, call: Call): Claim[] {
  const { text } = statement;
  const phrase = captured(phrases.TAKES_THING, text);
  if (!phrase && !phrases.TAKES_IT.test(text)) return [];
  if (isDenied(statement, phrases.TAKES_THING, phrases.TAKES_IT) || phrases.CALLER_OWNS.test(text)) return [];
  const reason = quoting(statement);
  const adopted = (slot: Slot) => claim(slot, "adoptedBy", adopterOf(slot, call), reason);
  if (phrase && phrases.ITS_ELEMENTS.test(phrase)) {
    const [table, second] = call.slots.filter(
      (slot) => !isOutput(slot) && objectId(targetOf(slot.type) ?? slot.type) && !objectId(slot.type),
    );
    if (!table || second) return [];
    // What is built from an array of parts may take a single part of that type too. A leak is the lesser harm.
    const id = objectId(targetOf(table.type) ?? table.type);
    const isMade = objectId(call.returns.type) !== undefined;
    const parts = objectArguments(call).filter(
      ({ type }) => isMade && objectId(type) === id && isWritablePointer(type),
    );
    if (table.notes.adoptedBy !== undefined || table.notes.consumed) return [];
    return [...[table, ...parts].map(adopted), claim(table, "givesElements", true, reason)];
  }
  const slot = argumentIn(statement, phrases.TAKES_THING, phrases.TAKES_IT, call);
  if (!slot || slot.notes.consumed) return [];
  // Memory that C may take is refused unless C allocated it, which would break the calls in which C does not.
  const isObject = objectId(slot.type) !== undefined;
  const isPlainMemory =
    isWritablePointer(slot.type) && !isVoidPointer(slot.type) && targetOf(slot.type)?.kind !== "pointer";
  const hasHook = call.slots.some(({ callback }) => callback);
  if (!isObject && (isConditional(statement) || hasHook || !isPlainMemory)) return [];
  return [isConditional(statement) ? claim(slot, "adoptedBy", "global", reason) : adopted(slot)];
}

/** Only of a type that C allocates. "Frees the buffer" is also said of a struct whose contents are freed. */
function freed(statement: Statement, call: Call, { disposals, freeing }: Library): Claim[] {
  const slot = argumentIn(statement, phrases.FREES_THING, phrases.FREES_IT, call);
  const record = slot && call.lookup.pointee(slot.type);
  if (!slot || !record || freeing.has(call.name) || isConditional(statement)) return [];
  if (isDenied(statement, phrases.FREED_WORD)) return [];
  const disposal = disposals.get(record.id);
  if ((record.fields && !disposal) || disposal?.isCounted || phrases.NOT_FREEING_NAME.test(call.name)) return [];
  return [claim(slot, "consumed", true, quoting(statement))];
}

function kept(statement: Statement, call: Call): Claim[] {
  const slot = argumentIn(statement, phrases.KEEPS_THING, phrases.KEEPS_IT, call);
  if (!slot || phrases.ONLY_FOR_THE_CALL.test(statement.text)) return [];
  if (phrases.NEED_NOT_STAY.test(statement.text)) return [];
  // A result keeps the arguments of its call alive in any case.
  if (objectMadeBy(call)) return [];
  const holder = objectArguments(call).find((other) => other !== slot && isWritablePointer(other.type));
  if (holder) return [claim(slot, "keptBy", holder.index, quoting(statement))];
  return objectId(slot.type) === undefined ? [claim(slot, "keptForGood", true, quoting(statement))] : [];
}

function copied(statement: Statement, call: Call): Claim[] {
  const slot = argumentIn(statement, phrases.COPIES_THING, phrases.COPIES_IT, call);
  if (!slot || isConditional(statement) || isDenied(statement, phrases.COPIES_THING, phrases.COPIES_IT)) return [];
  // The copy of a struct or a table may still point to what the original does.
  const hasLinks = call.lookup.pointee(slot.type)?.fields?.some(({ type }) => type.kind === "pointer");
  if (hasLinks || targetOf(slot.type)?.kind === "pointer" || phrases.SHALLOW.test(statement.text)) return [];
  if (isVoidPointer(slot.type) && !slot.notes.shape) return [];
  return (["keptBy", "disowned"] as const).map((key) => against(slot, key, quoting(statement)));
}
