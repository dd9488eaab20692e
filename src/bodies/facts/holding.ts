/** Who holds a target when a function returns, and which fields own what they point to. */
import { RESULT_INDEX } from "../effects/outcomes.js";
import { Count, type Link, type State } from "../effects/state.js";
import type { Summary } from "../effects/summary.js";
import { ANY_FIELD, ELEMENT, type Target } from "../effects/targets.js";
import type { Holder } from "./facts.js";

export const present = (count: number) => count & ~Count.Absent;

/** A field is owned if some function frees what it points to. A store into such a field hands the object over. */
export class OwnedFields {
  private readonly known = new Map<string, "always" | "sometimes">();

  constructor(summaries: readonly Summary[]) {
    for (const { outcomes } of summaries) {
      const freed = new Set(
        outcomes.flatMap(({ state }) =>
          [...state.counts].flatMap(([target, count]) => (count & Count.Fewer ? target : [])),
        ),
      );
      for (const target of freed) {
        const { field } = target.details;
        if (field === undefined || field === ANY_FIELD || field === ELEMENT || this.known.get(field) === "always")
          continue;
        const ends = outcomes.filter(({ state }) => state.countOf(target.root) & Count.Fewer);
        const isAlways =
          ends.length > 0 && ends.every(({ state }) => (present(state.countOf(target)) & ~Count.Fewer) === 0);
        this.known.set(field, isAlways ? "always" : "sometimes");
      }
    }
    for (const field of this.backPointers(summaries)) this.known.delete(field);
  }

  /**
   * A destructor that climbs a tree frees what `parent` points to, but two objects cannot own each other.
   * Of two fields that link such a pair, only one that is always freed can still count as the owner.
   */
  private backPointers(summaries: readonly Summary[]): string[] {
    return summaries.flatMap(({ outcomes }) =>
      outcomes.flatMap(({ state }) => {
        const owning = [...state.links.values()].filter(({ field }) => this.known.has(field));
        const isReturned = ({ holder, held }: Link) =>
          holder !== held && owning.some((back) => back.holder === held && back.held === holder);
        return owning.flatMap((link) =>
          this.known.get(link.field) === "sometimes" && isReturned(link) ? link.field : [],
        );
      }),
    );
  }

  frees(field: string | undefined): Holder["frees"] {
    return this.known.get(field ?? "") ?? "never";
  }

  get names(): string[] {
    return [...this.known.keys()];
  }
}

export interface Anchor {
  /** An argument, the result, an output's new object, a global, or code that cannot be followed. */
  readonly root: Target;
  /** The field that points to the target itself. */
  readonly field: string;
  /** If that field is in a part of an argument: the field that leads to the part. */
  readonly through?: string | undefined;
}

/** What the target hangs from, through any new objects in between. */
export function anchorsOf(state: State, target: Target): Anchor[] {
  const links = [...state.links.values()];
  const into = (held: Target) => links.filter((link) => link.held === held && link.holder.root !== held.root);
  return into(target).flatMap((link) => {
    const roots = new Set([link.holder.root]);
    for (const root of roots) if (root.kind === "fresh") for (const { holder } of into(root)) roots.add(holder.root);
    const field = fieldOf(link, into(link.holder.root));
    const through = link.holder.kind === "parameter" ? link.holder.details.field : undefined;
    const isEnd = (root: Target) => root !== target && (root.kind !== "fresh" || root.index === RESULT_INDEX);
    return [...roots].filter(isEnd).map((root) => ({ root, field, through }));
  });
}

/** The elements of a new array are named after the field in which that array is stored. */
function fieldOf({ field, holder }: Link, aboveHolder: readonly Link[]): string {
  const [above] = aboveHolder;
  return field === ELEMENT && holder.kind === "fresh" && above && above.field !== ELEMENT ? `${above.field}[]` : field;
}
