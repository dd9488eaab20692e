/** Tells how far a bound function can be trusted: in the report, and in `help()`. */
import type { FunctionNotes } from "../infer/annotations.js";
import type { Obstacle } from "../surface/selection.js";
import type { Wrapper } from "./call/wrapper.js";
import { bound, type Subject } from "./outcomes.js";
import { functionReasons, listedInSignature, tomlFor } from "./reasons.js";
import type { Outcome, Reason } from "./report.js";

export function boundFunction(
  subject: Subject,
  signature: string,
  notes: FunctionNotes,
  unchecked: readonly Reason[],
): Outcome {
  const { name } = subject;
  const guessed = (notes.doubts ?? []).map(({ reason, setting }) => ({
    text: reason,
    toml: tomlFor("function", name, setting),
  }));
  const listed = listedInSignature(notes);
  const [lost, holding] = [true, false].map((isLost) =>
    listed.filter(({ status }) => (status === "overruled") === isLost).map(({ published }) => published),
  );
  return {
    ...bound(subject, signature, [...functionReasons(name, notes), ...unchecked], unchecked.length > 0),
    safety: unchecked.length > 0 ? "unchecked" : guessed.length > 0 ? "guessed" : "known",
    decisions: holding ?? [],
    overruled: lost ?? [],
    doubts: [...unchecked.slice(0, 1), ...guessed],
  };
}

/** The paragraph that ends the docstring of a function that is not `known`. */
export function cautionOf({ doubts = [] }: FunctionNotes, { unchecked }: Pick<Wrapper, "unchecked">): string {
  const lines = [
    ...unchecked.map(({ argument, reason }) => `Unchecked: \`${argument.name}\`: ${reason}.`),
    ...doubts.map(({ reason }) => `Guessed: ${reason}.`),
  ];
  return lines.length > 0 ? `\n\n${lines.join("\n")}` : "";
}

/** By name: the functions that `strict` leaves out. */
export function notKnown(outcomes: readonly Outcome[]): Map<string, Obstacle> {
  const entries = outcomes.flatMap(({ name, safety, doubts = [] }): [string, Obstacle][] => {
    if (safety === undefined || safety === "known") return [];
    const settings = doubts.flatMap(({ toml }) => toml ?? []).join(" and ");
    const remedy = `make sure that --read has its source${settings ? `, or if this is right, set ${settings}` : ""}`;
    return [[name, { reason: `it is ${safety}, and the module is strict: ${doubts[0]?.text}`, remedy }]];
  });
  return new Map(entries);
}
