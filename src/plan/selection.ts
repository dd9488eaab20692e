/** Which declarations the module is to hold. */
import picomatch from "picomatch";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { unmatchedSelection } from "../diagnostics/planning.js";

export interface Obstacle {
  readonly reason: string;
  readonly remedy: string;
}

export interface SelectionOptions {
  readonly only: readonly string[];
  readonly exclude: readonly string[];
  /** What the linker or compiler has turned down, by key such as `function:NAME`. */
  readonly unavailable: ReadonlyMap<string, Obstacle>;
}

interface Pattern {
  readonly option: "only" | "exclude";
  readonly glob: string;
  readonly matches: (name: string) => boolean;
}

export const OUTSIDE_ONLY: Obstacle = { reason: "it matches no only pattern", remedy: "add a pattern for it" };

export class Selection {
  private readonly patterns: readonly Pattern[];
  private readonly unused: Set<Pattern>;

  constructor(private readonly options: SelectionOptions) {
    this.patterns = (["only", "exclude"] as const).flatMap((option) =>
      options[option].map((glob) => ({ option, glob, matches: glob === "" ? () => false : picomatch(glob) })),
    );
    this.unused = new Set(this.patterns);
  }

  /** Whether there are `only` patterns. */
  get isLimited(): boolean {
    return this.options.only.length > 0;
  }

  unavailable(key: string): Obstacle | undefined {
    return this.options.unavailable.get(key);
  }

  /** Why the user does not want a declaration that goes by these names. */
  unwanted(...names: readonly string[]): Obstacle | undefined {
    const matching = this.patterns.filter(({ matches }) => names.some((name) => matches(name)));
    for (const pattern of matching) this.unused.delete(pattern);
    const excluding = matching.find(({ option }) => option === "exclude");
    if (excluding)
      return { reason: `it matches the exclude pattern "${excluding.glob}"`, remedy: "narrow that pattern" };
    if (this.options.only.length === 0 || matching.length > 0) return undefined;
    return OUTSIDE_ONLY;
  }

  /** Meaningful once every declaration has been asked about. */
  get warnings(): Diagnostic[] {
    return [...this.unused].map(({ option, glob }) => unmatchedSelection(option, glob));
  }
}
