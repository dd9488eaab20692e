/** Which declarations the module is to hold. */

import picomatch from "picomatch";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { unmatchedSelection } from "../diagnostics/planning.js";
import type { FunctionNotes } from "../infer/annotations.js";
import type { EnumDeclaration, RecordDeclaration } from "../model/declarations.js";
import { cNameOf } from "../model/names.js";

/** Why a declaration is left out, and what the user can do about that. */
export interface Obstacle {
  readonly reason: string;
  readonly remedy: string;
}

export interface SelectionOptions {
  readonly only: readonly string[];
  readonly exclude: readonly string[];
  /** What the linker or compiler has turned down, by key such as `function:NAME`. */
  readonly unavailable: ReadonlyMap<string, Obstacle>;
  /** The functions that `strict` leaves out, by name. They can still serve as destructors. */
  readonly distrusted?: ReadonlyMap<string, Obstacle> | undefined;
}

interface Pattern {
  readonly option: "only" | "exclude";
  readonly glob: string;
  readonly matches: (name: string) => boolean;
}

export const OUTSIDE_ONLY: Obstacle = { reason: "it matches no only pattern", remedy: "add a pattern for it" };

export function whyConfiguredOut(notes: FunctionNotes | undefined): Obstacle | undefined {
  return notes?.skip?.value ? { reason: "the configuration skips it", remedy: "remove `skip = true`" } : undefined;
}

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

  distrusted(name: string): Obstacle | undefined {
    return this.options.distrusted?.get(name);
  }

  /** Why the user does not want a struct, union or enum. An `only` pattern may also select an enum by a member. */
  unwantedType(type: RecordDeclaration | EnumDeclaration): Obstacle | undefined {
    const others =
      type.kind === "record" ? type.pointerTypedefs : this.isLimited ? type.members.map(({ name }) => name) : [];
    return this.unwanted(cNameOf(type), ...type.typedefs, ...(type.tag === undefined ? [] : [type.tag]), ...others);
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

  /** One for each pattern that has matched nothing. Read it only after every declaration has been through `unwanted`. */
  get warnings(): Diagnostic[] {
    return [...this.unused].map(({ option, glob }) => unmatchedSelection(option, glob));
  }
}
