/** The sentences that are about one function, each with the value that it stands under. */
import type { Call, Slot } from "../call.js";
import type { Declared } from "../declared.js";
import { type Document, documentsOf } from "./documents.js";
import { ABOUT_SEVERAL, CONDITION, FUNCTION_AS_SUBJECT, HARMLESS_CONDITION, THIS_FUNCTION } from "./phrases.js";
import { sentencesOf } from "./sentences.js";

export interface Statement {
  readonly text: string;
  /** The index of the slot whose description it is part of. Absent in the general description. */
  readonly under?: number;
  /** It starts its paragraph or section. */
  readonly isFirst: boolean;
  /** The sentence before it in its paragraph or section. */
  readonly previous?: string | undefined;
  readonly document: Document;
}

const LONGEST_QUOTE = 120;
const SUBJECTS = new RegExp(FUNCTION_AS_SUBJECT.source, "gi");
const known = new WeakMap<readonly Document[], readonly Statement[]>();

export function statementsOf(call: Call, declared: Declared): readonly Statement[] {
  const documents = documentsOf(call, declared);
  const statements = known.get(documents) ?? documents.flatMap((document) => statementsIn(document, declared));
  known.set(documents, statements);
  return statements;
}

export function describing(slot: Slot, statements: readonly Statement[]): Statement[] {
  return statements.filter(({ under }) => under === slot.index);
}

export function quoting({ text, document }: Statement): string {
  const quote = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text.replace(/\.$/, "");
  return `${document.origin} says "${quote}"`;
}

/** The sentence without the conditions that change nothing, such as "or NULL if it fails". */
export function essence(text: string): string {
  return text.replace(HARMLESS_CONDITION, "");
}

export function isConditional({ text }: Statement): boolean {
  return CONDITION.test(essence(text));
}

function statementsIn(document: Document, declared: Declared): Statement[] {
  const split = (paragraph: string): Statement[] =>
    sentencesOf(paragraph, (name) => document.names.has(name)).map((text, at, all) => ({
      text,
      isFirst: at === 0,
      previous: all[at - 1],
      document,
    }));
  const isShared = document.paragraphs.some((paragraph) => ABOUT_SEVERAL.test(paragraph));
  const own = (statements: Statement[], isOwn: boolean) => ownAmong(statements, isOwn, document.subject, declared);
  return [
    ...document.sections.flatMap(([under, { text }]) =>
      split(text)
        .map((statement) => ({ ...statement, under }))
        .filter((statement) => statement.isFirst || own([statement], true).length > 0),
    ),
    ...document.paragraphs.flatMap((paragraph) => own(split(paragraph), !isShared)),
  ];
}

/** Once a paragraph turns to another function, its sentences are about that one until it names this one again. */
function ownAmong(statements: readonly Statement[], startsOwn: boolean, name: string, declared: Declared): Statement[] {
  let isOwn = startsOwn;
  return statements.filter(({ text }) => {
    const subjects = [...text.matchAll(SUBJECTS)]
      .flatMap((found) => found.slice(1))
      .filter((word) => declared.functions.has(word) && (/[_A-Z]/.test(word) || text.includes(`${word}(`)));
    if (subjects.length > 0) isOwn = subjects.every((subject) => subject === name);
    else if (THIS_FUNCTION.test(text)) isOwn = true;
    return isOwn;
  });
}
