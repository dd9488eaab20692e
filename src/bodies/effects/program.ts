/** All the functions that were read, with their summaries, which are worked out on demand. */
import type { Graph } from "../flow/graph.js";
import { graphOf } from "../flow/lower.js";
import type { Callee, Definition, Expr, Global } from "../syntax/tree.js";
import { eachExpression, fieldKey } from "../syntax/walk.js";
import { summarise } from "./analyse.js";
import { byConvention } from "./conventions.js";
import { effectsOf } from "./outcomes.js";
import { MOST_PARAMETERS } from "./polynomials.js";
import { type Binding, Summary, type Surroundings } from "./summary.js";
import { TooComplex } from "./values.js";

const MOST_BLOCKS = 4000;
/** How many sets of constant arguments one function is analysed for. */
const MOST_VARIANTS = 12;
const MOST_BLOCKS_WITH_VARIANTS = 120;
const MOST_ROUNDS = 6;
const MOST_DEPTH = 120;
const MOST_FUNCTIONS_IN_A_FIELD = 6;
const ALLOCATORS = /^(malloc|calloc|realloc|free|strdup)$/;

/** A summary that is being worked out, or that rests on one which is. */
interface Provisional {
  summary: Summary | undefined;
  /** The least depth of a function in progress that it has used. */
  restsOn: number;
}

export class Program implements Surroundings {
  readonly testedFields = new Set<string>();
  readonly untestedFields = new Set<string>();
  readonly fieldRecords = new Map<string, string>();
  /** The keys of the functions that are too large or too involved. */
  readonly tooComplex = new Set<string>();

  private readonly graphs = new Map<string, Graph | undefined>();
  private readonly finished = new Map<string, Summary | undefined>();
  private readonly variants = new Map<string, number>();
  private readonly stored = new Map<string, { functions: Map<string, Callee>; isOpen: boolean }>();
  /** Recursion: the depth of each function in progress, this round's results, and those of the round before. */
  private readonly inProgress = new Map<string, number>();
  private readonly thisRound = new Map<string, Provisional>();
  private readonly lastRound = new Map<string, Summary | undefined>();
  private restsOn = Number.POSITIVE_INFINITY;

  referenceCounts: ReadonlySet<string> = new Set();

  constructor(
    readonly definitions: ReadonlyMap<string, Definition>,
    globals: readonly Global[],
  ) {
    for (const { key, value } of globals) if (value) this.noteStored(key, value);
    for (const { body } of definitions.values()) {
      eachExpression(body, (expr) => {
        if (expr.kind !== "assign") return;
        const { target, value } = expr;
        this.noteStored(target.kind === "field" ? fieldKey(target) : target.kind === "global" ? target.key : "", value);
      });
    }
  }

  /** Starts again, now that it is known which fields count references. */
  countReferencesIn(fields: ReadonlySet<string>): void {
    this.referenceCounts = fields;
    if (fields.size === 0) return;
    this.finished.clear();
    this.variants.clear();
  }

  private noteStored(place: string, value: Expr): void {
    if (value.kind === "choice") for (const arm of [value.yes, value.no]) this.noteStored(place, arm);
    else if (value.kind === "list")
      for (const { field, value: item } of value.items)
        this.noteStored(field ? `${value.type.record}.${field}` : place, item);
    else if (place !== "" && value.kind !== "number") {
      const entry = this.stored.get(place) ?? { functions: new Map(), isOpen: false };
      if (value.kind === "function") entry.functions.set(value.callee.key, value.callee);
      else entry.isOpen = true;
      this.stored.set(place, entry);
    }
  }

  functionsIn(field: string): readonly Callee[] | undefined {
    const { functions, isOpen } = this.stored.get(field) ?? {};
    const callees = [...(functions?.values() ?? [])];
    if (callees.length === 0 || callees.length > MOST_FUNCTIONS_IN_A_FIELD) return undefined;
    // Whoever replaces an allocator keeps its contract. Any other function of a user's may do anything.
    return !isOpen || callees.every((callee) => this.isAllocator(callee)) ? callees : undefined;
  }

  private isAllocator(callee: Callee): boolean {
    if (ALLOCATORS.test(callee.name)) return true;
    const summary = this.summaryOf(callee);
    const allocates = summary?.outcomes.some(({ result }) => result.targets.some(({ kind }) => kind === "fresh"));
    const isPlain = this.definitions.get(callee.key)?.parameters.every(({ type }) => type.target?.kind !== "record");
    return isPlain === true && (allocates === true || (summary?.uses.some(({ freedAs }) => freedAs.size > 0) ?? false));
  }

