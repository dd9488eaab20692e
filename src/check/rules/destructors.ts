/** Checks a type's destructor against what its other functions leave in an instance. */

import type { Graph } from "../../bodies/flow/graph.js";
import type { Definition } from "../../bodies/syntax/tree.js";
import { eachExpression, typeOf } from "../../bodies/syntax/walk.js";
import { NONZERO } from "../api/range.js";
import { type Finding, findingAt } from "../findings.js";
import { explore } from "../paths/explore.js";
import type { FunctionAnalysis, Knowledge } from "../paths/function-analysis.js";
import type { State } from "../paths/state.js";
import { nameOf } from "../paths/uses.js";
import type { Event, Value } from "../paths/values.js";
import type { Program } from "../program/program.js";
import { OLD_VALUE } from "../read/macros.js";

const HELD = {
  object: { noun: "a reference", verb: "releases", remedy: "release it with Py_XDECREF or Py_CLEAR" },
  memory: { noun: "memory", verb: "frees", remedy: "free it before the instance" },
  buffer: { noun: "a buffer", verb: "releases", remedy: "call PyBuffer_Release on it" },
};

export class Destructors {
  /** By the record of their instances. Undefined where types with different destructors share one. */
  private readonly byRecord = new Map<string, Definition | undefined>();
  private readonly probes = new Map<string, Finding | undefined>();

  constructor(
    private readonly program: Program,
    private readonly graphOf: (definition: Definition) => Graph | undefined,
  ) {
    for (const [definition, { slot }] of program.entryPoints) {
      const record = slot === "tp_dealloc" ? instanceRecord(definition) : undefined;
      if (record) this.byRecord.set(record, this.byRecord.has(record) ? undefined : definition);
    }
  }

  /** A constructor gives up on an instance, and so runs its destructor. */
  checkRelease({ knowledge, reporter }: FunctionAnalysis, state: State, instance: Value, release: Event): void {
    const facts = state.facts(instance);
    const destructor = this.byRecord.get(facts.record ?? "");
    if (!destructor || !facts.fill) return;
    const set = [...state.cells].filter(([{ pointer }]) => pointer === instance);
    const names = set
      .filter(([, value]) => facts.fill === "garbage" || state.facts(value).range.high !== 0)
      .map(([{ name }]) => name ?? "");
    const crash = this.probe(knowledge, destructor, facts.fill, new Set(names));
    if (!crash) return;
    const field = /`(.*?)`/.exec(crash.message)?.[0] ?? "a field";
    reporter.report(state, {
      rule: "half-built-dealloc",
      at: release.at,
      message: `releasing ${nameOf(facts)} runs \`${destructor.name}\`, which uses ${field} on line ${crash.line}, but that is ${facts.fill === "zero" ? "still NULL" : "not set yet"}`,
      remedy:
        facts.fill === "zero"
          ? "make the destructor accept NULL, as Py_XDECREF does"
          : "set every field right after allocating",
      about: [instance],
      cause: { key: field, most: 1 },
    });
  }

  /** `__init__` may fail, or never be called, so the destructor can count only on what `__new__` sets. */
  checkUninitialized(knowledge: Knowledge): Finding[] {
    const { program } = this;
    return [...program.types.values()].flatMap((slots) => {
      const [destructor, initializer, creator] = ["tp_dealloc", "tp_init", "tp_new"].map((slot) =>
        program.functionIn(slots.get(slot)),
      );
      const given = slots.get("tp_new");
      const isGeneric = !given || (given.kind === "function" && given.callee.name === "PyType_GenericNew");
      if (!destructor || !initializer || !(creator || isGeneric)) return [];
      if (creator && program.callsIn(creator).some((call) => !call.callee && call.written !== "tp_alloc")) return [];
      const crash = this.probe(knowledge, destructor, "zero", creator ? program.footprint(creator).writes : new Set());
      if (!crash) return [];
      const field = /`(.*?)`/.exec(crash.message)?.[0] ?? "a field";
      const message = `${field} is still NULL if \`${initializer.name}\` fails or is never called, and the destructor needs it`;
      const { file, line, column } = crash;
      const finding = findingAt(
        { file, line, column },
        destructor.name,
        "half-built-dealloc",
        message,
        "test it for NULL, or use Py_XDECREF",
      );
      const first = { ...initializer.at, message: "an instance is destroyed even if this fails" };
      return [{ ...finding, path: [first, ...finding.path] }];
    });
  }

