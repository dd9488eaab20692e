/** How long a comment says that an array is, and how it ends. */
import { type CType, isByte, isCharacter, isScalar, targetOf } from "../../model/types.js";
import { bestKnown, type Call, isOutput, referenceTo, type Slot } from "../call.js";
import { against, type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { constantExtent, extentInBytes } from "../extents.js";
import { isBytesOrVoid, isDataPointer, isPlainElement, objectId } from "../kinds.js";
import { hasStride, isInteger } from "../names/array-kinds.js";
import { isCollectionName, isNamedAfter, lengthName } from "../names/length-names.js";
import { isPlural, singular, wordsOf } from "../names/words.js";
import type { Expression } from "../notes.js";
import * as phrases from "./phrases.js";
import { describing, isConditional, quoting, type Statement, statementsOf } from "./statements.js";
import { captured, isCalled, parameterNamed, typeWords } from "./subjects.js";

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
  if (!element || isConditional(statement) || /\b(?:at most|up to|or more|or fewer|per|each)\b/i.test(text)) return [];
  const [, rows, columns] = phrases.MATRIX.exec(text) ?? [];
  if (rows && columns) {
    const shape = [rows, columns].flatMap((side) => extentNamed(side, statement, call) ?? []);
    const isDense = isScalar(element) && !isByte(element) && !phrases.NOT_DENSE.test(text);
    return isDense && shape.length === 2 ? [{ array, shape, statement }] : [];
  }
  return phrases.COUNTED.flatMap((phrase): Finding[] => {
    const [, count, counted = ""] = phrase.exec(text) ?? [];
    const extent = count === undefined ? undefined : extentNamed(count, statement, call);
    if (!extent || /^(?:x|by|times|plus|or|to|and|bits?|-)\b|^-/.test(counted)) return [];
    const unit = counted === "" ? "elements" : unitOf(counted, array);
    const size = parameterNamed(count, statement, call);
    if (unit === "bytes" && size) return [{ array, shape: [extentInBytes(array, size, call)], statement }];
    // Text may end sooner, and C may add a NUL to it.
    const fits = unit === "elements" || (unit === "bytes" && isBytesOrVoid(element));
    return fits && !(isCharacter(element) && /\b(?:plus|nul|terminat)/i.test(text)) ? [{ array, shape: [extent], statement }] : [];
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
  const phrase = counted.split(/ (?:in|of|to|at|from|for|that|which|with|pointed|returned)\b|[,.;(]/)[0]?.trim() ?? "";
  const noun = singular(wordsOf(phrase).at(-1) ?? "");
  if (noun === "byte" || noun === "octet") return "bytes";
  if (element.kind === "void" || /\b(?:pairs?|triples?|rows?|columns?)\b/i.test(counted)) return undefined;
  if (phrases.ELEMENT_NOUNS.has(noun)) return isByte(element) && noun !== "element" ? undefined : "elements";
  if (element.typedefs.some((name) => phrase.includes(name)) || typeWords(element).includes(noun)) return "elements";
  if (isScalar(element) && (isByte(element) || element.kind === "real" || phrases.COMPOUND_NOUNS.has(noun))) return undefined;
  return isCalled(noun, array) || (element.kind === "pointer" && /^(?:string|pointer)$/.test(noun)) ? "elements" : undefined;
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
    if (!rest || phrases.OTHER_UNIT.test(clause) || /\bin (?:bits|char)/i.test(statement.text)) return [];
    const isCount = /^(?:number|count)$/i.test(measure);
    return arraysMeant(clause, isCount, length, arrays, statement, statements, call).flatMap((array): Finding[] => {
      const element = targetOf(array.type) as CType;
      const isArray = describing(array, statements).some(({ text }) => phrases.IS_ARRAY.test(text));
      // C stops at the end of a text, so a limit may be greater than its length.
      if (element.isConst && !isArray && phrases.UPPER_LIMIT.test(`${statement.text} ${wordsOf(length.name).join(" ")}`)) return [];
      if (element.kind === "record" && !isArray && !isCollectionName(array.name) && !array.isArray) return [];
      const unit = isCount
        ? (unitOf(clause, array) ?? (isArray && !isInteger(length) && !isBytesOrVoid(element) ? "elements" : undefined))
        : phrases.IN_BYTES.test(statement.text) || isBytesOrVoid(element)
          ? "bytes"
          : /^length$/i.test(measure) || /\bin elements\b/.test(statement.text) || element.kind === "pointer"
            ? "elements"
            : undefined;
      const hasFactor = element.kind === "void" && call.slots.some((other) => other !== length && isInteger(other) && /size|memb|count|^n/i.test(other.name) && Math.abs(other.index - length.index) === 1);
      if (!unit || hasFactor || (unit === "bytes" && element.kind === "pointer")) return [];
      return [{ array, shape: [unit === "bytes" ? extentInBytes(array, length, call) : referenceTo(length)], statement }];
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
  const isPlain = isCount ? phrases.MEASURED_IN.test(clause) || clause.startsWith("@") : /^(?:the )?(?:\w+ ){0,3}@/.test(clause);
  if (marked.length > 1 && !/@\w+ and @/.test(clause)) return [];
  if (marked.length > 0) return isPlain ? arrays.filter((array) => marked.includes(array)) : [];
  const words = wordsOf(clause).slice(0, 6);
  const named = arrays.filter(({ name }) => name.length > 1 && clause.split(/\W+/).slice(0, 6).includes(name));
  const isNear = (array: Slot) => Math.abs(array.index - length.index) === 1 || isNamedAfter(length.name, array.name);
  if (named.length > 0) return named.length === 1 ? named.filter(isNear) : [];
  const isDescribed = (array: Slot) => describing(array, statements).some(({ text }) => phrases.IS_ARRAY.test(text));
  const near = arrays.filter(
    (array) =>
      isNear(array) &&
      (isCount && isDescribed(array)
        ? true
        : objectId(array.type) === undefined && arrays.length === 1 && words.some((word) => phrases.MEMORY_NOUNS.has(word)) && !words.some((word) => /^(?:new|returned|result|allocate)$/.test(word))),
  );
  return near.length === 1 ? near : near.filter((array) => !isInteger(length) && array.index > length.index);
}

/** Arrays that end at a zero, and arrays of structs of which only that much is said. */
export function commentedEndings(given: Call, declared: Declared): Claim[] {
  const [statements, call] = [statementsOf(given, declared), bestKnown(given)];
  return [...call.slots, call.returns].flatMap((slot) => {
    const own = describing(slot, statements);
    const pointer = isOutput(slot) && !slot.notes.shape ? targetOf(slot.type) : slot.type;
    const element = pointer && targetOf(pointer);
    if (!element || slot.notes.shape || isBytesOrVoid(element) || isCharacter(element)) return [];
    if (element.kind === "record") {
      const many = slot.role === "parameter" && !isOutput(slot) && own.find(({ text }) => phrases.SURELY_ARRAY.test(text));
      const isContainer = typeWords(element).some((word) => /^(?:arr(?:ay)?|vec(?:tor)?|list|buf(?:fer)?)$/.test(word));
      return many && !isContainer && isPlainElement(element, call.lookup) ? [claim(slot, "holdsMany", true, quoting(many))] : [];
    }
    const ending = own.find(({ text }) => isZeroTerminated(text, element));
    const hasLength = slot.role === "parameter" && call.slots.some((other) => isInteger(other) && Math.abs(other.index - slot.index) === 1 && lengthName(other.name));
    const mayBeOutput = element.kind === "pointer" && slot.role === "parameter" && !isOutput(slot) && own.some(({ text }) => phrases.IS_OUTPUT.test(text));
    return ending && !hasLength && !mayBeOutput && !isConditional(ending) ? [claim(slot, "terminated", true, quoting(ending))] : [];
  });
}

/** In "an array of NULL-terminated strings", it is the strings that end so. */
function isZeroTerminated(text: string, element: CType): boolean {
  const found = phrases.ZERO_TERMINATED.exec(text);
  if (!found || /\b(?:not|n't|may|optionally|possibly) (?:\w+ ){0,2}$/i.test(text.slice(0, found.index))) return false;
  if (element.kind !== "pointer") return true;
  const next = text.slice(found.index + found[0].length);
  return /^,? (?:\w+ ){0,2}(?:array|list|vector)\b/i.test(next) || (/^NULL|NULL$/.test(found[0]) && /^(?:[,.;)]|$| pointer| entry| element)/.test(next));
}

/** The output that says how long the result is. */
export function commentedResultLength(given: Call, declared: Declared): Claim[] {
  const [statements, call] = [statementsOf(given, declared), bestKnown(given)];
  const element = targetOf(call.returns.type);
  const counts = call.slots.filter((slot) => isOutput(slot) && !slot.notes.shape && targetOf(slot.type)?.kind === "integer");
  const handsOutMore = call.slots.some((slot) => isOutput(slot) && targetOf(targetOf(slot.type) ?? slot.type) && !/err/i.test(slot.name));
  if (!element || element.kind === "record" || element.kind === "function" || handsOutMore) return [];
  const found = counts.flatMap((count) => {
    const statement = describing(count, statements).find(({ text, isFirst }) => {
      const isOnlyLength = counts.length === 1 && /\blength\b/i.test(text) && !/@/.test(text) && lengthName(count.name)?.stem === "";
      return isFirst && (phrases.MEASURES_RESULT.test(text) || isOnlyLength);
    });
    const counted = statement && captured(/\bnumber of (\w+)/i, statement.text);
    const inBytes = statement && phrases.IN_BYTES.test(statement.text);
    const fits = isBytesOrVoid(element) ? !counted || inBytes : !inBytes && !phrases.COMPOUND_NOUNS.has(singular(counted ?? "")) && (!counted || isPlural(counted));
    return statement && fits && !phrases.OTHER_UNIT.test(statement.text) ? [{ count, reason: quoting(statement) }] : [];
  });
  const [only, second] = found;
  if (!only || second) return [];
  const unguessed = call.returns.notes.as?.certainty === "guessed" ? [against(call.returns, "as", only.reason)] : [];
  return [...unguessed, claim(call.returns, "shape", [referenceTo(only.count)], only.reason)];
}
