import type { Holding } from "../../model/cpp.js";
import type { Model, RecordDeclaration } from "../../model/declarations.js";
import { targetOf } from "../../model/types.js";
import type { Frame } from "../call/frame.js";
import { hasSpan, isVisible } from "../call/roles.js";
import { typeOf } from "../classes.js";
import type { Step } from "../plan.js";
import type { HoldingsPlan } from "./plan.js";
import type { CppScope } from "./scope.js";

/** The classes whose objects may have holdings, through a base or a derived class too, each with its own. */
export function objectHolders({ records }: Model): Map<string, readonly Holding[]> {
  const byId = new Map(records.map((record) => [record.id, record]));
  const withBases = (id: string): string[] => [
    id,
    ...(byId.get(id)?.cpp?.bases ?? []).flatMap((base) => withBases(base.id)),
  ];
  const own = (id: string) => byId.get(id)?.cpp?.holdings?.filter((each) => byId.get(each.id)?.fields) ?? [];
  const families = records.map(({ id }) => withBases(id)).filter((family) => family.some((id) => own(id).length > 0));
  return new Map(families.flat().map((id) => [id, own(id)]));
}

export function planHoldings(record: RecordDeclaration, scope: CppScope): HoldingsPlan | undefined {
  const key = `holdings:${record.id}`;
  const holdings = scope.objectHolders.get(record.id) ?? [];
  if (holdings.length === 0 || scope.selection.unavailable(key)) return undefined;
  const fields = holdings.map(({ id, ...way }) => ({
    ...way,
    typeRef: scope.typeRef(typeOf(scope.lookup.record(id))),
  }));
  return { key, fields };
}

/** For a call that may remove objects from its first argument: adds the step before it, and returns the step after. */
export function watchHoldings(frame: Frame, scope: CppScope): Step[] {
  const [holder] = frame.args;
  const target = holder && targetOf(holder.type);
  const mayChange = target?.kind === "record" && !target.isConst && scope.objectHolders.has(target.id);
  if (!holder || !mayChange || !isVisible(holder) || !hasSpan(holder)) return [];
  const held = frame.local(`${holder.name}_held`);
  frame.spans.push(held);
  frame.steps.push({ kind: "check", failed: `frl_list_held(&${held}, ${frame.span(holder)}) < 0` });
  return [{ kind: "do", code: `frl_close_removed(&${held}, ${frame.span(holder)});` }];
}
