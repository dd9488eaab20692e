/** Signs that an array's extent is not the length that stands beside it. */

import { withoutUnderscores } from "../../model/spelling.js";
import { targetOf } from "../../model/types.js";
import type { Call, Slot } from "../call.js";
import { isWritablePointer, objectId } from "../kinds.js";
import type { ArrayKind } from "./array-kinds.js";
import { isBufferName, lengthName } from "./length-names.js";
import {
  ABOUT_SIZE,
  HALF_SPECTRUM,
  INPUT_WORDS,
  LABEL_NAME,
  OUTPUT_WORDS,
  PAIRED_ELEMENT_WORDS,
  RESIZING_VERBS,
  SPARSE_WORDS,
  STEPPING_VERBS,
  UNSIZED_ITEM_WORDS,
} from "./word-lists.js";
import { bareWordsOf, isPlural, singular, wordAmong } from "./words.js";

export function hasOtherExtent(pointer: Slot, kind: ArrayKind, length: Slot, isNamed: boolean, call: Call): boolean {
  const measure = lengthName(length.name);
  const stem = singular(measure?.stem ?? "");
  // `num_samples` of unknown size, in `samples_buffer`.
  if (kind === "void" && measure?.unit === "count" && stem !== "" && stem !== "byte" && !isBufferName(stem))
    return true;
  if ((kind === "numbers" || kind === "rows") && hasOtherCount(pointer, length, call)) return true;
  if (isNamed) return false;
  if (stem === "" && bareWordsOf(call.name).includes("nth")) return true;
  if (kind === "void" && measure?.unit !== "size" && stem === "" && wordAmong(call.name, UNSIZED_ITEM_WORDS))
    return true;
  if (kind === "text" && call.isCallback && /^_*argp?$/.test(pointer.name)) return true;
  if (kind === "text" && measure?.unit === "size" && stem === "" && LABEL_NAME.test(pointer.name)) return true;
  const isOpposite = (one: ReadonlySet<string>, other: ReadonlySet<string>) =>
    one.has(stem) && wordAmong(pointer.name, other) !== undefined;
  return kind !== "numbers" && (isOpposite(INPUT_WORDS, OUTPUT_WORDS) || isOpposite(OUTPUT_WORDS, INPUT_WORDS));
}

function hasOtherCount(pointer: Slot, length: Slot, call: Call): boolean {
  const element = targetOf(pointer.type);
  const isWritable = isWritablePointer(pointer.type);
  const names = [call.name, ...pointer.type.typedefs];
  if (element?.kind === "real" && names.some((name) => wordAmong(name, PAIRED_ELEMENT_WORDS))) return true;
  if (element?.kind === "integer" && wordAmong(call.name, SPARSE_WORDS)) return true;
  if (HALF_SPECTRUM.test(call.name) || (isWritable && wordAmong(call.name, RESIZING_VERBS))) return true;
  // An object that steps knows the size of its state, so `n` is how often.
  const [first] = call.slots;
  const isDriven = first !== undefined && objectId(first.type) !== undefined && length.index < pointer.index;
  if (isDriven && wordAmong(call.name, STEPPING_VERBS) && lengthName(length.name)?.unit === "count") return true;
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
  const aboutSize = ABOUT_SIZE;
  return doc
    .split(/[.;]\s|\n\s*\n|(?=[@\\](?:param|return))/)
    .some((clause) => longer.test(clause) && mention.test(clause) && aboutSize.test(clause));
}
