/** Keeps an element that Python has borrowed from a vector from dangling. */
import type { Model } from "../../model/declarations.js";
import { targetOf } from "../../model/types.js";
import type { Frame } from "../call/frame.js";
import { otherSpans } from "../call/lifetimes.js";
import { hasSpan, isVisible } from "../call/roles.js";
import type { Step } from "../plan.js";
import type { CppScope } from "./scope.js";

const RESIZES =
  /add|push|insert|emplace|append|extend|merge|remove|erase|delete|pop|clear|reset|resize|reserve|shrink|assign|swap|load|grow|^operator(<<|[+-]?=)$/i;

export function soundsLikeResizing(simpleName: string): boolean {
  return RESIZES.test(simpleName);
}

/** The module's classes that each class holds in vectors. The bases of such a class have an entry too, if only an empty one. */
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
    if (elements.length === 0) continue;
    holders.set(id, elements);
    addBases(id);
  }
  return holders;
}

/** Adds the steps for before the call, and gives those for after it. */
export function watchElements(frame: Frame, isLikely: boolean, scope: CppScope): Step[] {
  return frame.args.flatMap((argument) => {
    const target = targetOf(argument.type);
    const mayChange = target?.kind === "record" && !target.isConst && scope.vectorHolders.has(target.id);
    if (!mayChange || !isVisible(argument) || !hasSpan(argument)) return [];
    const before = frame.local(`${argument.name}_before`);
    const args = `&${before}, &${argument.variable}, ${isLikely && argument.index === 0 ? 1 : 0}`;
    frame.spans.push(before);
    frame.steps.push({
      kind: "check",
      failed: `frl_watch_elements(${args}, ${otherSpans(frame, argument)}) < 0`,
      raise: frame.blame(argument),
    });
    return [{ kind: "do", code: `frl_close_moved_elements(${args});` }];
  });
}
