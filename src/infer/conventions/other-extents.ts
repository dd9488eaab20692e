/** Signs that an array's extent is not the length that stands beside it. */
import { targetOf } from "../../model/types.js";
import { type Call, type Slot, withoutUnderscores } from "../call.js";
import { isWritablePointer, objectId } from "../kinds.js";
import type { ArrayKind } from "./array-kinds.js";
import { isBufferName, lengthName } from "./length-names.js";
import { bareWordsOf, isPlural, singular, vocabulary, wordAmong } from "./words.js";

/** Each element takes two numbers. */
const PAIRED = vocabulary("complex cplx interleaved stereo");
/** What these write is longer or shorter than what they read. */
const RESIZES = vocabulary("convolve convolution correlate hermite upsample resample outer pairwise");
const HALF_SPECTRUM = /(^|_)(r2c|c2r|i?rfft)(_|$)/i;
/** Their arrays of indices end with a total. */
const SPARSE = vocabulary("sparse spmatrix csr csc");
const STEPS = vocabulary("step steps iterate advance");
const ELEMENTS = vocabulary("vals values items elems elements");
const INPUTS = vocabulary("in input src source");
const OUTPUTS = vocabulary("out output dst dest");
/** Text that describes something, whose size may follow it. */
const LABELS = /(name|path|file|url|uri|title|owner|group)$/i;

export function hasOtherExtent(pointer: Slot, kind: ArrayKind, length: Slot, isNamed: boolean, call: Call): boolean {
  const measure = lengthName(length.name);
  const stem = singular(measure?.stem ?? "");
  // `num_samples` of unknown size, in `samples_buffer`.
  if (kind === "void" && measure?.unit === "count" && stem !== "" && stem !== "byte" && !isBufferName(stem))
    return true;
  if ((kind === "numbers" || kind === "rows") && hasOtherCount(pointer, length, call)) return true;
  if (isNamed) return false;
  if (stem === "" && bareWordsOf(call.name).includes("nth")) return true;
  if (kind === "void" && measure?.unit !== "size" && stem === "" && wordAmong(call.name, ELEMENTS)) return true;
  if (kind === "text" && call.isCallback && /^_*argp?$/.test(pointer.name)) return true;
  if (kind === "text" && measure?.unit === "size" && stem === "" && LABELS.test(pointer.name)) return true;
  const isOpposite = (one: ReadonlySet<string>, other: ReadonlySet<string>) =>
    one.has(stem) && wordAmong(pointer.name, other) !== undefined;
  return kind !== "numbers" && (isOpposite(INPUTS, OUTPUTS) || isOpposite(OUTPUTS, INPUTS));
}

function hasOtherCount(pointer: Slot, length: Slot, call: Call): boolean {
  const element = targetOf(pointer.type);
  const isWritable = isWritablePointer(pointer.type);
  const names = [call.name, ...pointer.type.typedefs];
  if (element?.kind === "real" && names.some((name) => wordAmong(name, PAIRED))) return true;
  if (element?.kind === "integer" && wordAmong(call.name, SPARSE)) return true;
  if (HALF_SPECTRUM.test(call.name) || (isWritable && wordAmong(call.name, RESIZES))) return true;
  // An object that steps knows the size of its state, so `n` is how often.
  const [first] = call.slots;
  const isDriven = first !== undefined && objectId(first.type) !== undefined && length.index < pointer.index;
  if (isDriven && wordAmong(call.name, STEPS) && lengthName(length.name)?.unit === "count") return true;
  // In `get(int *ptype, int *pkind, int num)`, each points to one value.
  const isOneValue = /^p[a-z_]{3,}$/.test(pointer.name) && !isPlural(pointer.name) && element?.kind === "integer";
  if (isWritable && isOneValue && bareWordsOf(call.name).at(-1) === "get") return true;
  return isDocumentedLonger(pointer, length, call.doc ?? "");
}

/** The comment has `n + 1`, `2 * n`, `2n` or `n * m` in a clause that names the array. */
function isDocumentedLonger(pointer: Slot, length: Slot, doc: string): boolean {
  const [array, n] = [pointer, length].map(({ name }) => withoutUnderscores(name).replace(/\W/g, ""));
  if (!array || !n || !doc.includes(n)) return false;
  const longer = new RegExp(
    `\\b${n}\\s*(\\+\\s*[1-9]|\\*\\s*[\\w(])|\\b[2-9]\\s*\\*?\\s*${n}\\b|\\w\\s*\\*\\s*${n}\\b`,
  );
  // An article is no mention of the array `a`, and a formula is no statement of a size.
  const mention = new RegExp(array === "a" ? "[`@\\\\]\\w* ?a\\b|\\ba\\[|^\\s*a\\b" : `\\b${array}\\b`);
  const aboutSize = /\b(elements?|entries|values|items|doubles|floats|length|size|long|room|holds?|array)\b/i;
  return doc
    .split(/[.;]\s|\n\s*\n|(?=[@\\](?:param|return))/)
    .some((clause) => longer.test(clause) && mention.test(clause) && aboutSize.test(clause));
}