  summaryOf({ key }: Pick<Callee, "key">, bindings: readonly Binding[] = []): Summary | undefined {
    const definition = this.definitions.get(key);
    if (!definition) return undefined;
    const variant = bindings.map((each) =>
      typeof each === "object" ? ("key" in each ? each.key : `&${each.field}`) : each,
    );
    const name = `${key}(${variant})`;
    if (this.finished.has(name)) return this.finished.get(name);
    const [depth, provisional] = [this.inProgress.get(name), this.thisRound.get(name)];
    if (depth !== undefined || provisional) {
      this.restsOn = Math.min(this.restsOn, depth ?? provisional?.restsOn ?? 0);
      if (provisional) return provisional.summary;
      // A recursive call first counts as never returning, and then does what the last round found.
      return this.lastRound.has(name) ? this.lastRound.get(name) : new Summary(definition.parameters.length);
    }
    if (bindings.length > 0 && !this.lastRound.has(name)) {
      if ((this.graphs.get(key)?.blocks.length ?? 0) > MOST_BLOCKS_WITH_VARIANTS) return undefined;
      this.variants.set(key, (this.variants.get(key) ?? 0) + 1);
      if ((this.variants.get(key) ?? 0) > MOST_VARIANTS && !bindings.some((each) => each && typeof each !== "number"))
        return undefined;
    }
    return this.inProgress.size > MOST_DEPTH ? undefined : this.settle(name, definition, bindings);
  }

  /** Only the outermost function of a cycle of calls repeats, and each repetition analyses the others once more. */
  private settle(name: string, definition: Definition, bindings: readonly Binding[]): Summary | undefined {
    const [depth, outer, before] = [this.inProgress.size, this.restsOn, this.thisRound.size];
    for (let round = 1; ; round++) {
      this.inProgress.set(name, depth);
      this.restsOn = Number.POSITIVE_INFINITY;
      const summary = byConvention(definition, this.analyse(definition, bindings));
      const { restsOn } = this;
      this.inProgress.delete(name);
      this.thisRound.set(name, { summary, restsOn });
      this.restsOn = restsOn < depth ? Math.min(outer, restsOn) : outer;
      const cycle = [...this.thisRound].slice(before);
      if (restsOn < depth) {
        for (const [, member] of cycle) member.restsOn = restsOn;
        return summary;
      }
      const isStable =
        restsOn > depth ||
        cycle.every(
          ([key, each]) => this.lastRound.has(key) && outline(this.lastRound.get(key)) === outline(each.summary),
        );
      const isDone = isStable || round === MOST_ROUNDS;
      for (const [key, member] of cycle) {
        this.thisRound.delete(key);
        if (isDone) this.lastRound.delete(key);
        if (restsOn === depth && member.summary) member.summary.isRecursive = true;
        if (!isStable && isDone && member.summary) member.summary.isUnsettled = true;
        (isDone ? this.finished : this.lastRound).set(key, member.summary);
      }
      if (isDone) return summary;
    }
  }

  private analyse(definition: Definition, bindings: readonly Binding[]): Summary | undefined {
    const { key, parameters } = definition;
    if (this.tooComplex.has(key)) return undefined;
    if (!this.graphs.has(key)) this.graphs.set(key, graphOf(definition));
    const graph = this.graphs.get(key);
    try {
      if (!graph || graph.blocks.length > MOST_BLOCKS || parameters.length > MOST_PARAMETERS) throw new TooComplex();
      return summarise(definition, graph, bindings, this);
    } catch (error) {
      if (!(error instanceof TooComplex || error instanceof RangeError)) throw error;
      this.tooComplex.add(key);
      return undefined;
    }
  }
}

/** Equal for two summaries that say the same of the arguments and the result. */
function outline(summary: Summary | undefined): string {
  const uses = summary?.uses.map((use) => [
    use.isRead,
    use.isWritten,
    use.isUntracked,
    use.isScanned,
    use.nullUse,
    use.extents.length,
  ]);
  const outcomes = summary?.outcomes.map(({ result, state }) => {
    const links = [...state.links.values()].map(
      ({ holder, held }) => `${holder.root.id} ${held.isInner} ${held.root.id}`,
    );
    return [result.targets.map(({ root }) => root.id).sort(), effectsOf(state), [...new Set(links)].sort()].join();
  });
  return JSON.stringify([uses, outcomes?.sort(), summary?.unlimitedAbove, summary?.fatal]);
}
