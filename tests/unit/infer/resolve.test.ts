import { expect, test } from "vitest";
import { doxygenFilledArrays } from "../../../src/evidence/annotations/doxygen.js";
import type { Call } from "../../../src/evidence/call.js";
import { against, claim } from "../../../src/evidence/claims.js";
import { Declared } from "../../../src/evidence/declared.js";
import { rankOf } from "../../../src/evidence/sources.js";
import { blankCall } from "../../../src/infer/configured/slots.js";
import { EVERYTHING, resolve } from "../../../src/infer/resolve.js";
import { FIELD_RULES, LIFETIME_RULES, PASSING_RULES, type Rule, SIGNATURE_RULES } from "../../../src/infer/rules.js";
import { readHeader } from "./header.js";

const declared = new Declared(await readHeader("void watch(int *value, const char *label);"));
const [signature] = declared.model.functions;
if (!signature) throw new Error("the header was not read");
const blank = blankCall({ name: "watch", signature, attributes: [], isCallback: false, prefix: "" }, declared);

const always = () => true;
const outputs = ({ slots }: Call) => slots.map((slot) => claim(slot, "dir", "out", "it is written"));
const noOutputs = ({ slots }: Call) => slots.map((slot) => against(slot, "dir", "it is read"));
const directions = (rules: Rule<Call, Declared>[], guesses = true) =>
  resolve(blank, { rules, keepsSignature: false }, declared, { ...EVERYTHING, guessed: guesses }).slots.map(
    ({ notes }) => (notes.dir === null ? "ruled out" : notes.dir?.certainty),
  );

test("each table lists its strongest source first", () => {
  for (const table of [SIGNATURE_RULES, PASSING_RULES, FIELD_RULES, LIFETIME_RULES]) {
    // That rule needs the lengths that weaker sources give.
    const ranks = table.rules.flatMap(([source, , claims]) => (claims === doxygenFilledArrays ? [] : rankOf(source)));
    expect(ranks).toEqual(ranks.toSorted());
  }
});

test("a claim holds with the certainty of its source, where it makes sense", () => {
  expect(directions([["comment", always, outputs]])).toEqual(["derived", undefined]);
});

test("a claim against a key rules out what a weaker source claims", () => {
  const rules: Rule<Call, Declared>[] = [
    ["comment", always, noOutputs],
    ["name", always, outputs],
  ];
  expect(directions(rules)).toEqual(["ruled out", "ruled out"]);
});

test("without guesses, only the rules that guess are left out", () => {
  expect(directions([["name", always, outputs]], false)).toEqual([undefined, undefined]);
  expect(directions([["body", always, outputs]], false)).toEqual(["derived", undefined]);
});
