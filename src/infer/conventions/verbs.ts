/** The verbs in a function's name that say something about ownership. */
import { bareWordsOf, vocabulary, wordAmong, wordsOf } from "./words.js";

/** From the verb that most surely is the way to let go of an object, to the least sure. */
export const DESTRUCTOR_VERBS = [
  ...["unref", "decref"],
  ...["free", "destroy", "delete"],
  ...["close", "finalize"],
  ...["del", "dealloc", "dispose", "release", "finish", "cleanup"],
] as const;

export type DestructorVerb = (typeof DESTRUCTOR_VERBS)[number];

export interface Verbed<Verb extends string = string> {
  readonly verb: Verb;
  /** The rest of the name. */
  readonly others: readonly string[];
}

/** These are often written without a separator: `gzclose`, `freeaddrinfo`, `fopen`, `strdup`. */
const GLUED_DESTRUCTORS = vocabulary("free close destroy");
const GLUED_CONSTRUCTORS = vocabulary("open alloc dup create new");
const NOT_GLUED =
  /^(closest|closed|closer|closely|freed|freeze|freedom|freetype|enclose|disclose|destroyed|renew|opened|created|allocated|newline|newest|newer|openssl|opengl|opencl|duplex)$/;

const CONSTRUCTORS = "new create make alloc allocate open parse clone copy dup duplicate compile connect".split(" ");
/** With an object among the parameters, these could as well return something that it caches. */
const WEAK_CONSTRUCTORS = "load read init build".split(" ");
const GETTERS =
  vocabulary(`get peek find lookup current default global shared singleton instance static cached first last
  next prev is has`);
const SHARED = vocabulary("shared singleton cached static global");

const COLLECTS = vocabulary("add append prepend insert push enqueue");
const ADOPTS = new Set([...COLLECTS, "attach", "set", "assign", "replace", "adopt"]);

/** The word that says that a container gains one more item. */
export function collectingVerb(name: string): string | undefined {
  return wordAmong(name, COLLECTS);
}

/** The word that says that one argument goes into another. */
export function adoptingVerb(name: string): string | undefined {
  return wordAmong(name, ADOPTS);
}

export function destructorVerb(name: string): Verbed<DestructorVerb> | undefined {
  return findVerb(name, DESTRUCTOR_VERBS, GLUED_DESTRUCTORS);
}

export function constructorVerb(name: string, takesObject: boolean): Verbed | undefined {
  const found = findVerb(
    name,
    takesObject ? CONSTRUCTORS : [...CONSTRUCTORS, ...WEAK_CONSTRUCTORS],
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
  const isGetter = lead.some((word) => GETTERS.has(word)) || wordAmong(name, SHARED) !== undefined;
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
