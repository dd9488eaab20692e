/** A destructor takes only a `T *`, and its name is a verb plus words of the type or the library. */

import type { RecordDeclaration } from "../../model/declarations.js";
import type { Call, Slot } from "../call.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { objectArguments } from "../objects.js";
import { isContextName } from "./length-names.js";
import { type DestructorVerb, destructorVerb, type Verbed } from "./verbs.js";
import {
  CONTEXT_DESTRUCTOR_VERBS,
  DESTRUCTOR_VERBS,
  LOCKING,
  SURELY_FREEING_VERBS,
  VERSION_WORD,
} from "./word-lists.js";
import { abbreviates, wordsOf } from "./words.js";

export interface Destructors {
  readonly chosen: Call;
  readonly verb: DestructorVerb;
  /** Every function that surely ends the object too, the chosen one among them. */
  readonly closing: readonly Call[];
}

/** `users` are the functions whose first object is a `record`; `makers` are those that hand one out. */
export function guessDestructors(
  record: RecordDeclaration,
  users: readonly Call[],
  makers: readonly Call[],
): Destructors | undefined {
  if (makers.length === 0) return undefined;
  const candidates = users.flatMap((call) => {
    const named = takesOnlyObject(call) ? destructorVerb(call.name) : undefined;
    const distance = named && distanceFrom(record, named.others, makers);
    if (!named || distance === undefined) return [];
    if (named.verb === "release" && users.some(({ name }) => LOCKING.test(name))) return [];
    const version = Number(/^v(\d+)$/.exec(named.others.at(-1) ?? "")?.[1] ?? 0);
    const rank = DESTRUCTOR_VERBS.indexOf(named.verb);
    return [{ call, verb: named.verb, rank, distance, version }];
  });
  const [best] = candidates.toSorted((a, b) => a.rank - b.rank || a.distance - b.distance || b.version - a.version);
  if (!best) return undefined;
  const closing = candidates
    .filter(({ verb }) => verb === best.verb || SURELY_FREEING_VERBS.has(verb))
    .map(({ call }) => call);
  return { chosen: best.call, verb: best.verb, closing };
}

/** How many of the words are the library's and not the type's. Undefined if one is neither. */
function distanceFrom(
  record: RecordDeclaration,
  words: readonly string[],
  makers: readonly Call[],
): number | undefined {
  const foreign = words.map((word) => !VERSION_WORD.test(word) && !isWordOf(record, word));
  return foreign.slice(libraryWords(words, makers)).includes(true) ? undefined : foreign.filter(Boolean).length;
}

/** The parameter that a destructor with a context frees: `shape`, in `shape_destroy(Session *, Shape *shape)`. */
export function freedBesideContext(call: Call, makersOf: (id: string) => readonly Call[]): Slot | undefined {
  const named = destructorVerb(call.name);
  const isPair = call.slots.length === 2 && !call.isVariadic && call.slots.every(({ type }) => isDataPointer(type));
  // `unref` is left out: after a `ref` of its own, the caller may go on using the object.
  if (!named || !isPair || !CONTEXT_DESTRUCTOR_VERBS.has(named.verb)) return undefined;
  // A final `_r` marks the form of a function that takes a context.
  const words = named.others.filter((word, index, all) => word !== "r" || index < all.length - 1);
  const candidates = objectArguments(call).filter(({ type }) => {
    const [record, makers] = [call.lookup.pointee(type), makersOf(objectId(type) ?? "")];
    return record && makers.length > 0 && distanceFrom(record, words, makers) !== undefined;
  });
  const [freed, rival] = candidates;
  const context = call.slots.find((slot) => slot !== freed);
  if (!freed || rival || !context || !isWritablePointer(freed.type)) return undefined;
  // `list_delete(list, item)` removes an item, so only an object that follows its context is sure to end.
  return freed.index === 1 || isContextName(`${context.name} ${objectId(context.type) ?? ""}`) ? freed : undefined;
}

export function takesOnlyObject(call: Call): boolean {
  const [object] = objectArguments(call);
  return call.slots.length === 1 && !call.isVariadic && object !== undefined && object.notes.consumed?.value !== false;
}

/** What a constructor and its own destructor have in common: `p`, for `popen` and `pclose`. */
export function familyOf({ others }: Verbed): string {
  return others.filter((word) => !VERSION_WORD.test(word)).join("_");
}

/** A later typedef is no name of the type: it is often one use of a container, with a destructor of its own. */
function isWordOf({ tag = "", typedefs, pointerTypedefs }: RecordDeclaration, word: string): boolean {
  return [tag, typedefs[0] ?? "", pointerTypedefs[0] ?? ""]
    .map(wordsOf)
    .some((name) => name.some((part) => abbreviates(word, part)) || (word.length > 1 && name.join("").includes(word)));
}

/** How many words the name starts with that a maker's name starts with too. */
function libraryWords(words: readonly string[], makers: readonly Call[]): number {
  return makers.reduce((most, { name }) => Math.max(most, sharedLead(words, wordsOf(name))), 0);
}

function sharedLead(a: readonly string[], b: readonly string[]): number {
  const index = a.findIndex((word, position) => word !== b[position]);
  return index < 0 ? a.length : index;
}
