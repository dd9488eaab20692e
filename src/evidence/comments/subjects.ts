/** Works out which value a noun phrase means. */
import { type CType, isTextPointer, targetOf } from "../../model/types.js";
import type { Call, Slot } from "../call.js";
import { isDataPointer, objectId } from "../kinds.js";
import { abbreviates, singular, wordsOf } from "../names/words.js";
import { BUFFER_NOUNS, FILLER_WORDS, MEANS_ANOTHER, TEXT_NOUNS } from "./phrases.js";
import type { Statement } from "./statements.js";

export function parameterNamed(name: string | undefined, { document }: Statement, call: Call): Slot | undefined {
  return call.slots[document.names.get(name?.replace("@", "") ?? "") ?? Number.NaN];
}

/** What the first group that took part in the match holds. */
export function captured(phrase: RegExp, text: string): string | undefined {
  return phrase.exec(text)?.slice(1).find(Boolean);
}

/** The words of the names of a type, and of all that it points to. */
export function typeWords(type: CType): string[] {
  const target = targetOf(type);
  return [...type.typedefs, type.kind === "record" ? type.id : ""]
    .flatMap(wordsOf)
    .concat(target ? typeWords(target) : []);
}

/** Whether `noun` is what the slot's name or type calls it, perhaps in short: "transaction" for a `Txn *`. */
export function isCalled(noun: string, { name, type }: Pick<Slot, "name" | "type">): boolean {
  const word = singular(noun.toLowerCase());
  const ownType = typeWords(type).filter((each) => !/^(?:t|s|struct|union|ptr)$/.test(each));
  return [...wordsOf(name).slice(-1), ...ownType.slice(-1), ...ownType.slice(1)].some((own) => {
    const short = singular(own);
    return (
      short === word || (short.length > 2 && abbreviates(short.replace("x", ""), word) && short.length < word.length)
    );
  });
}

/** The one pointer parameter that the phrase can mean: "@source", "the source", "the given string". */
export function parameterMeant(phrase: string | undefined, statement: Statement, call: Call): Slot | undefined {
  const written = phrase?.split(" ") ?? [];
  const words = written.filter((word) => !FILLER_WORDS.has(word.toLowerCase()));
  const noun = words.at(-1);
  // "The contents of x" is not x.
  if (!noun || words.length > 2 || words.some((word) => MEANS_ANOTHER.test(word))) return undefined;
  const named = parameterNamed(words.find((word) => word.startsWith("@")) ?? noun, statement, call);
  const pointers = call.slots.filter(({ type }) => type.kind === "pointer");
  if (named)
    return pointers.includes(named) &&
      (words.length === 1 || words[0]?.startsWith("@") || isCalled(words[0] ?? "", named))
      ? named
      : undefined;
  const called = pointers.filter((slot) => words.every((word) => isCalled(word, slot)));
  const [only, second] = called.length > 0 || words.length > 1 ? called : pointers.filter((slot) => isKind(noun, slot));
  return second ? undefined : only;
}

function isKind(noun: string, { type, callback }: Slot): boolean {
  const word = noun.toLowerCase();
  if (TEXT_NOUNS.has(word)) return isTextPointer(type);
  if (BUFFER_NOUNS.has(word)) return isDataPointer(type) && objectId(type) === undefined;
  return word === "callback" && callback !== undefined;
}
