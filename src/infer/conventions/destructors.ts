/** A destructor takes only a `T *`, and its name is a verb plus words of the type or the library. */
import type { RecordDeclaration } from "../../model/declarations.js";
import type { Call } from "../call.js";
import { objectArguments } from "./objects.js";
import { DESTRUCTOR_VERBS, type DestructorVerb, destructorVerb } from "./verbs.js";
import { abbreviates, vocabulary, wordsOf } from "./words.js";

export interface Destructors {
  readonly chosen: Call;
  readonly verb: DestructorVerb;
  /** Every function that surely ends the object too, the chosen one among them. */
  readonly closing: readonly Call[];
}

const VERSION = /^(v?\d+|ex)$/;
const ALWAYS_FREES = vocabulary("unref decref free destroy delete");
const LOCKS = /acquire|lock/i;

/** `users` are the functions whose first object is a `record`; `makers` are those that hand one out. */
export function guessDestructors(
  record: RecordDeclaration,
  users: readonly Call[],
  makers: readonly Call[],
): Destructors | undefined {
  if (makers.length === 0) return undefined;
  const candidates = users.flatMap((call) => {
    const named = takesOnlyObject(call) ? destructorVerb(call.name) : undefined;
    if (!named || !isAbout(named.others, record, makers)) return [];
    if (named.verb === "release" && users.some(({ name }) => LOCKS.test(name))) return [];
    const version = Number(/^v(\d+)$/.exec(named.others.at(-1) ?? "")?.[1] ?? 0);
    return [{ call, verb: named.verb, rank: DESTRUCTOR_VERBS.indexOf(named.verb), version }];
  });
  const [best] = candidates.toSorted((a, b) => a.rank - b.rank || b.version - a.version);
  if (!best) return undefined;
  const closing = candidates.filter(({ verb }) => verb === best.verb || ALWAYS_FREES.has(verb)).map(({ call }) => call);
  return { chosen: best.call, verb: best.verb, closing };
}

export function takesOnlyObject(call: Call): boolean {
  const [object] = objectArguments(call);
  return call.slots.length === 1 && !call.isVariadic && object !== undefined && object.notes.consumed?.value !== false;
}

function isAbout(words: readonly string[], record: RecordDeclaration, makers: readonly Call[]): boolean {
  const names = [record.tag ?? "", ...record.typedefs, ...record.pointerTypedefs].map(wordsOf);
  const isOfType = (word: string): boolean =>
    names.some(
      (name) => name.some((part) => abbreviates(word, part)) || (word.length > 1 && name.join("").includes(word)),
    );
  // The library's own words are those that the destructor and a maker both start with.
  const shared = makers.reduce((most, { name }) => Math.max(most, sharedLead(words, wordsOf(name))), 0);
  return words.slice(shared).every((word) => VERSION.test(word) || isOfType(word));
}

function sharedLead(a: readonly string[], b: readonly string[]): number {
  const index = a.findIndex((word, position) => word !== b[position]);
  return index < 0 ? a.length : index;
}
