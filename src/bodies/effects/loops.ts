/** Finds a graph's loops, and how far one round can move each variable. */
import type { Block, Graph, Instruction } from "../flow/graph.js";
import type { Expr, Variable } from "../syntax/tree.js";
import { eachPart } from "../syntax/walk.js";

/** How one round changes a variable that the loop assigns. */
export type Stepping =
  /** By a constant between these, which are infinite where nothing bounds it. */
  | { readonly kind: "constant"; readonly least: number; readonly most: number }
  /** By this expression, which the loop does not change, times `scale`. */
  | { readonly kind: "stride"; readonly by: Expr; readonly scale: number };

export interface Loop {
  /** The symbol for the number of rounds so far. */
  readonly counter: string;
  readonly blocks: ReadonlySet<Block>;
  readonly steppings: ReadonlyMap<Variable, Stepping>;
  /** For each of those variables, a hidden one that keeps its range at the loop's head. */
  readonly shadows: ReadonlyMap<Variable, Variable>;
}

/** By their heads. */
export function loopsOf({ blocks }: Graph): Map<Block, Loop> {
  const predecessors = new Map<Block, Block[]>(blocks.map((block) => [block, []]));
  for (const block of blocks) for (const target of block.exit.targets) predecessors.get(target)?.push(block);
  const loops = new Map<Block, Loop>();
  for (const head of blocks) {
    const tails = predecessors.get(head)?.filter(({ order }) => order >= head.order) ?? [];
    if (tails.length === 0) continue;
    const inside = new Set([head, ...tails]);
    for (const block of inside) if (block !== head) for (const each of predecessors.get(block) ?? []) inside.add(each);
    const body = [...inside].sort((a, b) => a.order - b.order);
    const assigned = new Set(
      body.flatMap(({ instructions }) => instructions.flatMap((each) => assignedBy(each) ?? [])),
    );
    // A `goto` into the middle of a loop leaves no head at which to count its rounds.
    const steppings = [...assigned].map((variable): [Variable, Stepping] => [
      variable,
      body[0] === head ? steppingOf(variable, body, tails, assigned) : ERRATIC,
    ]);
    const shadows = new Map([...assigned].map((variable) => [variable, { ...variable }]));
    loops.set(head, { counter: `k${loops.size}`, blocks: inside, steppings: new Map(steppings), shadows });
  }
  return loops;
}

const ERRATIC = { kind: "constant", least: Number.NEGATIVE_INFINITY, most: Number.POSITIVE_INFINITY } as const;

function assignedBy(instruction: Instruction): Variable | undefined {
  if (instruction.kind === "call") return instruction.result;
  if (instruction.kind === "declare") return instruction.variable;
  return instruction.kind === "assign" && instruction.target.kind === "local" ? instruction.target.variable : undefined;
}

/** `step` and its factor, if the instruction is `variable += step` or `variable -= step`. */
function stepIn(instruction: Instruction, variable: Variable): { by: Expr; scale: number } | undefined {
  const value = instruction.kind === "assign" ? instruction.value : undefined;
  if (value?.kind !== "binary" || value.left.kind !== "local" || value.left.variable !== variable) return undefined;
  const sign = value.operator === "+" ? 1 : value.operator === "-" ? -1 : 0;
  return sign === 0 ? undefined : { by: value.right, scale: sign * (value.scale ?? 1) };
}

function steppingOf(
  variable: Variable,
  body: readonly Block[],
  tails: readonly Block[],
  assigned: ReadonlySet<Variable>,
): Stepping {
  const changes = (block: Block) => block.instructions.filter((each) => assignedBy(each) === variable);
  const steps = body.flatMap(changes).map((each) => stepIn(each, variable));
  const [first, second] = steps;
  if (steps.includes(undefined) || !first) return ERRATIC;
  const sizeOf = (instruction: Instruction) => {
    const step = stepIn(instruction, variable);
    return step?.by.kind === "number" ? step.by.value * step.scale : 1;
  };
  const total = perRound(body, tails, (block) => changes(block).reduce((all, each) => all + sizeOf(each), 0));
  if (steps.every((step) => step?.by.kind === "number")) return { kind: "constant", ...total };
  const isOnce = !second && total.least === 1 && total.most === 1;
  return isOnce && isInvariant(first.by, assigned) ? { kind: "stride", ...first } : ERRATIC;
}

/** The least and the most that the blocks on one way round the loop add up to. */
function perRound(body: readonly Block[], tails: readonly Block[], amountIn: (block: Block) => number) {
  const [head] = body;
  const before = new Map<Block | undefined, { least: number; most: number }>([[head, { least: 0, most: 0 }]]);
  const [leasts, mosts] = [[] as number[], [] as number[]];
  for (const block of body) {
    const { least, most } = before.get(block) ?? ERRATIC;
    const amount = amountIn(block);
    const after = { least: least + amount, most: most + amount };
    if (tails.includes(block)) {
      leasts.push(after.least);
      mosts.push(after.most);
    }
    for (const target of block.exit.targets.filter((each) => each !== head)) {
      const known = before.get(target) ?? after;
      if (target.order > block.order) {
        before.set(target, { least: Math.min(known.least, after.least), most: Math.max(known.most, after.most) });
        continue;
      }
      // An inner loop may repeat its own steps any number of times.
      const inner = body.filter(({ order }) => order >= target.order && order <= block.order).map(amountIn);
      if (inner.some((each) => each < 0)) leasts.push(ERRATIC.least);
      if (inner.some((each) => each > 0)) mosts.push(ERRATIC.most);
    }
  }
  return { least: Math.min(...leasts), most: Math.max(...mosts) };
}

function isInvariant(whole: Expr, assigned: ReadonlySet<Variable>): boolean {
  let isFixed = true;
  eachPart(whole, (expr) => {
    isFixed &&=
      expr.kind === "number" || expr.kind === "binary" || (expr.kind === "local" && !assigned.has(expr.variable));
  });
  return isFixed;
}
