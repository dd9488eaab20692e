import { expect, test } from "vitest";
import { tokenise } from "../../../src/config/tokens.js";

function tokens(source: string) {
  const result = tokenise(source);
  if (!Array.isArray(result)) throw new Error(result.because);
  return result;
}

test.each([
  ["bound(n) + $2", ["bound", "n", "$2"]],
  ["m->rows * s . cols", ["m", "s"]],
  ['f("n; {x} // \\" y", L\'n\', u8"z")', ["f"]],
  ["1e+5f + 0x1Fu + .5 + n", ["n"]],
  ["sizeof(struct node)", ["sizeof", "struct"]],
  ["offsetof(Frame, word) + f(a, b)", ["offsetof", "Frame", "f", "a", "b"]],
  ["a <= b ? größe : c != d", ["a", "b", "größe", "c", "d"]],
])("%s refers to %j", (source, names) => {
  expect(tokens(source).flatMap(({ kind, text }) => (kind === "text" ? [] : text))).toEqual(names);
});

test("white space is folded, except inside a literal", () => {
  const text = tokens(' a +\n\t f("x  y") ').map((token) => token.text);
  expect(text.join("")).toBe('a + f("x  y")');
});

test.each([
  [" \n", /empty/],
  ["f(a", /`\)` is missing/],
  ["a)", /closes nothing/],
  ["(a]", /closes nothing/],
  ["a; b", /`;`/],
  ["(T){1}", /`\{`/],
  ["(T)<%1%>", /`<%`/],
  ["#if", /`#`/],
  ["a // b", /comment/],
  ["a /* b */", /comment/],
  ['"abc', /quote/],
  ['"a\nb"', /quote/],
  ["a \\\n b", /`\\`/],
  ["$n", /no number/],
  ["result = 0", /assigns/],
  ["rows, cols", /comma/],
  ["a − 1", /`−`/],
])("%j is refused", (source, because) => {
  expect(tokenise(source)).toMatchObject({ because: expect.stringMatching(because) });
});
