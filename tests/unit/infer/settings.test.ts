import { beforeAll, describe, expect, test } from "vitest";
import type { Model } from "../../../src/model/declarations.js";
import { annotateWith, readHeader } from "./header.js";
import { LIBRARY } from "./library.js";
import { fieldDecisions, functionDecisions, summarise } from "./summary.js";

let model: Model;
beforeAll(async () => {
  model = await readHeader(LIBRARY);
}, 120_000);

const decided = (name: string, toml: string) => summarise(functionDecisions(model, annotateWith(model, toml), name));
const notesOf = (name: string, toml: string) => annotateWith(model, toml).functions.get(name);

test.each([
  [
    "squeeze",
    `params.dest = { dir = "out", shape = ["bound(sourceLen)"], used = "destLen", as = "bytes" }
     params.destLen = { dir = "inout", value = "bound(sourceLen)" }
     returns.drop = true`,
    "dest.as=bytes dest.dir=out dest.shape=[bound(sourceLen)] dest.used=destLen destLen.dir=inout " +
      "destLen.value=bound(sourceLen) source.shape=[sourceLen] returns.drop",
  ],
  [
    "make_table",
    `params.table = { dir = "out", shape = ["rows", "cols"], order = "F", free = "release_table" }
     params.rows.dir = "out"
     params.3.dir = "out"`,
    "table.dir=out table.free=release_table table.order=F table.shape=[rows,cols] rows.dir=out cols.dir=out",
  ],
  ["gather", 'params.arrays.shape = ["n", "LIMIT"]', "arrays.shape=[n,LIMIT]"],
  [
    "squares",
    'returns = { shape = ["n"], free = "free", as = "list" }',
    "returns.as=list returns.free=free returns.shape=[n]",
  ],
  ["squares", "params.__n.default = 3", "__n.default=3"],
  ["pack", 'params.length.dir = "out"\nreturns.shape = ["length"]', "length.dir=out returns.shape=[length]"],
  ["words", 'returns.next = "next"', "returns.next=next"],
  [
    "slow_sum",
    'vectorize = true\nparams.work = { scratch = true, shape = ["steps"] }',
    "work.scratch work.shape=[steps]",
  ],
  ["fill", 'params.raw = { as = "object", kept-by = "series" }', "raw.as=object raw.keptBy=series"],
  [
    "db_exec",
    'params.callback = { nullable = true, scope = "call", on-error = 1, params.3.shape = ["$2"] }',
    "callback.nullable callback.onError=1 callback.scope=call callback.userData=$4>$1 callback.$3.shape=[$2]",
  ],
  ["db_trace", 'params.f = { user-data = "state", destroy = 5 }', "f.destroy=drop f.userData=state>$2"],
  [
    "db_trace",
    'params.f = { user-data = "state", params.2.as = "pointer" }',
    "f.destroy=drop f.userData=state>$3 f.$2.as=pointer",
  ],
  ["poll_all", 'params.f = { user-data = "b", params.ready.dir = "out" }', "f.userData=b>$3 f.ready.dir=out"],

  // A setting cancels the guesses that it contradicts, and no others.
  ["scale", "params.n.value = 3", "n.value=3"],
  ["scale", "params.n.default = 3", "n.default=3"],
  ["scale", 'params.x.as = "pointer"', "x.as=pointer y.shape=[n]"],
  ["scale", 'params.y.value = "NULL"', "x.shape=[n] y.value=NULL"],
  ["scale", 'params.y.dir = "out"', "x.shape=[n] y.dir=out y.shape=[n]"],
  ["scale", 'params.y = { dir = "out", shape = [] }', "x.shape=[n] y.dir=out"],
  ["scale", "infer = false", ""],
  ["db_exec", 'params.4.value = "NULL"', "callback.keptBy=db $4.value=NULL"],
  ["db_exec", 'params.callback.value = "NULL"', "callback.value=NULL"],
  ["db_exec", 'params.callback.params.1.as = "object"', "callback.keptBy=db callback.$1.as=object"],
])("%s with %s", (name, lines, expected) => {
  expect(decided(name, `[function.${name}]\n${lines}`)).toBe(expected);
});

test("a function can turn guesses back on", () => {
  expect(decided("scale", "module.infer = false\nfunction.scale.infer = true")).toBe("x.shape=[n] y.shape=[n]");
});

test("a function named in `free` consumes its argument", () => {
  const toml = 'function.make_table.params.table = { dir = "out", free = "release_table" }';
  expect(decided("release_table", toml)).toBe("table.consumed");
});

test("a setting remembers its line, and quotes it", () => {
  expect(notesOf("scale", '[function.scale]\nparams.1.shape = ["2 * n"]')?.params[0]?.shape).toMatchObject({
    source: "configuration",
    place: { line: 2, column: 10 },
    override: 'params.x.shape = ["2 * n"]',
  });
});

