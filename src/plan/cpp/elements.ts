/** Keeps an element that Python has borrowed from a vector from dangling. */
import type { Resizing } from "../../infer/annotations.js";
import type { Model } from "../../model/declarations.js";
import { targetOf } from "../../model/types.js";
import type { Frame } from "../call/frame.js";
import { otherSpans } from "../call/lifetimes.js";
import { hasSpan, isVisible } from "../call/roles.js";
import type { Step } from "../plan.js";
import type { CppScope } from "./scope.js";

/** As `frl_resizing` names them. */
const RESIZINGS: Readonly<Record<Resizing, string>> = { grows: "FRL_GROWS", "may-resize": "FRL_MAY_RESIZE" };

/** For each class that has vectors, and for its bases, the module's classes that are in them. */
export function vectorHolders({ records }: Model): Map<string, readonly string[]> {
  const byId = new Map(records.map((record) => [record.id, record]));
  const holders = new Map<string, readonly string[]>();
  const addBases = (id: string): void => {
    for (const base of byId.get(id)?.cpp?.bases ?? []) {
      holders.set(base.id, holders.get(base.id) ?? []);
      addBases(base.id);
    }
  };
  for (const { id, cpp } of records) {
    const elements = [...new Set(cpp?.vectorElements)].filter((each) => byId.get(each)?.fields);
    if (!cpp?.vectorElements) continue;
    holders.set(id, elements);
    addBases(id);
  }
  return holders;
}

/** Adds to the frame the steps that precede the call, and returns the steps that have to follow it. */
export function watchElements(frame: Frame, resizing: Resizing | undefined, scope: CppScope): Step[] {
  return frame.args.flatMap((argument) => {
    const target = targetOf(argument.type);
    const mayChange = target?.kind === "record" && !target.isConst && scope.vectorHolders.has(target.id);
    if (!mayChange || !isVisible(argument) || !hasSpan(argument)) return [];
    const before = frame.local(`${argument.name}_before`);
    const args = `&${before}, ${frame.span(argument)}, ${argument.index === 0 && resizing ? RESIZINGS[resizing] : "FRL_KEEPS_SIZE"}`;
    frame.spans.push(before);
    frame.steps.push({
      kind: "check",
      failed: `frl_watch_elements(${args}, ${otherSpans(frame, argument)}) < 0`,
      raise: frame.blame(argument),
    });
    return [{ kind: "do", code: `frl_close_moved_elements(${args});` }];
  });
}
