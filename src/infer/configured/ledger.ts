/**
 * Keeps track of which settings have applied somewhere. One rule then serves names, globs and typedefs alike:
 * a setting is left out wherever it does not fit, and is an error if it fits nowhere.
 */
import { fitsNoMatch } from "../../diagnostics/config.js";
import type { Diagnostic, Place } from "../../diagnostics/diagnostic.js";

/** A setting or a table, known by the identity of its place, and what is wrong with it. */
export interface Rejection {
  readonly place: Place;
  readonly word: (place: Place) => Diagnostic;
  /** The key of the slot that it describes; empty for the declaration itself. */
  readonly path: string;
}

interface Refusal extends Rejection {
  /** An earlier fault of the same slot may be the real cause. */
  readonly isKnockOn: boolean;
}

/** The settings of one declaration. */
export class Trial {
  /** With the rank of each one's table: a higher one wins. */
  readonly tried = new Map<Place, number>();
  readonly refused = new Map<Place, Refusal>();

  /** Notes that a setting is being tried, and says whether it is still in the running. */
  admits(place: Place, rank: number): boolean {
    this.tried.set(place, rank);
    return !this.refused.has(place);
  }

  reject(rejection: Rejection, isKnockOn = false): void {
    this.refused.set(rejection.place, { ...rejection, isKnockOn });
  }

  /** Rejects one setting of each slot, from its weakest table, since the rest may fit once that is gone. */
  rejectWeakest(misfits: readonly Rejection[]): void {
    const troubled = new Set([...this.refused.values()].map(({ path }) => path));
    const rank = ({ place }: Rejection): number => this.tried.get(place) ?? 0;
    const handled = new Set<string>();
    for (const misfit of misfits.toSorted((a, b) => rank(a) - rank(b))) {
      if (handled.has(misfit.path)) continue;
      handled.add(misfit.path);
      this.reject(misfit, troubled.has(misfit.path));
    }
  }
}

export class Ledger {
  readonly warnings: Diagnostic[] = [];
  private readonly certain: Diagnostic[] = [];
  private readonly fitted = new Set<Place>();
  private readonly refusals = new Map<Place, { readonly first: Refusal; readonly count: number }>();

  report(diagnostic: Diagnostic): void {
    (diagnostic.severity === "error" ? this.certain : this.warnings).push(diagnostic);
  }

  /** Builds a declaration's notes again and again, each time without the settings that did not fit. */
  settle<T>(build: (trial: Trial) => T, misfitsOf: (built: T) => readonly Rejection[]): T {
    const trial = new Trial();
    for (;;) {
      const built = build(trial);
      const misfits = trial.tried.size > 0 ? misfitsOf(built) : [];
      if (misfits.length === 0) {
        this.record(trial);
        return built;
      }
      trial.rejectWeakest(misfits);
    }
  }

  errors(): Diagnostic[] {
    const unfitted = [...this.refusals].filter(([place]) => !this.fitted.has(place)).map(([, refusal]) => refusal);
    const causes = unfitted.filter(({ first }) => !first.isKnockOn);
    const shown = causes.length + this.certain.length > 0 ? causes : unfitted;
    const worded = shown.map(({ first, count }) => {
      const diagnostic = first.word(first.place);
      return count > 1 ? fitsNoMatch(diagnostic, count) : diagnostic;
    });
    return [...this.certain, ...worded];
  }

  private record({ tried, refused }: Trial): void {
    for (const place of tried.keys()) if (!refused.has(place)) this.fitted.add(place);
    for (const [place, refusal] of refused) {
      const { first = refusal, count = 0 } = this.refusals.get(place) ?? {};
      this.refusals.set(place, { first, count: count + 1 });
    }
  }
}
