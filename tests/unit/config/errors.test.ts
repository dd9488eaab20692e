import fc from "fast-check";
import { expect, test } from "vitest";
import { parseConfig } from "../../../src/config/load.js";
import { nearest } from "../../../src/config/nearest.js";
import { faultsOf, oneLine } from "./faults.js";

const faults = (text: string): string[] => faultsOf(() => parseConfig(text, "ferrule.toml")).map(oneLine);

test.each([
  ["[modules]", /^1:2 .*`modules`.*did you mean `module`/],
  ["[functions.f]", /did you mean `function`/],
  ['headers = ["a.h"]', /^1:1 .*move it under \[module\]/],
  ["[module]\ninclude_dirs = []", /^2:1 .*did you mean `include-dirs`/],
  ["[module]\nzzz = 1", /use one of `name`, `headers`/],
  ["[function.f]\nparam.x.dir = 'out'", /^2:1 .*did you mean `params`/],
  ["[function.f]\nparams.x = { shap = [] }", /^2:14 `function.f.params.x` has no key `shap`.*`shape`/],
  ["[function.f]\nparams.cb.params.1.nulable = true", /^2:20 .*`nullable`/],
  ["[function.f]\nshape = []", /move it under `params.NAME`/],
  ["[function.f]\nerror.wen = '1'", /did you mean `when`/],
  ["[type.T]\nfield.x.as = 'str'", /did you mean `fields`/],
  ['[module]\nheaders = "a.h"', /^2:1 .*must be a list of strings.*put it in brackets: \["a.h"\]/],
  ['[module]\nheaders = ["a.h", 3]', /^2:19 `module.headers\[1\]` must be a string, but it is 3/],
  ['[module]\ninfer = "False"', /write false, with no quotes/],
  ['[module]\nname = "my-module"', /a name that Python can import/],
  ["[module]\nname = 1979-05-27", /it is a date or time/],
  ['[module]\ncflags = "-DA=\'b"', /^2:1 .*close the quote/],
  ["[[module]]", /`module` must be a table, but it is a list/],
  ["[function.f]\nparams.x.dir = 'output'", /one of "in", "out", "inout"/],
  ["[function.f]\nreturns.as = 'byte'", /did you mean "bytes"/],
  ["[function.f]\nparams.x = 'out'", /`params.x` must be a table/],
  ["[function.f]\nreturns.free = true", /the name of a function, or false, but it is true/],
  ["[function.f]\nreturns.owner = 0", /counts from 1/],
  ["[function.f]\nparams.x.value = []", /must be a C expression/],
  ["[function.f]\nname = 'a b'", /Python identifier/],
  ["[type.T]\nname = 'class'", /Python does not reserve/],
  ["[function.f]\nerror = { when = '1', message = 'm', errno = true }", /^2:1 .*both `message` and `errno`/],
  ["[function.f]\nparams.x.shape = ['n', 'f(']", /^2:24 `f\(` is not one C expression/],
  ["[module]\nname = demo", /^2:8 this is not valid TOML.*text in quotes/],
  ["[module]\nname = 'a'\nname = 'b'", /^3:1 .*keep one/],
  ["[function.png_*]", /put the name in quotes/],
  ["[module]\nname = “a”", /typographic quotes/],
  ['[module]\nsources = ["src\\main.c"]', /double each backslash/],
  ['[module]\nname = "a', /close the quote/],
])("%j is refused", (text, expected) => {
  expect(faults(text)).toEqual([expect.stringMatching(expected)]);
});

test("every fault is reported at once, from the top", () => {
  const text = "[type.T]\nfre = 'f'\n[function.f]\nparams.x.value = ''\nnogil = 1\n[module]\nheader = []";
  expect(faults(text).map((line) => line.split(":")[0])).toEqual(["2", "4", "5", "7"]);
});

test("no text makes loading fail without a diagnostic", () => {
  const key = fc.constantFrom(..."module function type f params returns error shape value code defines 1".split(" "));
  const path = fc.array(key, { minLength: 1, maxLength: 5 }).map((keys) => keys.join("."));
  const value = fc.constantFrom("1", "'n'", "[]", "[[1]]", "[{}]", "{}", "true", "nan", "07:32:00", "{ when = [1] }");
  const line = fc.oneof(
    { arbitrary: fc.tuple(path, value).map((pair) => pair.join(" = ")), weight: 6 },
    path.map((keys) => `[${keys}]`),
    path.map((keys) => `[[${keys}]]`),
    fc.string(),
  );
  const isExplained = (lines: string[]) => faults(lines.join("\n")).every((fault) => /^\d+:\d+ .+ \| .+/s.test(fault));
  fc.assert(fc.property(fc.array(line, { maxLength: 3 }), isExplained), { seed: 1, numRuns: 1000 });
  expect(faults(`a = ${"[".repeat(50_000)}${"]".repeat(50_000)}`)).toEqual([expect.stringMatching(/too deeply/)]);
});

test.each([
  ["valeu", ["count", "value"], "value"],
  ["DESTLEN", ["dest", "destLen"], "destLen"],
  ["exec", ["sqlite3_exec_all", "sqlite3_exec"], "sqlite3_exec"],
  ["x", ["n", "y"], undefined],
  ["colour", ["width"], undefined],
])("the nearest to %s among %j is %s", (name, candidates, expected) => {
  expect(nearest(name, candidates)).toBe(expected);
});
