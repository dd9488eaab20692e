/** `bodies/` on C that has nothing to do with Python, without hooks. */
import { deserialize, serialize } from "node:v8";
import { describe, expect, it } from "vitest";
import type { Block, Graph, Instruction } from "../../../src/bodies/flow/graph.js";
import type { FlowHooks } from "../../../src/bodies/flow/hooks.js";
import { graphOf } from "../../../src/bodies/flow/lower.js";
import { readSource } from "../../../src/bodies/read/declarations.js";
import type { SourceUnit } from "../../../src/bodies/syntax/tree.js";
import { eachExpression, sourceText } from "../../../src/bodies/syntax/walk.js";
import { Clang } from "../../../src/clang/unit.js";
import { folderWith, named, names, toolchain } from "../read/support.js";

function read(text: string): SourceUnit {
  const clang = new Clang(toolchain.libclang.library);
  try {
    return readSource(clang, { file: folderWith({ "lib.c": text })("lib.c"), language: "c", args: [] });
  } finally {
    clang.close();
  }
}

function graph(unit: SourceUnit, name: string, hooks?: FlowHooks): Graph {
  return graphOf(named(unit.functions, name), hooks) ?? expect.fail(`${name} has no graph`);
}

function effect(instruction: Instruction): string[] {
  if (instruction.kind === "assign") return [`${sourceText(instruction.target)} = ${sourceText(instruction.value)}`];
  if (instruction.kind !== "call") return [];
  return [`${instruction.call.written}(${instruction.call.args.map((arg) => sourceText(arg)).join(", ")})`];
}

/** Every path through a graph without loops, as text. */
function paths({ blocks }: Graph): string[] {
  const from = ({ instructions, exit }: Block, before: string[]): string[] => {
    const steps = [...before, ...instructions.flatMap(effect)];
    if (exit.kind === "return")
      return [[...steps, `return ${exit.value ? sourceText(exit.value) : ""}`.trim()].join("; ")];
    if (exit.kind !== "branch") return exit.targets.flatMap((target) => from(target, steps));
    const test = sourceText(exit.test);
    return [...from(exit.targets[0], [...steps, `if ${test}`]), ...from(exit.targets[1], [...steps, `unless ${test}`])];
  };
  return blocks.slice(0, 1).flatMap((entry) => from(entry, []));
}

const library = read(`
  void *allocate(unsigned long size);
  void release(void *memory);
  struct node { struct node *next; int value; };
  static int live;

  int node_new(struct node **out, int value) {
    struct node *node = (struct node *)allocate(16);
    if (!node) return -1;
    node->value = value;
    *out = node;
    return 0;
  }

  void list_free(struct node *node) {
    while (node) { struct node *next = node->next; release(node); node = next; live--; }
  }

  static int sign(int code) {
    switch (code) { case 0: return 1; case 1: return 2; case 2: return 3; }
    return 0;
  }
`);

describe("trees", () => {
  it("has the functions and globals that the file defines", () => {
    expect(library.errors).toEqual([]);
    expect(names(library.functions)).toEqual(["node_new", "list_free", "sign"]);
    expect(names(library.globals)).toEqual(["live"]);
    const [out] = named(library.functions, "node_new").parameters;
    expect(out?.type.target?.target).toMatchObject({ kind: "record", record: "node" });
  });

  it("ties each use to its variable, also once sent to another process", () => {
    const { body, parameters } = named((deserialize(serialize(library)) as SourceUnit).functions, "list_free");
    const released: unknown[] = [];
    eachExpression(body, (expr) => {
      if (expr.kind === "call" && expr.args[0]?.kind === "local") released.push(expr.args[0].variable);
    });
    expect(released).toHaveLength(1);
    expect(released[0]).toBe(parameters[0]);
  });

  it("keeps statements that use the names of a missing header", () => {
    const unit = read('#include "absent.h"\nvoid drop(thing *item) { thing_free(item->inner); }');
    expect(names(unit.missingHeaders)).toEqual(["absent.h"]);
    expect(paths(graph(unit, "drop"))).toEqual(["thing_free(item->inner); return"]);
  });
});

describe("graphs", () => {
  it("spells out calls, tests and stores", () => {
    expect(paths(graph(library, "node_new"))).toEqual([
      "allocate(16); node = allocate(...); if node; node->value = value; *out = node; return 0",
      "allocate(16); node = allocate(...); unless node; return -1",
    ]);
  });

  it("has an edge back for a loop", () => {
    const { blocks } = graph(library, "list_free");
    expect(blocks.filter(({ order, exit }) => exit.targets.some((target) => target.order <= order))).toHaveLength(1);
  });

  it("keeps the path around a switch, unless a hook rules it out", () => {
    const around = "unless code == 0; unless code == 1; unless code == 2; return 0";
    expect(paths(graph(library, "sign"))).toContain(around);
    expect(paths(graph(library, "sign", { isExhaustive: () => true }))).not.toContain(around);
  });
});
