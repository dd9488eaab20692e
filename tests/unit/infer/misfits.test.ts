import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import type { Model } from "../../../src/model/declarations.js";
import { faultsOf, oneLine } from "../config/faults.js";
import { annotateWith, readHeader } from "./header.js";
import { LIBRARY } from "./library.js";

let model: Model;
beforeAll(async () => {
  model = await readHeader(LIBRARY);
}, 120_000);

const faults = (toml: string): string[] => faultsOf(() => annotateWith(model, toml)).map(oneLine);

test.each([
  ["function.sqeeze.nogil = true", /^1:10 .*no function `sqeeze`.*did you mean `squeeze`/],
  ['function."bd_*".nogil = true', /`bd_\*` matches no function/],
  ["function.LIMIT.nogil = true", /no function `LIMIT`/],
  ['function."ns::f".nogil = true', /is for C\+\+/],
  ['module.vectors = "array"', /^1:8 `vectors` is for C\+\+/],
  ['module.instantiate = { F = "Filter<float>" }', /`instantiate` is for C\+\+/],
  ['type.Serie.name = "S"', /did you mean `Series`/],
  ['type.Size.name = "S"', /only a struct, union, enum or function pointer/],
  ["type.Series.fields.sample.shape = [1]", /^1:20 `Series` has no field `sample`.*`samples`/],
  ["type.Db.fields.x.shape = [1]", /shows no fields/],
  ['type.Series.fields.samples.shape = ["cuont"]', /not a field of `Series`.*`count`/],
  ['type.Series.fields.samples.free = "free"', /a field does not take that key/],
  ["type.Series.fields.tag.shape = [2]", /flexible array member/],
  ['type.Series.returns.as = "int"', /it is a struct or union/],
  ['type.status.free = "free"', /it is an enum/],
  ['type.Row.name = "R"', /it is a function-pointer typedef/],
  ['type.Row.params.4.as = "int"', /`Row` has no parameter `4`/],
  ['type.Db.free = "release_table"', /does not take just that pointer/],
  ['type.Db.name = "scale"', /already the name of `scale`/],
  ['function."db_*".name = "same"', /`same` is already the name/],
  ['function."db_*".params.bd.nullable = true', /none of the 4 .*did you mean `db`/],
  ['function."db_*".params.db.dir = "out"', /does not show the struct's size.*none of the 4/],
])("%s is refused", (toml, expected) => {
  expect(faults(toml)).toEqual([expect.stringMatching(expected)]);
});

test.each([
  ["squeeze", "params.destlen.nullable = true", /^2:8 `squeeze` has no parameter `destlen`.*`destLen`/],
  ["db_exec", "params.9.nullable = true", /use one of `db`, `sql`, `callback`, `4`, `errmsg`/],
  ["squeeze", 'params.dest.shape = ["bund(sourceLen)"]', /`bund` is not a parameter.*did you mean `bound`/],
  ["squeeze", 'params.dest.shape = ["$5"]', /`\$5` is not a parameter/],
  ["squeeze", 'params.dest.shape = ["result"]', /`result` .* has no value/],
  ["squeeze", 'params.dest.shape = ["destLen"]', /not an integer.*params.destLen.dir = "out"/],
  ["squeeze", 'params = { dest.shape = ["destLen"], destLen.dir = "out" }', /has not written `destLen` yet/],
  ["squeeze", 'params.source.dir = "out"', /^2:15 `dir` does not fit `source` \(const unsigned char \*\).*const/],
  ["squeeze", 'params.source.used = "1"', /not an output array/],
  ["squeeze", 'params.source.as = "list"', /lists and arrays alike/],
  ["scale", 'params.n.dir = "out"', /only write through a data pointer/],
  ["scale", "params.n.shape = [1]", /not a pointer/],
  ["scale", "params.n.nullable = true", /only a pointer can be NULL/],
  ["scale", "params.n.consumed = true", /not a data pointer/],
  ["scale", "params.n = { value = 1, default = 2 }", /cannot be combined/],
  ["scale", 'params.n.value = "n + 1"', /depends on itself/],
  ["scale", 'params.x.as = "str"', /bytes or characters/],
  ["scale", 'params.x.as = "object"', /only travel as a void \*/],
  ["scale", 'params.x = { as = "pointer", shape = [3] }', /cannot be combined with `as = "pointer"`/],
  ["scale", "params.x.drop = true", /does not return it/],
  ["scale", "params.x.scratch = true", /writable/],
  ["scale", 'params.x.scope = "call"', /not a function pointer/],
  ["scale", 'params.x.returns.as = "int"', /not a function pointer/],
  ["scale", 'params.x.kept-by = "n"', /`n` is not a data pointer/],
  ["scale", "returns.drop = true", /there is no result/],
  ["scale", 'error.when = "result"', /has no value/],
  ["scale", 'invalidates = "x"', /not a struct/],
  ["scale", "vectorize = true", /`y` is not a number/],
  ["divide", 'params = { a.value = "b", b.value = "a" }', /which depends on it/],
  ["divide", 'params.result = { dir = "out", value = 1 }', /cannot be combined/],
  ["divide", "error.errno = true", /add error.when/],
  ["gather", "params.arrays.shape = [1, 2, 3]", /at most 2 extents/],
  ["slow_sum", "params.work.scratch = true", /needs a size/],
  ["slow_sum", 'params.work = { scratch = true, shape = ["step"] }', /did you mean `steps`/],
  ["slow_sum", 'params.work.order = "F"', /with a shape/],
  ["slow_sum", 'params.work.shape = ["x"]', /`x` is not an integer/],
  ["make_table", 'params.table.free = "free"', /add dir = "out"/],
  ["make_table", 'params.table.dir = "inout"', /can only be an output/],
  ["squares", 'returns.as = "list"', /where it ends/],
  ["squares", "returns = { shape = [1], terminated = true }", /cannot be combined/],
  ["squares", 'returns.free = "release_tabel"', /did you mean `release_table`/],
  ["squares", 'returns.free = "release_table"', /does not take just that pointer/],
  ["squares", 'returns.free = "delete[]"', /is for C\+\+/],
  ["squares", "returns.default = 1", /a result does not take that key/],
  ["squares", "vectorize = true", /result is not a number/],
  ["words", 'returns.next = "text"', /use "next"/],
  ["words", "returns.terminated = true", /numbers or pointers/],
  ["fill", 'params.raw.dir = "out"', /how much to allocate/],
  ["db_step", "params.db.shape = [2]", /not numbers, text, bytes or complete structs/],
  ["db_step", "vectorize = true", /no number parameter/],
  ["db_exec", 'params.callback.user-data = "sql"', /not a void \*/],
  ["db_exec", 'params.callback.destroy = "errmsg"', /takes one void \*/],
  ["db_exec", 'params.callback.on-error = "db"', /has no value/],
  ["db_exec", 'params.callback = { scope = "call", kept-by = "db" }', /cannot be combined/],
  ["db_exec", "params.callback.params.3.consumed = true", /add as = "object"/],
  ["db_exec", "params.callback.returns.drop = true", /a callback's result does not take/],
  ["db_trace", 'params.f.destroy = "drop"', /no closure to release/],
  ["hold", "params.drop.on-error = 1", /returns nothing/],
  ["hold", 'params.make.user-data = "drop"', /no void \* of its own/],
])("%s with %s is refused", (name, line, expected) => {
  expect(faults(`[function.${name}]\n${line}`)).toEqual([expect.stringMatching(expected)]);
});

test("faults in different places are reported together", () => {
  const toml = `type.Nope.name = "N"
    [function.scale]
    params.z.nullable = true
    params.x.dir = "out"
    params.n.nullable = true
    [function.nope]`;
  expect(faults(toml).map((line) => line.split(":")[0])).toEqual(["1", "3", "4", "5", "6"]);
});

test("any mix of settings either applies or is refused at a line", () => {
  const settings = `dir="out" dir="inout" shape=["$1"] shape=["$2","$3"] shape=[] order="F" used="$2" terminated=true
    next="next" as="list" as="object" as="bytes" free="free" owner=1 consumed=true kept-by=1 nullable=true default="$2"
    value="$1" drop=true user-data=4 destroy=5 scope="once" on-error=0 scratch=true`.split(/\s+/);
  const slot = fc.constantFrom("params.1", "params.2", "params.3", "returns", "params.3.params.1", "params.1.returns");
  const line = fc.tuple(fc.constantFrom('"*"', '"db_*"', "make_table", "db_exec"), slot, fc.constantFrom(...settings));
  const lines = fc.uniqueArray(
    line.map(([name, path, setting]) => `function.${name}.${path}.${setting}`),
    { selector: (text) => text.split("=")[0], maxLength: 6 },
  );
  const isPlaced = (toml: string[]) => faults(toml.join("\n")).every((fault) => /^\d+:\d+ /.test(fault));
  fc.assert(fc.property(lines, isPlaced), { seed: 1, numRuns: 300 });
}, 60_000);
