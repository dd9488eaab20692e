/** Follows every path through one function. */

import type { Graph, Instruction } from "../../bodies/flow/graph.js";
import type { Definition } from "../../bodies/syntax/tree.js";
import type { Contract } from "../api/contract.js";
import { isObjectPointer } from "../api/objects.js";
import { ANY, NONZERO } from "../api/range.js";
import type { Finding } from "../findings.js";
import { METH, nullableParameter, takesTuple } from "../program/entry-points.js";
import { runCall } from "./calls.js";
import { branch } from "./conditions.js";
import { evaluate } from "./evaluate.js";
import type { FunctionAnalysis, Knowledge } from "./function-analysis.js";
import { forget, letGo } from "./ownership.js";
import { Reporter } from "./reporter.js";
import { leave, unwind } from "./returns.js";
import { State } from "./state.js";
import { assign, exposeLocal, hide } from "./stores.js";
import { Summarizer } from "./summary.js";
import { Traversal } from "./traversal.js";
import { type Facts, Universe, type Value } from "./values.js";

export interface Explored {
  /** To be asked once every function has been explored, since some wait for evidence from others. */
  readonly findings: () => Finding[];
  readonly summary: Contract | undefined;
  /** Some paths were dropped that held or owed something that no other did. */
  readonly isPartial: boolean;
}

/** `prepare` makes the first argument a half-built instance. */
export function explore(
  knowledge: Knowledge,
  definition: Definition,
  graph: Graph,
  prepare?: (state: State, self: Value) => void,
): Explored {
  const entryPoint = knowledge.program.entryPoints.get(definition);
  const reporter = new Reporter(definition.name, knowledge.witnessed);
  const context: FunctionAnalysis = {
    knowledge,
    definition,
    entryPoint,
    graph,
    reporter,
    parameters: [],
    isProbe: prepare !== undefined,
    block: undefined,
  };
  const summarizer = new Summarizer(context);
  const start = startingState(context);
  if (context.parameters[0]) prepare?.(start, context.parameters[0]);

  const traversal: Traversal = new Traversal(context, (block, arrived) => {
    let states = arrived;
    for (const instruction of block.instructions)
      states = states.flatMap((state) => (state.isOver ? [] : run(context, state, instruction)));
    const { exit } = block;
    for (const state of states) {
      if (state.isOver) continue;
      if (exit.kind === "return") leave(context, state, exit.value, exit.at, summarizer);
      else if (exit.kind === "throw") unwind(context, state, exit.at);
      else if (exit.kind === "branch")
        for (const [side, taken] of branch(context, state, exit.test, exit.at).entries())
          traversal.send(taken, exit.targets[side]);
      else
        for (const [index, target] of exit.targets.entries())
          traversal.send(index === exit.targets.length - 1 ? state : state.fork(), target);
    }
  });
  const { isPartial, coversAllArguments } = traversal.run(start);
  const summary = summarizer.contract();
  return { findings: () => reporter.findings(), summary: coversAllArguments ? summary : undefined, isPartial };
}

function startingState(context: FunctionAnalysis): State {
  const { definition, entryPoint, parameters } = context;
  const state = new State(new Universe());
  state.exception = entryPoint ? "clear" : "inherited";
  const nullable = entryPoint && nullableParameter(entryPoint);
  for (const [index, variable] of definition.parameters.entries()) {
    const resource = isObjectPointer(variable.type) ? "object" : undefined;
    const common: Partial<Facts> = { name: variable.name, resource };
    let facts: Partial<Facts> = {
      ...common,
      source: entryPoint ? "unknown" : "parameter",
      range: entryPoint && index === 0 && entryPoint.returns === "other" ? NONZERO : ANY,
    };
    // A destructor's instance is its to dispose of.
    if (entryPoint && resource && entryPoint.returns !== "other") {
      const isSure =
        index === 0
          ? entryPoint.slot !== "ml_meth"
          : index === 1 && entryPoint.flags !== undefined
            ? !(entryPoint.flags & METH.NOARGS)
            : false;
      const single =
        index === 1 && entryPoint.flags
          ? entryPoint.flags & METH.O
            ? "METH_O"
            : entryPoint.flags & METH.NOARGS
              ? "METH_NOARGS"
              : undefined
          : undefined;
      facts = {
        ...common,
        source: "borrowed",
        range: isSure ? NONZERO : ANY,
        type: single ?? (index === 1 && takesTuple(entryPoint) ? "tuple" : undefined),
        origin: { at: definition.at, what: "the caller" },
      };
      if (nullable?.[0] === index) facts = { ...facts, range: ANY, nullable: { at: definition.at, what: nullable[1] } };
    }
    if (entryPoint && isObjectPointer(variable.type.target))
      facts = { ...facts, holdsItems: true, origin: { at: definition.at, what: "the caller" } };
    const value = state.fresh(variable, facts);
    parameters.push(value);
    if (variable.isHidden) letGo(state, value);
    else state.cells.set(state.universe.local(variable), value);
  }
  return state;
}

function run(context: FunctionAnalysis, state: State, instruction: Instruction): State[] {
  const { universe } = state;
  switch (instruction.kind) {
    case "call":
      return runCall(context, state, instruction.call, instruction.result);
    case "assign":
      assign(context, state, instruction.target, evaluate(context, state, instruction.value), instruction.at);
      break;
    case "declare": {
      const { variable, at } = instruction;
      const isFollowed = isObjectPointer(variable.type) && !context.definition.isDamaged;
      const value = state.fresh(variable, isFollowed ? { source: "garbage" } : {});
      assign(context, state, { kind: "local", variable }, value, at);
      if (isFollowed) state.note(at, () => `\`${variable.name}\` is declared without a value`, value);
      break;
    }
    case "escape":
      for (const value of instruction.values.map((each) => evaluate(context, state, each))) {
        if (value.address?.variable?.type.kind === "pointer") exposeLocal(value);
        hide(state, value);
      }
      break;
    case "forget":
      state.doubtException();
      for (const variable of instruction.variables) forget(state, universe.local(variable));
      break;
    case "note":
      state.note(instruction.at, () => instruction.text);
  }
  return [state];
}
