/** Plans a whole module. */
import type { Annotations } from "../infer/annotations.js";
import type { Model } from "../model/declarations.js";
import { Lookup } from "../model/lookup.js";
import { Namespace } from "../surface/namespace.js";
import { Selection, type SelectionOptions } from "../surface/selection.js";
import { planClass } from "./classes.js";
import { assemble, constantsOf, planNeededTypes, selectTypes, withRejectedRecordsOpaque } from "./contents.js";
import { planCppModule } from "./cpp/module.js";
import { planCaller, planFunction } from "./functions.js";
import type { ModulePlan } from "./module-plan.js";
import { Planner } from "./planner.js";
import { planVariable } from "./values.js";

export interface PlanOptions extends SelectionOptions {
  readonly name: string;
}

function planCModule(name: string, model: Model, annotations: Annotations, selection: Selection): ModulePlan {
  const planner = new Planner(model, annotations, selection, new Namespace(model, annotations, new Lookup(model)));
  const unwantedTypes = selectTypes(planner);
  const functions = model.functions.map((declaration) => planFunction(declaration, planner));
  const variables = model.variables.map((declaration) => planVariable(declaration, planner));
  const constants = constantsOf(planner);
  const types = planNeededTypes(planner, functions, {
    planClass: (record, site) => planClass(record, site, planner),
    planCaller: (type, typeId) => planCaller(type, typeId, planner),
  });
  return assemble(name, { unwantedTypes, functions, variables, constants, types }, planner);
}

export function planModule(wholeModel: Model, annotations: Annotations, options: PlanOptions): ModulePlan {
  const selection = new Selection(options);
  const model = withRejectedRecordsOpaque(wholeModel, selection);
  const plan = (model.language === "c++" ? planCppModule : planCModule)(options.name, model, annotations, selection);
  return { ...plan, warnings: [...annotations.warnings, ...plan.warnings] };
}