describe("expressions", () => {
  test("references are resolved, and the rest is text", () => {
    const toml = `[function.db_exec]\nerror = { when = "result != OK &&\\n $2[0] != 'd'", message = 'db ? "db" : sql' }`;
    const { when, message, osError } = notesOf("db_exec", toml)?.error?.value ?? {};
    expect(when?.parts).toEqual([
      { kind: "result" },
      { kind: "text", text: " != OK && " },
      { kind: "parameter", index: 1 },
      { kind: "text", text: "[0] != 'd'" },
    ]);
    expect([message?.parts.map(({ kind }) => kind), osError]).toEqual([["parameter", "text", "parameter"], undefined]);
  });

  test("`result` is the C result, even beside a parameter of that name", () => {
    const { error } = notesOf("divide", 'function.divide.error.when = "result"') ?? {};
    expect(error?.value.when.parts).toEqual([{ kind: "result" }]);
  });
});

describe("globs", () => {
  test("the more specific table wins, key by key, wherever it stands", () => {
    const toml = `function.db_step.error.when = "result < -1"
      function."db_s*" = { nogil = false, invalidates = "db" }
      function."*" = { nogil = true, error = { when = "result < 0", message = "explain(result)" } }`;
    expect(notesOf("db_step", toml)).toMatchObject({
      nogil: { value: false },
      invalidates: { value: 0 },
      error: { value: { when: { text: "result < -1" }, message: { text: "explain(result)" } } },
    });
  });

  test("of two equals the later wins", () => {
    expect(notesOf("db_step", 'function."db_*".skip = true\nfunction."*tep".skip = false')?.skip?.value).toBe(false);
  });

  test("errno replaces a glob's message", () => {
    const toml = `function."db_*".error = { when = "result", message = '"no"' }\nfunction.db_step.error.errno = true`;
    expect(notesOf("db_step", toml)?.error?.value).toMatchObject({ message: undefined, osError: "errno" });
  });

  test("what does not fit one match is left out for it", () => {
    const toml = '[function."db_*"]\nerror.when = "result != 0"\nreturns.drop = true\nparams.sql.nullable = true';
    expect(notesOf("db_reset", toml)).toEqual({ params: [{}], returns: {}, doubts: expect.anything() });
    expect(decided("db_step", toml)).toBe("returns.drop");
    expect(decided("db_exec", toml)).toContain("sql.nullable");
  });

  test("a glob's key gives way to one that it contradicts", () => {
    const toml = 'function."*".params.n.default = 1\nfunction.scale.params.n.value = 2';
    expect([decided("scale", toml), decided("bound", toml)]).toEqual(["n.value=2", "n.default=1"]);
  });
});

describe("types", () => {
  test.each(["Db", "db_s", '"struct db_s"', "DbHandle"])("[type.%s] finds the struct", (key) => {
    const notes = annotateWith(model, `[type.${key}]\nname = "Database"\nfree = "db_reset"`).records.get("struct db_s");
    expect(notes).toMatchObject({ name: { value: "Database" }, destructor: { value: { name: "db_reset" } } });
  });

  test("an enum can be renamed", () => {
    expect(annotateWith(model, 'type.status.name = "Status"').enumNames.get("enum status")?.value).toBe("Status");
  });

  test("fields refer to their siblings, and take their typedef's table", () => {
    const toml = `[type.Series]
      fields = { samples.shape = ["count"], names.terminated = true, tag.as = "bytes" }
      [type.Row]
      params.3.shape = ["$2"]`;
    const annotations = annotateWith(model, toml);
    const id = model.records.find(({ typedefs }) => typedefs.includes("Series"))?.id ?? "";
    const decisions = fieldDecisions(model, annotations, id);
    expect(summarise(decisions)).toBe("samples.shape=[count] names.terminated tag.as=bytes row.$3.shape=[$2]");
    expect(decisions[0]?.decision.value).toMatchObject([{ parts: [{ kind: "field", name: "count" }] }]);
  });

  test("a typedef's table reaches parameters and results, and a function's own table beats it", () => {
    const toml = `type.Maker.returns.as = "object"
      type.Drop.params.item = { as = "object", consumed = true }
      function.hold.params.drop.params.item.consumed = false`;
    expect(decided("hold", toml)).toBe("make.returns.as=object drop.item.as=object drop.item.consumed=false");
    expect(decided("dropper", toml)).toBe("returns.item.as=object returns.item.consumed");
  });
});

test("a table for a function that cannot be bound is only a warning", () => {
  const place = { file: "library.h" };
  const skipped = [{ name: "odd", kind: "function", place, reason: "it is odd", remedy: "wrap it" }] as const;
  const partial = { ...model, skipped, functions: model.functions.filter(({ name }) => name !== "scale") };
  expect(annotateWith(partial, "function.odd.nogil = true\nfunction.scale.nogil = true").warnings).toMatchObject([
    { severity: "warning", place: { line: 1 }, cause: expect.stringContaining("it is odd"), remedy: "wrap it" },
    { severity: "warning", place: { line: 2 }, cause: expect.stringContaining("not part of the module") },
  ]);
});
