/** What the comments say of who frees each value that a function hands out. */
import { type CType, targetOf } from "../../model/types.js";
import { allSlots, bestKnown, type Call, RESULT, type Slot } from "../call.js";
import type { Declared } from "../declared.js";
import { isCompatible, isDataPointer, objectId } from "../kinds.js";
import { constructorVerb } from "../names/verbs.js";
import { wordsOf } from "../names/words.js";
import { suppliedPointer } from "../views.js";
import * as phrases from "./phrases.js";
import { essence, isConditional, type Statement, statementsOf } from "./statements.js";
import { isCalled, parameterNamed } from "./subjects.js";

export interface Ownership {
  readonly slot: Slot;
  readonly type: CType;
  /** `fresh` is only said to be newly allocated, and `new` only to be new. `unclear` depends on a condition. */
  readonly verdict: "owned" | "fresh" | "new" | "borrowed" | "unclear";
  readonly statement: Statement;
  /** The functions that the comments say to free it with. */
  readonly deallocators: readonly string[];
}

interface Handed {
  readonly slot: Slot;
  readonly type: CType;
}

export function ownershipIn(given: Call, declared: Declared): Ownership[] {
  const statements = statementsOf(given, declared);
  if (statements.length === 0) return [];
  const call = bestKnown(given);
  const handed = allSlots(call).flatMap((slot) => {
    const type = suppliedPointer(slot);
    return type ? [{ slot, type }] : [];
  });
  const relevant = handed.length === 0 ? [] : statements.flatMap(clausesOf).filter(isAboutOwning);
  const subjects = new Map(relevant.map((each) => [each, subjectOf(each, handed, call, declared)]));
  return handed.flatMap((value) => {
    const own = relevant.filter((each) => subjects.get(each) === value);
    const found = judged(value, own, statements, declared);
    return found ? [{ ...value, ...found }] : [];
  });
}

/** "Free @a with f() and @b with g()" says two things. */
function clausesOf(statement: Statement): Statement[] {
  const [, verb, first, second] = phrases.TWO_DUTIES.exec(statement.text) ?? [];
  return verb ? [first, second].map((clause) => ({ ...statement, text: `${verb}${clause}` })) : [statement];
}

function isAboutOwning({ text }: Statement): boolean {
  return phrases.CALLER_FREES.test(text) || phrases.NOT_CALLERS.test(text) || phrases.FRESHLY_ALLOCATED.test(text);
}

function judged(value: Handed, own: readonly Statement[], all: readonly Statement[], declared: Declared) {
  const denials = own.filter(({ text }) => phrases.NOT_CALLERS.test(text) && !phrases.OWNED_BUT_TO_CLOSE.test(text));
  const affirming = (phrase: RegExp) =>
    own.filter((each) => !denials.includes(each) && phrase.test(each.text) && !isNegated(each, phrase));
  const duties = affirming(phrases.CALLER_FREES);
  const [[denial], [fresh]] = [denials, affirming(phrases.FRESHLY_ALLOCATED)];
  const deallocators = [...new Set(duties.flatMap(({ text }) => deallocatorsIn(text, declared)))];
  const said = (verdict: Ownership["verdict"], statement: Statement) => ({ verdict, statement, deallocators });
  const duty = duties.find(
    ({ text }) =>
      !phrases.ABOUT_PARTS.test(before(phrases.CALLER_FREES, text)) || deallocatorsIn(text, declared).length > 0,
  );

  if (denial) return duty || denials.some(isPartial) ? undefined : said("borrowed", denial);
  const conditional = [...duties, ...(fresh && !duty ? [fresh] : [])].find(dependsOnCondition);
  if (conditional) return said("unclear", conditional);
  if (duty) return said("owned", duty);

  const context = all.filter(({ under }) => under === undefined || under === value.slot.index);
  if (context.some(({ text }) => phrases.NOT_SURELY_FRESH.test(text) || phrases.NOT_CALLERS.test(text)))
    return undefined;
  // Counted text has a header before it, so no general deallocator frees it.
  if (objectId(value.type) === undefined)
    return fresh && !phrases.IS_COUNTED.test(fresh.text) ? said("fresh", fresh) : undefined;
  if (fresh) return said("fresh", fresh);
  const counted = value.slot.index === RESULT && context.find(({ text }) => phrases.ADDS_REFERENCE.test(text));
  if (counted) return said("owned", counted);
  const novel = context.find((each) => describesAsNew(each, value.slot));
  return novel && !isConditional(novel) ? said("new", novel) : undefined;
}

function before(phrase: RegExp, text: string): string {
  return text.slice(0, phrase.exec(text)?.index);
}

function isNegated({ text }: Statement, phrase: RegExp): boolean {
  return phrases.NEGATION.test(before(phrase, essence(text)).split(phrases.CLAUSE_BREAK).at(-1) ?? "");
}

/** A denial that holds only sometimes or only for a part, or that comes with a duty. */
function isPartial(denial: Statement): boolean {
  const rest = denial.text.replace(phrases.NOT_CALLERS, "");
  return isConditional(denial) || phrases.CALLER_FREES.test(rest) || phrases.ABOUT_PARTS.test(rest);
}

