/** Names the methods of a class by dropping the class's prefix: `sqlite3_step(stmt)` becomes `stmt.step()`. */
import type { RecordDeclaration } from "../model/declarations.js";
import { pythonName } from "./python-names.js";

interface Word {
  readonly text: string;
  readonly start: number;
}

/** Words end at underscores and before capitals: `XML_SetUserData` has four, `sqlite3_step` two. */
function wordsWithPlaces(name: string): Word[] {
  return [...name.matchAll(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z][a-z\d]*|\d+/g)].map((match) => ({
    text: match[0].toLowerCase(),
    start: match.index,
  }));
}

const fillers = new Set(["t", "s", "struct", "st", "ptr", "type"]);

function typeWords({ tag, typedefs, pointerTypedefs }: RecordDeclaration): string[][] {
  const names = [...typedefs, ...(tag === undefined ? [] : [tag]), ...pointerTypedefs];
  return names
    .map((name) => wordsWithPlaces(name).map(({ text }) => text))
    .map((words) => words.filter((word, index) => index === 0 || !fillers.has(word)));
}

/** These verbs never count as an abbreviation of a type, although `set` starts `Settings` and `read` starts `Reader`. */
const commonVerb = /^(get|set|is|has|add|read|write)$/;

function abbreviates(short: string, word: string): boolean {
  return short === word || (short.length >= 3 && word.startsWith(short) && !commonVerb.test(short));
}

/** How many leading words of the function are the library's prefix or spell the type's name. */
function prefixLength(words: readonly Word[], type: readonly string[], libraryPrefix: string | undefined): number {
  let length = words[0]?.text === libraryPrefix && type[0] !== libraryPrefix ? 1 : 0;
  const initials = type.map((word) => word[0]).join("");
  if (initials.length >= 2 && words[length]?.text === initials && !commonVerb.test(initials)) return length + 1;
  for (const word of type) {
    const next = words[length]?.text;
    if (next === undefined || !abbreviates(next, word)) break;
    length++;
  }
  return length;
}

/** What follows a prefix that runs on with no break, as `gz` does in `gzread`. */
function afterJoinedPrefix(name: string, types: readonly (readonly string[])[]): string | undefined {
  for (const [stem = "", ...more] of types) {
    const rest = name.slice(stem.length);
    if (more.length > 0 && /^.{2,3}$/.test(stem) && name.startsWith(stem) && /^[a-z]{3}/.test(rest)) return rest;
  }
  return undefined;
}

function shortName(name: string, types: readonly (readonly string[])[], libraryPrefix: string | undefined): string {
  const words = wordsWithPlaces(name);
  const length = Math.max(...[[], ...types].map((type) => prefixLength(words, type, libraryPrefix)));
  // The short name cannot be empty, start with a digit, or be only the `r` of a reentrant function like `random_r`.
  const first = words
    .slice(0, length + 1)
    .findLast(({ text, start }) => !/^\d/.test(text) && name.slice(start) !== "r");
  const short = first && first.start > 0 ? name.slice(first.start) : afterJoinedPrefix(name, types);
  return short === undefined ? name : pythonName(short);
}

/** The first word of most functions, if they have one in common. */
export function libraryPrefixOf(names: readonly string[], records: readonly RecordDeclaration[]): string | undefined {
  const counts = new Map<string, number>();
  for (const name of names) {
    const [first, second] = wordsWithPlaces(name);
    if (first && second) counts.set(first.text, (counts.get(first.text) ?? 0) + 1);
  }
  const [word, count = 0] = [...counts].sort((one, other) => other[1] - one[1])[0] ?? [];
  // In a small header, a verb that a few functions share could pass for a prefix.
  const isTypeWord = records.some((record) => typeWords(record).some(([first]) => first === word));
  return count * 2 > names.length && (count >= 3 || isTypeWord) && !commonVerb.test(word ?? "") ? word : undefined;
}

/** A function whose first parameter is an object of the class. */
export interface Candidate {
  /** The function's name in the module. */
  readonly name: string;
  /** The function is the class's destructor, whose place `close()` takes. */
  readonly isDestructor: boolean;
}

/**
 * The method's name for each candidate, or undefined if it gets no method. A short name that is taken, or that two
 * functions want, gives way to the function's whole name.
 */
export function nameMethods(
  record: RecordDeclaration,
  candidates: readonly Candidate[],
  reserved: ReadonlySet<string>,
  libraryPrefix: string | undefined,
): (string | undefined)[] {
  const types = typeWords(record);
  const wanted = candidates.map(({ name }) => shortName(name, types, libraryPrefix));
  const counts = new Map<string, number>();
  for (const name of wanted) counts.set(name, (counts.get(name) ?? 0) + 1);
  const wholeNames = new Set(candidates.map(({ name }) => name));
  return candidates.map(({ name, isDestructor }, index) => {
    const short = wanted[index] ?? name;
    const isFree = !reserved.has(short) && (short === name || (counts.get(short) === 1 && !wholeNames.has(short)));
    if (isFree) return short;
    return reserved.has(name) || (isDestructor && short === "close") ? undefined : name;
  });
}
