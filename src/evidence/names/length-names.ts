/** What the names of an integer and a pointer say about each other. */
import {
  BUFFER_WORDS,
  COLLECTION_WORD,
  COLUMNS_NAME,
  COMPOUND_ELEMENT,
  CONTEXT_WORDS,
  COUNT_PREFIXES,
  DIMENSION_WORDS,
  ELEMENT_WORDS,
  GLUED_COUNT,
  INPUT_DATA_NAMES,
  ITEM_NAME,
  LABEL_IN_NAME,
  LENGTH_PREFIX,
  LENGTH_QUALIFIERS,
  LENGTH_SUFFIX,
  NONDESCRIPT_WORDS,
  NOT_COUNTS,
  NOT_GLUED_COUNT,
  OTHER_QUANTITIES,
  POINTER_WORD,
  ROWS_NAME,
  STRIDE_WORD,
} from "./word-lists.js";
import { abbreviates, bareWordsOf, isPlural, singular, wordAmong, wordsOf } from "./words.js";

export interface LengthName {
  /** What it measures, if it says: `text` in `text_len`, `points` in `num_points`. */
  readonly stem: string;
  /** A `count` is of things; a `size` may be of one thing among many. */
  readonly unit: "count" | "length" | "size";
}

export function lengthName(name: string): LengthName | undefined {
  const words = bareWordsOf(name).filter((word, _, all) => all.length === 1 || !LENGTH_QUALIFIERS.has(word));
  const [first = "", ...rest] = words;
  const whole = words.join("").replace(/^max(?=.)/, "");
  if (NOT_COUNTS.has(whole)) return undefined;
  if (COUNT_PREFIXES.has(first) && !LENGTH_SUFFIX.test(whole)) return { stem: rest.join(""), unit: "count" };
  const [, stem, suffix] = LENGTH_SUFFIX.exec(whole) ?? [];
  if (stem !== undefined && suffix) return { stem: stem.replace(/^n$/, ""), unit: unitOf(suffix) };
  if (LENGTH_PREFIX.test(first)) return { stem: rest.join(""), unit: unitOf(first) };
  if (whole === "argc") return { stem: "arg", unit: "count" };
  const [, counted] = GLUED_COUNT.exec(whole) ?? [];
  return counted === undefined ? undefined : { stem: counted, unit: "count" };
}

function unitOf(word: string): LengthName["unit"] {
  if (word.startsWith("s")) return "size";
  return word === "count" || word === "cnt" ? "count" : "length";
}

/** `text_len`, `nx` and `inl` are named after `text`, `x` and `in`. */
export function isNamedAfter(length: string, pointer: string): boolean {
  const [own, other] = [wordsOf(length).join(""), wordsOf(pointer).join("")];
  if (other === "") return false;
  if (own === `n${other}` || (own === `${other}l` && other.length > 1)) return true;
  const measure = lengthName(length);
  if (!measure || measure.stem === "" || digitsOf(own) !== digitsOf(other)) return false;
  // `item_size` is the size of one of the `items`.
  if (measure.unit === "size" && isPlural(other) && !isPlural(measure.stem)) return false;
  return subjectsOf(pointer).includes(singular(measure.stem));
}

/** Whether a length that merely stands beside the pointer could be its length. */
export function couldMeasure({ stem, unit }: LengthName, pointer: string): boolean {
  const subject = singular(stem);
  if (subject === "") return true;
  if (OTHER_QUANTITIES.has(subject)) return false;
  if (ELEMENT_WORDS.has(subject)) return unit === "count";
  const names = subjectsOf(pointer);
  const isVague = (word: string): boolean => BUFFER_WORDS.has(word) || NONDESCRIPT_WORDS.has(word);
  if (isVague(subject) || names.some((name) => abbreviates(subject, name) || abbreviates(name, subject))) return true;
  // One point takes several coordinates.
  if (unit === "count") return !names.some((name) => COMPOUND_ELEMENT.test(name));
  return names.some((name) => name.length <= 2 || isVague(name));
}

export function countsBytes({ stem }: LengthName): boolean {
  return singular(stem) === "byte";
}

/** A length, or one side of something that has several: `m`, `width`, `ny`. */
export function isSizeName(name: string): boolean {
  const isGluedCount = /^n[a-z]+$/.test(wordsOf(name).join("")) && !NOT_GLUED_COUNT.test(name);
  return lengthName(name) !== undefined || wordAmong(name, DIMENSION_WORDS) !== undefined || isGluedCount;
}

export function isStrideName(name: string): boolean {
  return bareWordsOf(name).some((word) => STRIDE_WORD.test(word));
}

export function isRowsName(name: string): boolean {
  return ROWS_NAME.test(wordsOf(name).join("")) && name !== "row";
}

export function isColumnsName(name: string): boolean {
  return COLUMNS_NAME.test(wordsOf(name).join("")) && !/^col(umn)?$/.test(name);
}

export function isBufferName(name: string): boolean {
  if (isContextName(name) || /name$/i.test(name)) return false;
  return bareWordsOf(name).some((word) => BUFFER_WORDS.has(word) || /buf(fer)?$/.test(word));
}

/** The names that a `const char *` has when it is bytes to work on, and not a string. */
export function isDataName(name: string): boolean {
  const isOther = LABEL_IN_NAME.test(name);
  return !isOther && (isBufferName(name) || wordAmong(name, INPUT_DATA_NAMES) !== undefined);
}

/** The names that a `void *` has when it is someone's state, not bytes. */
export function isContextName(name: string): boolean {
  return wordAmong(name, CONTEXT_WORDS) !== undefined && !/buf/i.test(name);
}

/** The names of what goes into a container. */
export function isItemName(name: string): boolean {
  return ITEM_NAME.test(name);
}

/** It names several things, as `points`, `argv` and `node_list` do. */
export function isCollectionName(name: string): boolean {
  const last = bareWordsOf(name).at(-1) ?? "";
  return isPlural(last) || COLLECTION_WORD.test(last);
}

/** A pointer's name in the singular, with and without the words that only say that it is a pointer. */
function subjectsOf(pointer: string): string[] {
  const words = bareWordsOf(pointer);
  const core = words.filter((word) => !POINTER_WORD.test(word));
  const whole = words.join("");
  const glued = whole.replace(/(?<=.)(ptr|buf|buffer|data)$/, "").replace(/^argv$/, "arg");
  return [whole, glued, ...(core.length > 0 ? [core.join("")] : [])].map(singular);
}

function digitsOf(name: string): string {
  return name.replace(/\D/g, "");
}
