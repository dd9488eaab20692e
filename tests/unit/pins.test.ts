/** A live object's `pins` changes only in `frl_pin` and `frl_unpin`, so that those two decide how threads share it. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";

const ROOT = join(import.meta.dirname, "../..");
const MEMBER = String.raw`(?:->|\.)pins\b`;
/** An assignment, an increment on either side, or taking the address. */
const CHANGE = new RegExp(
  String.raw`${MEMBER}\)*\s*(?:\+\+|--|(?:[-+*/%&|^]|<<|>>)?=(?!=))|(?:\+\+|--|(?<!&)&)(?=[\w(])(?:[\w.*[\]()]|->| \*)*${MEMBER}`,
);

function changesIn(folder: string, extension: RegExp): string[] {
  return readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" })
    .filter((name) => extension.test(name))
    .flatMap((name) =>
      readFileSync(join(ROOT, folder, name), "utf8")
        .split("\n")
        .filter((line) => CHANGE.test(line))
        .map((line) => `${name.replaceAll("\\", "/")}: ${line.trim()}`),
    );
}

it("changes pins only in frl_pin and frl_unpin, and resets it in a dead object", () => {
  expect(changesIn("runtime", /\.(c|h|hpp)$/).sort()).toEqual([
    "api/instances.h: ((frl_object_head *)object)->pins++;",
    "api/instances.h: ((frl_object_head *)object)->pins--;",
    "lifetime/object.c: object->pins = 0;",
  ]);
});

it("tells a change from a read", () => {
  const changes = ["a->pins = 0", "a.pins += n", "(a->pins)--", "++a->b->pins", "&((frl_object *)a)->pins"];
  const reads = ["a->pins == 0", "a->pins >= 1", "b && a->pins", "flags & OPEN || a->pins"];
  expect([...changes, ...reads].filter((code) => CHANGE.test(code))).toEqual(changes);
});