function describesAsNew({ text, under, isFirst }: Statement, slot: Slot): boolean {
  const description =
    under === undefined ? slot.index === RESULT && /^returns? (.*)/i.exec(text)?.[1] : isFirst && text;
  return phrases.NEW_OBJECT.test(description || "");
}

/** "If @copy is set, the text is duplicated. The caller must then free it." */
function dependsOnCondition(statement: Statement): boolean {
  const continues = phrases.IN_THAT_CASE.test(statement.text) && statement.previous !== undefined;
  return isConditional(statement) || (continues && isConditional({ ...statement, text: statement.previous ?? "" }));
}

/** Whether the sentence says to use a function that takes exactly this type of object. */
export function namesDestructorOf(type: CType, text: string, declared: Declared): boolean {
  return deallocatorsIn(text, declared).some((name) => {
    const freed = declared.functions.get(name)?.params[0]?.type;
    return freed && objectId(freed) !== undefined && objectId(freed) === objectId(type);
  });
}

function deallocatorsIn(text: string, declared: Declared): string[] {
  const phrase = new RegExp(`(?=${phrases.NAMED_DEALLOCATOR.source})`, "gi");
  return [...text.matchAll(phrase)].flatMap(({ 1: name = "" }) => {
    const isCode = /_|[a-z][A-Z]|[A-Z]{2}[a-z]/.test(name) || new RegExp(`\\b${name}\\(`).test(text);
    if (name === "free") return phrases.WITH_LIBC_FREE.test(text) ? [name] : [];
    const isFunction = declared.functions.has(name) || phrases.DEALLOCATOR_NAME.test(name);
    return isCode && isFunction && !/alloc$/i.test(name.replace(/dealloc$/i, "")) ? [name] : [];
  });
}

/** Which of the values the sentence is about, if it is about one of them at all. */
function subjectOf(
  statement: Statement,
  handed: readonly Handed[],
  call: Call,
  declared: Declared,
): Handed | undefined {
  const { text, under } = statement;
  const verb = phrases.NOT_CALLERS.exec(text) ?? phrases.CALLER_FREES.exec(text);
  const [lead, tail] = [text.slice(0, verb?.index), text.slice((verb?.index ?? 0) + (verb?.[0].length ?? 0))];
  // The parameter that is the subject of "must be freed", or the object of "must free".
  const marked =
    verb &&
    (/^(?:\w+ ){0,3}@(\w+) (?:\w+ )?$/.exec(lead) ??
      /^(?: the)? @(\w+)/.exec(/\b(?:by|to|with) ?$/.test(verb[0]) ? "" : tail) ??
      /(?:free|release|destroy) @(\w+)/i.exec(verb[0]));
  const named = marked ? parameterNamed(marked[1], statement, call) : undefined;
  if (named) return handed.find(({ slot }) => slot === named);
  if (under !== undefined) return handed.find(({ slot }) => slot.index === under);

  const values = handed.length > 1 ? handed.filter(({ slot }) => !/err/i.test(slot.name)) : handed;
  const result = values.find(({ slot }) => slot.index === RESULT);
  const only = values.length === 1 ? values[0] : undefined;
  if (!verb) return phrases.RETURNS_FRESH.test(text) ? result : undefined;
  const object = tail.split(phrases.OBJECT_END)[0] ?? "";
  if (phrases.ABOUT_RESULT.test(`${lead} ${verb[0]} ${object}`)) return result ?? only;
  if (!only) return undefined;

  const inputs = call.slots.filter((slot) => slot !== only.slot && isDataPointer(slot.type));
  const nouns = wordsOf(phrases.ABOUT_IT.test(text) ? object : (lead.split(/\b(?:that|which|is)\b/)[0] ?? "")).slice(
    0,
    8,
  );
  const isInput = (noun: string) => inputs.some((input) => isCalled(noun, input));
  const isOwn = (noun: string) => isCalled(noun, { name: only.slot.name, type: only.type });
  const hasTwin = inputs.some(({ type }) => isCompatible(type, only.type) && !targetOf(type)?.isConst);
  if (phrases.ABOUT_PRODUCT.test(lead)) return only;
  const continuesResult = phrases.ABOUT_IT.test(text) && phrases.STARTS_WITH_RESULT.test(statement.previous ?? "");
  if (continuesResult && !nouns.some(isInput)) return only;
  if (hasTwin && !constructorVerb(call.name, true)) return undefined;
  if (namesDestructorOf(only.type, text, declared) || nouns.some((noun) => isOwn(noun) && !isInput(noun))) return only;
  const isPronoun = phrases.ABOUT_IT.test(text) && nouns.every((noun) => phrases.VAGUE_WORD.test(noun));
  const followsResult =
    statement.previous === undefined ||
    phrases.ABOUT_RESULT.test(statement.previous) ||
    inputs.length === 0 ||
    deallocatorsIn(text, declared).length > 0;
  return isPronoun && followsResult && !nouns.some(isInput) ? only : undefined;
}
