import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { annotate } from "../../../src/infer/annotate.js";
import type { Annotations } from "../../../src/infer/annotations.js";
import type { Model } from "../../../src/model/declarations.js";
import { annotateWith, readHeader } from "./header.js";
import { functionDecisions, summarise } from "./summary.js";

/** A prototype, and everything that is decided about it. */
export type Row = readonly [prototype: string, expected: string];

export interface Library {
  model: Model;
  annotations: Annotations;
}

/** Reads the rows as one header and tests each, and then that every override undoes its decision. */
export function ruleTable(prelude: string, rows: readonly Row[]): Library {
  const library = {} as Library;
  beforeAll(async () => {
    library.model = await readHeader([prelude, ...rows.map(([prototype]) => `${prototype};`)].join("\n"));
    library.annotations = annotate(library.model, undefined);
  }, 120_000);

  test.each(rows)("%s: %s", (prototype, expected) => {
    expect(summarise(functionDecisions(library.model, library.annotations, nameIn(prototype)))).toBe(expected);
  });

  const allDecisions = () =>
    library.model.functions.flatMap(({ name }) =>
      functionDecisions(library.model, library.annotations, name).map((noted) => ({ name, ...noted })),
    );
  const survivors = (chosen: ReturnType<typeof allDecisions>): string[] => {
    const lines = new Set(chosen.map(({ name, decision }) => `function.${name}.${decision.override}`));
    const annotations = annotateWith(library.model, [...lines].join("\n"));
    return chosen
      .filter(({ name, text }) => functionDecisions(library.model, annotations, name).some((now) => now.text === text))
      .map(({ name, text }) => `${name}: ${text}`);
  };

  test("each override is accepted and undoes its decision", () => {
    expect(allDecisions().flatMap((noted) => survivors([noted]))).toEqual([]);
  }, 60_000);

  test("so is any set of overrides", () => {
    const property = fc.property(fc.subarray(allDecisions()), (chosen) => survivors(chosen).length === 0);
    fc.assert(property, { seed: 1, numRuns: 15 });
  }, 60_000);

  test("infer = false leaves exactly what the header states", () => {
    const annotations = annotateWith(library.model, "module.infer = false");
    const left = library.model.functions.flatMap(({ name }) => functionDecisions(library.model, annotations, name));
    expect(summarise(left)).toBe(summarise(allDecisions().filter(({ decision }) => decision.certainty !== "guessed")));
  });
  return library;
}

function nameIn(prototype: string): string {
  return /(\w+)\(/.exec(prototype)?.[1] ?? prototype;
}
