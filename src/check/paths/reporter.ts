/** Gathers what the paths of one function find, and keeps the shortest path to each fault. */

import type { Spot } from "../../bodies/syntax/tree.js";
import type { Blame } from "../api/contract.js";
import type { Finding, Rule, Step } from "../findings.js";
import type { State, Trail } from "./state.js";
import type { Value } from "./values.js";

export interface Fault {
  readonly rule: Rule;
  readonly at: Spot;
  readonly message: string;
  readonly remedy: string;
  readonly about?: readonly (Value | undefined)[];
  /** Faults with one cause. Only the first `most` of them are shown. */
  readonly cause?: { readonly key: string; readonly most: number };
  /** It counts only if some path has `witness`ed all of these. */
  readonly needs?: readonly string[];
  /** It is one function further down that needs mending. */
  readonly blame?: Blame | undefined;
}

const MOST_TURNS = 8;
/** Of findings in one function that differ only in their lines. */
const MOST_ALIKE = 4;

export const spotKey = ({ line, column }: Spot) => `${line}:${column}`;

export class Reporter {
  private readonly faults = new Map<string, { fault: Fault; trail: Trail | undefined }>();
  private readonly witnessed = new Set<string>();

  /** `shared` is what all functions have witnessed. */
  constructor(
    private readonly within: string,
    private readonly shared: ReadonlySet<string>,
  ) {}

  report(state: State, fault: Fault): void {
    const { failure, trail } = state;
    if (state.isOver || (failure?.odds === "remote" && !failure.isNoticed)) return;
    const key = `${fault.rule} ${fault.at.line} ${fault.cause?.key ?? fault.at.column} ${fault.needs ?? ""}`;
    const earlier = this.faults.get(key);
    if (!earlier || (trail?.length ?? 0) < (earlier.trail?.length ?? 0)) this.faults.set(key, { fault, trail });
  }

  witness(fact: string): void {
    this.witnessed.add(fact);
  }

  findings(): Finding[] {
    const shown = new Map<string, number>();
    const upheld = [...this.faults.values()].filter(({ fault }) =>
      (fault.needs ?? []).every((each) => this.witnessed.has(each) || this.shared.has(each)),
    );
    return upheld
      .sort((one, other) => one.fault.at.line - other.fault.at.line)
      .flatMap(({ fault, trail }) => {
        const { rule, at, message, remedy, cause, blame } = fault;
        if (cause) {
          // A value that no path releases needs one fix, however many ways there are to lose it.
          const most = rule !== "leak" || this.witnessed.has(`spent ${cause.key}`) ? cause.most : 1;
          const count = shown.get(rule + cause.key) ?? 0;
          if (count >= most) return [];
          shown.set(rule + cause.key, count + 1);
        }
        const pattern = message.replace(/\d+/g, "");
        shown.set(pattern, (shown.get(pattern) ?? 0) + 1);
        if ((shown.get(pattern) ?? 0) > (rule === "null-deref" ? 2 : MOST_ALIKE)) return [];
        const blamed = blame?.path.at(-1);
        if (blame && blamed) {
          return [
            {
              rule,
              ...blamed,
              function: blame.within,
              message,
              remedy,
              path: [...blame.path.slice(0, -1), { ...blamed, message }],
            },
          ];
        }
        const path = [...stepsOf(trail, fault.about), { ...at, message }];
        return [{ rule, ...at, function: this.within, message, remedy, path }];
      });
  }
}

/** What happened to those values, and the last turns since the first of that. */
export function stepsOf(last: Trail | undefined, about: Fault["about"] = []): Step[] {
  const steps: { step: Trail; isTurn: boolean }[] = [];
  let [turns, hasFailure] = [0, false];
  for (let step = last; step; step = step.before) {
    const isTurn = step.about === undefined;
    const isShown = step.about === "failure" ? !hasFailure : isTurn ? turns++ < MOST_TURNS : about.includes(step.about);
    hasFailure ||= step.about === "failure";
    if (isShown) steps.push({ step, isTurn });
  }
  steps.reverse();
  const first = steps.findIndex(({ isTurn }) => !isTurn);
  const relevant = first < 0 ? steps.slice(-3) : steps.slice(first);
  return relevant.slice(-3 * MOST_TURNS).map(({ step }) => ({ ...step.at, message: step.text() }));
}
