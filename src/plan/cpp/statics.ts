/** Plans static members and the variables of namespaces. */
import { printBriefly } from "../../mappings/hint.js";
import type { VariableDeclaration } from "../../model/declarations.js";
import { bound, skipped } from "../outcomes.js";
import { type Planned, planVariable } from "../values.js";
import { needsAccessors, planAccessors, whyInaccessible } from "./members.js";
import type { StaticPlan } from "./plan.js";
import type { CppPlanner } from "./planner.js";

export function planStatic(declaration: VariableDeclaration, planner: CppPlanner): Planned<StaticPlan> {
  const { name, type, doc, cpp } = declaration;
  const path = planner.namespace.value(name);
  const { isConst } = type;
  const finish = (hint: StaticPlan["hint"], access: StaticPlan["access"]): Planned<StaticPlan> => {
    if (cpp?.parent !== undefined) planner.className(cpp.parent);
    const shown = isConst || cpp?.parent !== undefined ? path : path.replace(/[^.]+$/, "vars.$&");
    return { outcome: bound(declaration, `${shown}: ${printBriefly(hint)}`), plan: { path, isConst, hint, access } };
  };
  if (!needsAccessors(type)) {
    const { outcome, plan: field } = planVariable(declaration, planner);
    return field ? finish(field.hint, { kind: "described", field }) : { outcome };
  }
  const accessed = { key: `variable:${name}`, path, qualifiedName: name, type, doc, notes: {} };
  const obstacle = planner.selection.unwanted(name) ?? whyInaccessible(accessed, planner);
  if (obstacle) return { outcome: skipped(declaration, obstacle) };
  const accessors = planAccessors(accessed, planner);
  return finish(accessors.get.signature.returns, { kind: "functions", ...accessors });
}
