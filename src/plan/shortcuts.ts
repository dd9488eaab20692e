/** Macros that stand for a struct's member, as `st_mtime` does for `st_mtim.tv_sec`, become attributes of its class. */
import type { ValueNotes } from "../infer/annotations.js";
import { printBriefly } from "../mappings/hint.js";
import { whyUnmappable } from "../mappings/registry.js";
import type { Field, RecordDeclaration } from "../model/declarations.js";
import { pythonName } from "../surface/python-names.js";
import { planField } from "./fields.js";
import { bound } from "./outcomes.js";
import type { FieldPlan } from "./plan.js";
import type { Planner } from "./planner.js";
import type { Outcome } from "./report.js";

interface Member {
  readonly field: Field;
  readonly notes: ValueNotes;
}

/** Undefined if there is no such member, or if it can be used only along with the struct around it. */
function memberAt(record: RecordDeclaration, [name, ...rest]: readonly string[], planner: Planner): Member | undefined {
  const field = record.fields?.find((each) => each.name === name);
  if (!field || field.bitWidth !== undefined || whyUnmappable(field.type, planner.lookup)) return undefined;
  if (rest.length > 0) {
    const isNested = field.type.kind === "record" && !field.type.isConst;
    return isNested ? memberAt(planner.lookup.record(field.type.id), rest, planner) : undefined;
  }
  const notes = planner.annotations.records.get(record.id)?.fields;
  const hasShapes = [...(notes?.values() ?? [])].some(({ shape, next }) => shape || next);
  // A shortcut knows its own offset alone, so it cannot find the sibling that limits its text.
  const { limit: _, ...own } = notes?.get(field.name) ?? {};
  return hasShapes ? undefined : { field, notes: own };
}

export function planShortcuts(
  record: RecordDeclaration,
  className: string,
  fields: readonly FieldPlan[],
  planner: Planner,
): { plan: FieldPlan; outcome: Outcome }[] {
  return planner.memberMacros.flatMap((macro) => {
    const { memberPath = [] } = macro;
    const [name, key] = [pythonName(macro.name), `field:${record.id}.${macro.name}`];
    const isPossible =
      fields.some(({ cName }) => cName === memberPath[0]) && fields.every((each) => each.name !== name);
    const member = isPossible && !planner.selection.unavailable(key) && memberAt(record, memberPath, planner);
    if (!member) return [];
    planner.currentKey = key;
    const site = { key, name, label: `${className}.${name}`, notes: member.notes, siblings: [], isMeasure: false };
    const plan = planField({ ...member.field, name: memberPath.join(".") }, site, planner);
    return [{ plan, outcome: bound(macro, `${site.label}: ${printBriefly(plan.hint)}`) }];
  });
}
