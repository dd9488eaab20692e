/** Tables of declarations with comments, and of what the sources other than names decide about each. */
import { beforeAll, expect, test } from "vitest";
import { annotate } from "../../../src/infer/annotate.js";
import type { Annotations } from "../../../src/infer/annotations.js";
import type { Model } from "../../../src/model/declarations.js";
import { readHeader } from "./header.js";
import { functionDecisions, summarise } from "./summary.js";

/** In the prototype, `f` stands for a name that says nothing. */
export type Row = readonly [comment: string, prototype: string, expected: string];

export const PRELUDE = `#include <stddef.h>
typedef struct Doc Doc;
typedef struct Page Page;
typedef struct { float x, y; } Corner;
Doc *doc_new(void);
void doc_free(Doc *doc);
Page *page_new(void);
void page_free(Page *page);
void lib_free(void *block);
void lib_free_strings(char **strings);
char *other_title(Doc *doc);
`;

export function unguessed(model: Model, annotations: Annotations, name: string): string {
  const decisions = functionDecisions(model, annotations, name);
  return summarise(decisions.filter(({ decision }) => decision.certainty !== "guessed"));
}

export function commentTable(rows: readonly Row[], prelude = PRELUDE): void {
  const cases = rows.map(([comment, prototype, expected], index) => {
    const named = (text: string) => text.replace(/\bf(?=[(_])/g, `lib_f${index}`);
    const name = /(\w+)\(/.exec(named(prototype))?.[1] ?? "";
    return {
      comment,
      prototype,
      expected,
      name,
      text: `${named(comment && `/** ${comment} */\n`)}${named(prototype)};\n`,
    };
  });
  let model: Model;
  let annotations: Annotations;
  beforeAll(async () => {
    model = await readHeader([prelude, ...cases.map(({ text }) => text)].join("\n"));
    annotations = annotate(model, undefined);
  }, 120_000);
  test.each(cases)("$comment $prototype", ({ name, expected }) => {
    expect(unguessed(model, annotations, name)).toBe(expected);
  });
}