  /** A field is given something to own, and the destructor does nothing that could release it. */
  checkForgottenFields({ ownedStores, summaries }: Knowledge): Finding[] {
    const { program } = this;
    return [...ownedStores].flatMap(([key, store]) => {
      const [record = "", field = ""] = key.split(/\.(?=\w+$)/);
      const destructor = this.byRecord.get(record);
      if (!destructor || destructor.isDamaged || program.footprint(destructor).disposes.has(field)) return [];
      const outcomes = summaries.get(destructor)?.outcomes;
      if (!outcomes || outcomes.some(({ effects: [self] }) => self?.keeper !== undefined)) return [];
      const { noun, verb, remedy } = HELD[store.resource];
      const message = `\`${field}\` holds ${noun}, and this destructor never ${verb} it`;
      const finding = findingAt(
        destructor.at,
        destructor.name,
        store.resource === "buffer" ? "buffer-not-released" : "leak",
        message,
        remedy,
      );
      const first = { ...store.at, message: `\`${store.within}\` stores this in \`${field}\`` };
      return [{ ...finding, path: [first, ...finding.path] }];
    });
  }

  /** A destructor frees its instance and, if the type is on the heap, releases the instance's reference to that. */
  checkEndings({ summaries }: Knowledge): Finding[] {
    const { program } = this;
    return [...program.types].flatMap(([key, slots]) => {
      const destructor = program.functionIn(slots.get("tp_dealloc"));
      const outcomes = destructor && summaries.get(destructor)?.outcomes;
      if (!destructor || !outcomes?.length || destructor.isDamaged) return [];
      if (outcomes.some(({ effects: [self] }) => self?.keeper !== undefined)) return [];
      const leak = (message: string, remedy: string) => [
        findingAt(destructor.at, destructor.name, "leak", message, remedy),
      ];
      const calls = program.callsIn(destructor);
      const freed = calls.some(({ written }) => /^(tp_free|PyObject_(GC_)?(Del|DEL|Free))$/.test(written));
      if (!freed && calls.length > 0 && !outcomes.some(({ effects: [self] }) => self?.escapes)) {
        return leak("this destructor never frees the instance", "end it with Py_TYPE(self)->tp_free(self)");
      }
      const isOnHeap = program.globals.get(key)?.type.kind === "array";
      const releasesType = calls.some(({ written, args: [first], callee }) => {
        if (!first || !/DECREF|DecRef/.test(written)) return callee?.declared === "nowhere";
        return (
          typeOf(first)?.target?.record === "_typeobject" ||
          (first.kind === "local" && first.variable.name !== OLD_VALUE) ||
          first.kind === "call"
        );
      });
      return isOnHeap && freed && !releasesType
        ? leak(
            "each instance of a heap type holds a reference to the type, and this destructor never releases it",
            "call Py_DECREF on the type after tp_free",
          )
        : [];
    });
  }

  /** Runs the destructor on an instance that has only those fields set. */
  private probe(
    knowledge: Knowledge,
    destructor: Definition,
    fill: "zero" | "garbage",
    set: ReadonlySet<string>,
  ): Finding | undefined {
    const names = [...this.program.footprint(destructor).mentions].filter((name) => set.has(name));
    const key = [destructor.key, fill, ...names].join(" ");
    const graph = this.graphOf(destructor);
    if (graph && !this.probes.has(key)) {
      this.probes.set(key, undefined);
      const { findings } = explore(knowledge, destructor, graph, (state, self) => {
        state.update(self, { fill, range: NONZERO });
        for (const name of names)
          state.cells.set(state.universe.member(state.universe.behind(self), name), state.fresh(name));
      });
      this.probes.set(
        key,
        findings().find(({ rule, message }) => rule === "null-deref" && /^`[^`]*->/.test(message)),
      );
    }
    return this.probes.get(key);
  }
}

/** The struct that a destructor takes, or casts its argument to. */
function instanceRecord({ parameters: [self], body }: Definition): string | undefined {
  let record = self?.type.target?.record;
  const isSelf = (expr: { kind: string }) => "variable" in expr && expr.variable === self;
  eachExpression(body, (expr) => {
    if (record !== "_object") return;
    if (expr.kind === "assign" && isSelf(expr.value)) record = typeOf(expr.target)?.target?.record ?? record;
    if (expr.kind === "field" && expr.base.kind === "element" && isSelf(expr.base.pointer)) record = expr.owner.record;
  });
  return record === "_object" ? undefined : record;
}
