/** How long a comment says that an array is. */
import { type CType, isByte, isCharacter, isScalar, targetOf } from "../../model/types.js";
import { bestKnown, type Call, referenceTo, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { constantExtent, extentInBytes } from "../extents.js";
import { isBytesOrVoid, isDataPointer, isPlainElement, objectId } from "../kinds.js";
import { hasStride, isInteger } from "../names/array-kinds.js";
import { couldMeasure, isCollectionName, isNamedAfter, lengthName } from "../names/length-names.js";
import { singular, wordsOf } from "../names/words.js";
import type { Expression } from "../notes.js";
import * as phrases from "./phrases.js";
import { describing, isConditional, quoting, type Statement, statementsOf } from "./statements.js";
import { isCalled, parameterNamed, typeWords } from "./subjects.js";

interface Finding {
  readonly array: Slot;
  readonly shape: readonly Expression[];
  readonly statement: Statement;
}

export function commentedLengths(given: Call, declared: Declared): Claim[] {
  const statements = statementsOf(given, declared);
  if (statements.length === 0) return [];
  const call = bestKnown(given);
  const arrays = call.slots.filter((slot) => mayBeArray(slot, call));
  const findings = [
    ...arrays.flatMap((array) => describing(array, statements).flatMap((each) => ownExtent(array, each, call))),
    ...call.slots.flatMap((length) => measuredBy(length, arrays, statements, call)),
  ];
  return arrays.flatMap((array) => {
    const [first, ...others] = findings.filter((finding) => finding.array === array);
    const spelled = ({ shape }: Finding) => shape.map(({ text }) => text).join();
    // The side of a matrix may be described as its size. Any other two lengths are probably factors.
    const isSure = first && (first.shape.length > 1 || others.every((other) => spelled(other) === spelled(first)));
    return isSure ? [claim(array, "shape", first.shape, quoting(first.statement))] : [];
  });
}

function mayBeArray(slot: Slot, call: Call): boolean {
  const element = targetOf(slot.type);
  if (!element || !isDataPointer(slot.type) || slot.notes.as || slot.notes.value) return false;
  if (slot.notes.dir && slot.notes.dir.value !== "in" && !slot.notes.shape) return false;
  if (element.kind === "record" && !isPlainElement(element, call.lookup)) return false;
  return !hasStride(call);
}

/** What the description of the array itself says. */
function ownExtent(array: Slot, statement: Statement, call: Call): Finding[] {
  const { text } = statement;
  const element = targetOf(array.type);
  if (!element || isConditional(statement) || phrases.NO_EXACT_COUNT.test(text)) return [];
  const [, rows, columns] = phrases.MATRIX.exec(text) ?? [];
  if (rows && columns) {
    const shape = [rows, columns].flatMap((side) => extentNamed(side, statement, call) ?? []);
    const isDense = isScalar(element) && !isByte(element) && !phrases.NOT_DENSE.test(text);
    return isDense && shape.length === 2 ? [{ array, shape, statement }] : [];
  }
  return phrases.COUNTED.flatMap((phrase): Finding[] => {
    const [, count, counted = ""] = phrase.exec(text) ?? [];
    const extent = count === undefined ? undefined : extentNamed(count, statement, call);
    if (!extent || phrases.COUNT_GOES_ON.test(counted)) return [];
    const unit = counted === "" ? "elements" : unitOf(counted, array);
    const size = parameterNamed(count, statement, call);
    if (unit === "bytes" && size) return [{ array, shape: [extentInBytes(array, size, call)], statement }];
    // Text may end sooner, and C may add a NUL to it.
    const fits = unit === "elements" || (unit === "bytes" && isBytesOrVoid(element));
    return fits && !(isCharacter(element) && phrases.ROOM_FOR_NUL.test(text))
      ? [{ array, shape: [extent], statement }]
      : [];
  }).slice(0, 1);
}

function extentNamed(word: string, statement: Statement, call: Call): Expression | undefined {
  const length = parameterNamed(word, statement, call) ?? parameterNamed(word.toLowerCase(), statement, call);
  if (length) return isInteger(length) ? referenceTo(length) : undefined;
  const count = /^\d{1,9}$/.test(word) ? Number(word) : phrases.NUMBER_WORDS.indexOf(word.toLowerCase());
  return count > 1 ? constantExtent(count) : undefined;
}

/** What counting `counted` counts of the array. Undefined for "points" in a `float *`, since each may take several. */
function unitOf(counted: string, array: Slot): "elements" | "bytes" | undefined {
  const element = targetOf(array.type) as CType;
  const phrase = counted.split(phrases.COUNTED_NOUN_END)[0]?.trim() ?? "";
  const noun = singular(wordsOf(phrase).at(-1) ?? "");
  if (noun === "byte" || noun === "octet") return "bytes";
  if (element.kind === "void" || phrases.COUNTS_GROUPS.test(counted)) return undefined;
  if (phrases.ELEMENT_NOUNS.has(noun)) return isByte(element) && noun !== "element" ? undefined : "elements";
  if (element.typedefs.some((name) => phrase.includes(name)) || typeWords(element).includes(noun)) return "elements";
  if (isScalar(element) && (isByte(element) || element.kind === "real" || phrases.COMPOUND_NOUNS.has(noun)))
    return undefined;
  return isCalled(noun, array) || (element.kind === "pointer" && /^(?:string|pointer)$/.test(noun))
    ? "elements"
    : undefined;
}

/** An integer, or one that C reads and then updates. */
function isLength(slot: Slot): boolean {
  return isInteger(slot) || (slot.notes.dir?.value === "inout" && targetOf(slot.type)?.kind === "integer");
}

/** What the description of an integer says that it measures. */
function measuredBy(length: Slot, arrays: readonly Slot[], statements: readonly Statement[], call: Call): Finding[] {
  if (!isLength(length)) return [];
  return describing(length, statements).flatMap((statement) => {
    const [, measure = "", rest = ""] = (statement.isFirst && phrases.MEASURE.exec(statement.text)) || [];
    const clause = rest.split(/[;(]|, (?!in )| or /)[0] ?? "";
    if (!rest || phrases.OTHER_UNIT.test(clause) || phrases.IN_BITS_OR_CHARACTERS.test(statement.text)) return [];
    // An unsigned -1 would fail the check.
    const isUnsigned = length.type.kind === "integer" && length.type.name.startsWith("unsigned");
    if (isUnsigned && describing(length, statements).some(({ text }) => text.includes("-1"))) return [];
    const isCount = /^(?:number|count)$/i.test(measure);
    return arraysMeant(clause, isCount, length, arrays, statement, statements, call).flatMap((array): Finding[] => {
      const element = targetOf(array.type) as CType;
      const isArray = describing(array, statements).some(({ text }) => phrases.IS_ARRAY.test(text));
      // C stops at the end of a text, so a limit may be greater than its length.
      if (
        element.isConst &&
        !isArray &&
        phrases.UPPER_LIMIT.test(`${statement.text} ${wordsOf(length.name).join(" ")}`)
      )
        return [];
      if (element.kind === "record" && !isArray && !isCollectionName(array.name) && !array.isArray) return [];
      const unit = isCount
        ? (unitOf(clause, array) ?? (isArray && !isInteger(length) && !isBytesOrVoid(element) ? "elements" : undefined))
        : phrases.IN_BYTES.test(statement.text) || isBytesOrVoid(element)
          ? "bytes"
          : /^length$/i.test(measure) || phrases.IN_ELEMENTS.test(statement.text) || element.kind === "pointer"
            ? "elements"
            : undefined;
      const hasFactor =
        element.kind === "void" &&
        call.slots.some(
          (other) =>
            other !== length &&
            isInteger(other) &&
            phrases.FACTOR_NAME.test(other.name) &&
            Math.abs(other.index - length.index) === 1,
        );
      if (!unit || hasFactor || (unit === "bytes" && element.kind === "pointer")) return [];
      return [
        { array, shape: [unit === "bytes" ? extentInBytes(array, length, call) : referenceTo(length)], statement },
      ];
    });
  });
}

function arraysMeant(
  clause: string,
  isCount: boolean,
  length: Slot,
  arrays: readonly Slot[],
  statement: Statement,
  statements: readonly Statement[],
  call: Call,
): Slot[] {
  const marked = [...clause.matchAll(/@(\w+)/g)].map(([, name]) => parameterNamed(name, statement, call));
  const isPlain = isCount
    ? phrases.MEASURED_IN.test(clause) || clause.startsWith("@")
    : /^(?:the )?(?:\w+ ){0,3}@/.test(clause);
  if (marked.length > 1 && !/@\w+ and @/.test(clause)) return [];
  if (marked.length > 0) return isPlain ? arrays.filter((array) => marked.includes(array)) : [];
  const words = wordsOf(clause).slice(0, 6);
  const named = arrays.filter(({ name }) => name.length > 1 && clause.split(/\W+/).slice(0, 6).includes(name));
  const isNear = (array: Slot) => Math.abs(array.index - length.index) === 1 || isNamedAfter(length.name, array.name);
  if (named.length > 0) return named.length === 1 ? named.filter(isNear) : [];
  const isDescribed = (array: Slot) => describing(array, statements).some(({ text }) => phrases.IS_ARRAY.test(text));
  const measure = lengthName(length.name);
  const mayMeasure = ({ name }: Slot) => !measure || couldMeasure(measure, name);
  const isSaidOf = (array: Slot, word: string) =>
    array.index < length.index &&
    describing(array, statements).some(({ text, isFirst }) => isFirst && wordsOf(text).slice(0, 4).includes(word));
  const near = arrays.filter(
    (array) =>
      isNear(array) &&
      (isCount && isDescribed(array)
        ? true
        : objectId(array.type) === undefined &&
          words.some(
            (word) =>
              phrases.MEMORY_NOUNS.has(word) && ((arrays.length === 1 && mayMeasure(array)) || isSaidOf(array, word)),
          ) &&
          !words.some((word) => phrases.OTHER_MEMORY_WORD.test(word))),
  );
  return near.length === 1 ? near : near.filter((array) => !isInteger(length) && array.index > length.index);
}
