/** What the comments say of who frees each value that a function hands out. */
import { type CType, targetOf } from "../../model/types.js";
import { allSlots, bestKnown, type Call, RESULT, type Slot } from "../call.js";
import type { Declared } from "../declared.js";
import { isCompatible, isDataPointer, objectId } from "../kinds.js";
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
  const [, verb, first, second] = /^(.{0,80}? )(@\w+ with \w+\(\)),? and (@\w+ with \w+\(\))/.exec(statement.text) ?? [];
  return verb ? [first, second].map((clause) => ({ ...statement, text: `${verb}${clause}` })) : [statement];
}

function isAboutOwning({ text }: Statement): boolean {
  return phrases.CALLER_FREES.test(text) || phrases.NOT_CALLERS.test(text) || phrases.FRESHLY_ALLOCATED.test(text);
}

function judged({ slot, type }: Handed, own: readonly Statement[], all: readonly Statement[], declared: Declared) {
  const denials = own.filter(({ text }) => phrases.NOT_CALLERS.test(text));
  const others = own.filter((each) => !denials.includes(each));
  const duties = others.filter(({ text }) => phrases.CALLER_FREES.test(text));
  const fresh = others.find(({ text }) => !phrases.NEGATION.test(essence(text).split(phrases.FRESHLY_ALLOCATED)[0] ?? ""));
  const deallocators = [...new Set(duties.flatMap(({ text }) => deallocatorsIn(text, declared)))];
  const said = (verdict: Ownership["verdict"], statement: Statement) => ({ verdict, statement, deallocators });

  const [denial] = denials;
  const duty = duties.find(({ text }) => !phrases.ABOUT_PARTS.test(text.split(phrases.CALLER_FREES)[0] ?? "") || deallocatorsIn(text, declared).length > 0);
  if (denial) {
    const isMixed = duty || denials.some((each) => isConditional(each) || phrases.CALLER_FREES.test(each.text) || phrases.ABOUT_PARTS.test(each.text));
    return isMixed ? undefined : said("borrowed", denial);
  }
  const conditional = [...duties, ...(fresh && !duty ? [fresh] : [])].find(dependsOnCondition);
  if (conditional) return said("unclear", conditional);
  if (duty) return phrases.NEGATION.test(essence(duty.text).split(phrases.CALLER_FREES)[0] ?? "") && !duty.isFirst ? undefined : said("owned", duty);

  const context = all.filter(({ under }) => under === undefined || under === slot.index);
  if (context.some(({ text }) => phrases.NOT_SURELY_FRESH.test(text) || phrases.NOT_CALLERS.test(text))) return undefined;
  if (fresh) return said("fresh", fresh);
  if (objectId(type) === undefined) return undefined;
  const counted = slot.index === RESULT && context.find(({ text }) => phrases.ADDS_REFERENCE.test(text));
  if (counted) return said("owned", counted);
  const novel = context.find(({ text, under, isFirst }) => {
    const description = under === undefined ? slot.index === RESULT && /^returns? (.*)/i.exec(text)?.[1] : isFirst && text;
    return description && phrases.NEW_OBJECT.test(description);
  });
  return novel && !isConditional(novel) ? said("new", novel) : undefined;
}

/** "If @copy is set, the text is duplicated. The caller must then free it." */
function dependsOnCondition(statement: Statement): boolean {
  const continues = /\b(?:then|in (?:this|that) case)\b/i.test(statement.text) && statement.previous !== undefined;
  return isConditional(statement) || (continues && isConditional({ ...statement, text: statement.previous ?? "" }));
}

function deallocatorsIn(text: string, declared: Declared): string[] {
  const phrase = new RegExp(`(?=${phrases.NAMED_DEALLOCATOR.source})`, "gi");
  return [...text.matchAll(phrase)].flatMap(({ 1: name = "", index }) => {
    const isCode = /_|[a-z][A-Z]|[A-Z]{2}[a-z]/.test(name) || text.includes(`${name}(`, index);
    const isLibc = name === "free" && /\b(?:with|using|via|calling|call) free\b/.test(text);
    const isFunction = declared.functions.has(name) || phrases.DEALLOCATOR_NAME.test(name);
    return (isCode && isFunction && !/alloc$/i.test(name.replace(/dealloc$/i, ""))) || isLibc ? [name] : [];
  });
}

/** Which of the values the sentence is about, if it is about one of them at all. */
function subjectOf(statement: Statement, handed: readonly Handed[], call: Call, declared: Declared): Handed | undefined {
  const { text, under } = statement;
  const verb = phrases.NOT_CALLERS.exec(text) ?? phrases.CALLER_FREES.exec(text);
  const [lead, tail] = [text.slice(0, verb?.index), text.slice((verb?.index ?? 0) + (verb?.[0].length ?? 0))];
  // The parameter that is the subject of "must be freed", or the object of "must free".
  const marked = verb && (/^(?:\w+ ){0,3}@(\w+) (?:\w+ )?$/.exec(lead) ?? /^(?: the)? @(\w+)/.exec(/\b(?:by|to|with) ?$/.test(verb[0]) ? "" : tail) ?? /(?:free|release|destroy) @(\w+)/i.exec(verb[0]));
  const named = marked ? parameterNamed(marked[1], statement, call) : undefined;
  if (named) return handed.find(({ slot }) => slot === named);
  if (under !== undefined) return handed.find(({ slot }) => slot.index === under);

  const values = handed.length > 1 ? handed.filter(({ slot }) => !/err/i.test(slot.name)) : handed;
  const result = values.find(({ slot }) => slot.index === RESULT);
  const only = values.length === 1 ? values[0] : undefined;
  if (!verb) return /\breturns? (?:a |an |the )?(?:pointer to (?:a |an )?)?(?:new|fresh|dynamic|heap|malloc)/i.test(text) ? result : undefined;
  const object = tail.split(/\b(?:with|using|when|once|after|by|if)\b/)[0] ?? "";
  if (phrases.ABOUT_RESULT.test(`${lead} ${verb[0]} ${object}`)) return result ?? only;
  if (!only) return undefined;

  const inputs = call.slots.filter((slot) => slot !== only.slot && isDataPointer(slot.type));
  const nouns = wordsOf(phrases.ABOUT_IT.test(text) ? object : (lead.split(/\b(?:that|which|is)\b/)[0] ?? "")).slice(0, 8);
  const isInput = (noun: string) => inputs.some((input) => isCalled(noun, input));
  const isOwn = (noun: string) => isCalled(noun, { name: only.slot.name, type: only.type });
  const hasTwin = inputs.some(({ type }) => isCompatible(type, only.type) && !targetOf(type)?.isConst);
  if (phrases.ABOUT_PRODUCT.test(lead)) return only;
  if (hasTwin) return undefined;
  const freesItsType = deallocatorsIn(text, declared).some((name) => {
    const freed = declared.functions.get(name)?.params[0]?.type;
    return freed && objectId(freed) !== undefined && objectId(freed) === objectId(only.type);
  });
  if (freesItsType || nouns.some((noun) => isOwn(noun) && !isInput(noun))) return only;
  const isPronoun = phrases.ABOUT_IT.test(text) && nouns.every((noun) => /^(?:it|this|the|memory|string|data|them)$/.test(noun));
  const followsResult = statement.previous === undefined || phrases.ABOUT_RESULT.test(statement.previous) || inputs.length === 0 || deallocatorsIn(text, declared).length > 0;
  return isPronoun && followsResult && !nouns.some(isInput) ? only : undefined;
}
