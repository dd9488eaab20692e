/** Orders a graph's blocks and finds the names that each may still read, so that an analysis can forget the others. */
import type { Expr, Variable } from "../syntax/tree.js";
import { eachPart } from "../syntax/walk.js";
import type { Block, Graph } from "./graph.js";

export function finishGraph(entry: Block, isFailure?: (returned: Expr | undefined) => boolean): Graph {
  const blocks = reversePostorder(entry);
  for (const [order, block] of blocks.entries()) {
    block.order = order;
    for (const target of block.exit.targets) target.predecessors++;
  }
  const bits = new Map<Variable | string, bigint>();
  const effects = blocks.map((block) => ({ block, ...readsAndWrites(block, bits) })).reverse();
  for (let isChanging = true; isChanging; ) {
    isChanging = false;
    for (const { block, reads, writes } of effects) {
      const { exit } = block;
      let after = 0n;
      for (const target of exit.targets) after |= target.live;
      const live = reads | (writes === 0n ? after : after & ~writes);
      const maySucceed =
        exit.kind === "return" ? !isFailure?.(exit.value) : exit.targets.some((each) => each.maySucceed);
      isChanging ||= live !== block.live || maySucceed !== block.maySucceed;
      Object.assign(block, { live, maySucceed });
    }
  }
  return { blocks, bits };
}

function reversePostorder(entry: Block): Block[] {
  const finished: Block[] = [];
  const seen = new Set([entry]);
  const stack = [{ block: entry, pending: [...entry.exit.targets] }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    // Taking the last target first puts a loop's body before what follows the loop.
    const next = top.pending.pop();
    if (!next) finished.push(...stack.splice(-1).map(({ block }) => block));
    else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ block: next, pending: [...next.exit.targets] });
    }
  }
  return finished.reverse();
}

function readsAndWrites({ instructions, exit }: Block, bits: Map<Variable | string, bigint>) {
  let [reads, writes] = [0n, 0n];
  const bit = (name: Variable | string) => {
    const known = bits.get(name) ?? 1n << BigInt(bits.size);
    bits.set(name, known);
    return known;
  };
  const readName = (name: Variable | string | undefined) => {
    if (name !== undefined && (bit(name) & writes) === 0n) reads |= bit(name);
  };
  const read = (whole: Expr | undefined) => whole && eachPart(whole, (expr) => readName(nameOf(expr)));
  for (const instruction of instructions) {
    if (instruction.kind === "assign") {
      read(instruction.value);
      if (instruction.target.kind === "local") writes |= bit(instruction.target.variable);
      else read(instruction.target);
    } else if (instruction.kind === "call") {
      read(instruction.call);
      if (instruction.result) writes |= bit(instruction.result);
    } else if (instruction.kind === "declare") writes |= bit(instruction.variable);
    else if (instruction.kind === "escape") instruction.values.forEach(read);
  }
  if (exit.kind === "branch") read(exit.test);
  if (exit.kind === "return") read(exit.value);
  return { reads, writes };
}

function nameOf(expr: Expr): Variable | string | undefined {
  if (expr.kind === "local") return expr.variable;
  if (expr.kind === "field" || expr.kind === "global") return expr.name;
  if (expr.kind === "binary") return /^[<>]=?$/.test(expr.operator) ? "<" : expr.operator.replace("!=", "==");
  if (expr.kind === "element" && expr.index.kind !== "number") return "[]";
  return expr.kind === "call" ? expr.callee?.name : undefined;
}
