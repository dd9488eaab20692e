/** What the names of an integer and a pointer say about each other. */
import { abbreviates, bareWordsOf, isPlural, singular, vocabulary, wordAmong, wordsOf } from "./words.js";

export interface LengthName {
  /** What it measures, if it says: `text` in `text_len`, `points` in `num_points`. */
  readonly stem: string;
  /** A `count` is of things; a `size` may be of one thing among many. */
  readonly unit: "count" | "length" | "size";
}

const COUNT_PREFIXES = vocabulary("n nb nr num number");
const QUALIFIERS = vocabulary("max total of i u cb dw ul");
const NOT_COUNTS = vocabulary("names nodes notes needs nanos normals neighbors neighbours nulls account discount");
const SUFFIX = /^(.*?)(length|len|capacity|size|siz|sz|count|cnt)$/;

/** Things that get counted or measured without being the elements of the array beside them. */
const OTHER_QUANTITIES =
  vocabulary(`bit thread worker job iteration iter step round pass retry repeat repetition channel
  frame row col column line dim dimension window block chunk batch page word min tile kernel filter bin level digit
  suffix prefix pad padding actual expected`);
const ELEMENTS = vocabulary("elem element item member memb type record entry object obj");
const BUFFERS = vocabulary("buf buff buffer data bytes blob mem memory chunk payload");
const NONDESCRIPT =
  vocabulary(`ptr pointer addr array arr vec vector list value val byte in out input output src dst dest
  source result base str string text msg message`);
const CONTEXTS =
  vocabulary(`user userdata udata userp userptr ud ctx ctxt context opaque arg cookie closure baton client
  clientp clientdata handle self state priv private extra env param params app instance stream`);
const INPUTS = vocabulary("src source in input compressed");
const DIMENSIONS = vocabulary("k m p w h rows cols columns width height depth channels dim dims dimension rank");
const ROWS = /^(n|nb|num)?rows?(count)?$/;
const COLUMNS = /^(n|nb|num)?col(umn)?s?(count)?$/;

export function lengthName(name: string): LengthName | undefined {
  const words = bareWordsOf(name).filter((word, _, all) => all.length === 1 || !QUALIFIERS.has(word));
  const [first = "", ...rest] = words;
  const whole = words.join("").replace(/^max(?=.)/, "");
  if (NOT_COUNTS.has(whole)) return undefined;
  if (COUNT_PREFIXES.has(first) && !SUFFIX.test(whole)) return { stem: rest.join(""), unit: "count" };
  const [, stem, suffix] = SUFFIX.exec(whole) ?? [];
  if (stem !== undefined && suffix) return { stem: stem.replace(/^n$/, ""), unit: unitOf(suffix) };
  if (/^(len|length|size|count)$/.test(first)) return { stem: rest.join(""), unit: unitOf(first) };
  if (whole === "argc") return { stem: "arg", unit: "count" };
  const [, counted] = /^n(?:um)?(memb|elem|byte|[a-z]{2,}s)$/.exec(whole) ?? [];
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
  if (ELEMENTS.has(subject)) return unit === "count";
  const names = subjectsOf(pointer);
  const isVague = (word: string): boolean => BUFFERS.has(word) || NONDESCRIPT.has(word);
  if (isVague(subject) || names.some((name) => abbreviates(subject, name) || abbreviates(name, subject))) return true;
  // One point takes several coordinates.
  if (unit === "count") return !names.some((name) => /^(xyz?|coord(inate)?|vertex|position|pixel|rgba?)$/.test(name));
  return names.some((name) => name.length <= 2 || isVague(name));
}

export function countsBytes({ stem }: LengthName): boolean {
  return singular(stem) === "byte";
}

/** A length, or one side of something that has several: `m`, `width`, `ny`. */
export function isSizeName(name: string): boolean {
  const isGluedCount = /^n[a-z]+$/.test(wordsOf(name).join("")) && !/^(name|next|new|no|norm|neg|null)/.test(name);
  return lengthName(name) !== undefined || wordAmong(name, DIMENSIONS) !== undefined || isGluedCount;
}

export function isStrideName(name: string): boolean {
  return bareWordsOf(name).some((word) => /stride|pitch$|^(inc[a-z]?|incr|increment|ld[a-z]?|tda|step)$/.test(word));
}

export function isRowsName(name: string): boolean {
  return ROWS.test(wordsOf(name).join("")) && name !== "row";
}

export function isColumnsName(name: string): boolean {
  return COLUMNS.test(wordsOf(name).join("")) && !/^col(umn)?$/.test(name);
}

export function isBufferName(name: string): boolean {
  if (isContextName(name) || /name$/i.test(name)) return false;
  return bareWordsOf(name).some((word) => BUFFERS.has(word) || /buf(fer)?$/.test(word));
}

/** The names that a `const char *` has when it is bytes to work on, and not a string. */
export function isDataName(name: string): boolean {
  const isOther = /name|path|file|dir|url|uri/i.test(name);
  return !isOther && (isBufferName(name) || wordAmong(name, INPUTS) !== undefined);
}

/** The names that a `void *` has when it is someone's state, not bytes. */
export function isContextName(name: string): boolean {
  return wordAmong(name, CONTEXTS) !== undefined && !/buf/i.test(name);
}

/** The names of what goes into a container. */
export function isItemName(name: string): boolean {
  return /^_*(item|data|value|key|elem(ent)?)$/.test(name);
}

/** It names several things, as `points`, `argv` and `node_list` do. */
export function isCollectionName(name: string): boolean {
  const last = bareWordsOf(name).at(-1) ?? "";
  return isPlural(last) || /^(argv|array|arr|vec)$/.test(last);
}

/** A pointer's name in the singular, with and without the words that only say that it is a pointer. */
function subjectsOf(pointer: string): string[] {
  const words = bareWordsOf(pointer);
  const core = words.filter((word) => !/^(p|z|a|lp|ptr|buf|buffer|data|str|array)$/.test(word));
  const whole = words.join("");
  const glued = whole.replace(/(?<=.)(ptr|buf|buffer|data)$/, "").replace(/^argv$/, "arg");
  return [whole, glued, ...(core.length > 0 ? [core.join("")] : [])].map(singular);
}

function digitsOf(name: string): string {
  return name.replace(/\D/g, "");
}
