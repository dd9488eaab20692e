/** The verbs in a function's name that say something about ownership. */
import {
  ADOPTING_VERBS,
  COLLECTING_VERBS,
  CONSTRUCTOR_VERBS,
  DESTRUCTOR_VERBS,
  GETTER_WORDS,
  GLUED_CONSTRUCTORS,
  GLUED_DESTRUCTORS,
  NOT_GLUED,
  SHARED_WORDS,
  WEAK_CONSTRUCTOR_VERBS,
} from "./word-lists.js";
import { bareWordsOf, wordAmong, wordsOf } from "./words.js";

export type DestructorVerb = (typeof DESTRUCTOR_VERBS)[number];

export interface Verbed<Verb extends string = string> {
  readonly verb: Verb;
  /** The rest of the name. */
  readonly others: readonly string[];
}

/** The word that says that a container gains one more item. */
export function collectingVerb(name: string): string | undefined {
  return wordAmong(name, COLLECTING_VERBS);
}

/** The word that says that one argument goes into another. */
export function adoptingVerb(name: string): string | undefined {
  return wordAmong(name, ADOPTING_VERBS);
}

export function destructorVerb(name: string): Verbed<DestructorVerb> | undefined {
  return findVerb(name, DESTRUCTOR_VERBS, GLUED_DESTRUCTORS);
}

export function constructorVerb(name: string, takesObject: boolean): Verbed | undefined {
  const found = findVerb(
    name,
    takesObject ? CONSTRUCTOR_VERBS : [...CONSTRUCTOR_VERBS, ...WEAK_CONSTRUCTOR_VERBS],
    GLUED_CONSTRUCTORS,
  );
  if (!found) return undefined;
  // `new_default` makes something; `default_new` and `get_copy` may not.
  const words = bareWordsOf(name);
  const lead = words.slice(
    0,
    Math.max(
      0,
      words.findIndex((word) => word.includes(found.verb)),
    ),
  );
  const isGetter = lead.some((word) => GETTER_WORDS.has(word)) || wordAmong(name, SHARED_WORDS) !== undefined;
  return isGetter ? undefined : found;
}

function findVerb<Verb extends string>(
  name: string,
  verbs: readonly Verb[],
  glued: ReadonlySet<string>,
): Verbed<Verb> | undefined {
  const words = wordsOf(name);
  const bare = words.map((word) => word.replace(/\d+$/, ""));
  for (const verb of verbs) {
    const index = bare.indexOf(verb);
    if (index >= 0) return { verb, others: words.toSpliced(index, 1) };
  }
  for (const verb of verbs.filter((candidate) => glued.has(candidate))) {
    const index = bare.findIndex((word) => (word.startsWith(verb) || word.endsWith(verb)) && !NOT_GLUED.test(word));
    if (index >= 0) return { verb, others: words.with(index, bare[index]?.replace(verb, "") ?? "") };
  }
  return undefined;
}
