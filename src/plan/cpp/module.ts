/** Plans a C++ module. */

import type { Annotations } from "../../infer/annotations.js";
import type { CppDeclaration, FunctionDeclaration, Model } from "../../model/declarations.js";
import { isPyObjectPointer, targetOf } from "../../model/types.js";
import { joinPath, scopeOf } from "../../surface/cpp/naming.js";
import { protocolOf } from "../../surface/cpp/protocols.js";
import type { Selection } from "../../surface/selection.js";
import { assemble, constantsOf, planNeededTypes, plansOf, selectTypes } from "../contents.js";
import type { ModulePlan } from "../module-plan.js";
import type { ClassPlan, FunctionPlan } from "../plan.js";
import type { Binding } from "./bindings.js";
import { gather, withProtocolsOff } from "./callables.js";
import { planPointerCaller } from "./callers.js";
import { type PlannedClass, planCppClass } from "./classes.js";
import { notesOf, type PlannedDeclaration, planDeclaration, planLooped } from "./declarations.js";
import { planCatches } from "./exceptions.js";
import { sitesOf } from "./functions.js";
import type { AccessorPlan, CallablePlan, CppPlan, StaticPlan } from "./plan.js";
import { CppPlanner } from "./planner.js";
import { planStatic } from "./statics.js";

function isCpp(declaration: FunctionDeclaration): declaration is CppDeclaration {
  return declaration.cpp !== undefined;
}

function membersByClass(declarations: readonly CppDeclaration[]): Map<string, CppDeclaration[]> {
  const members = new Map<string, CppDeclaration[]>();
  for (const each of declarations) {
    const { parent } = each.cpp;
    if (parent !== undefined) members.set(parent, [...(members.get(parent) ?? []), each]);
  }
  return members;
}

/** As in C, a function whose first parameter points to a plain or incomplete struct is also a method of it. */
function receiverOf({ cpp, params, name }: CppDeclaration, planner: CppPlanner): string | undefined {
  const [first] = params;
  const target =
    first?.type.kind === "pointer" && !first.type.reference && !first.default ? targetOf(first.type) : undefined;
  const isPlain = target?.kind === "record" && planner.classKind(target.id) === "plain";
  const { shape, value, dir, default: fallback } = planner.annotations.functions.get(name)?.params[0] ?? {};
  const isObject = first && !isPyObjectPointer(first.type) && !shape && !value && !dir && !fallback;
  const isLikeC = cpp.role === "function" && cpp.operator === undefined && name === cpp.qualifiedName;
  return isLikeC && isPlain && isObject && planner.namespace.scopePath(cpp) === "" ? target.id : undefined;
}

function planOne(
  declaration: CppDeclaration,
  siblings: readonly CppDeclaration[],
  planner: CppPlanner,
): PlannedDeclaration {
  const isMethod = receiverOf(declaration, planner) !== undefined;
  return planDeclaration(
    declaration,
    (notes) => {
      const sites = sitesOf(declaration, notes, siblings, planner);
      const [own] = sites;
      if (own && isMethod) return [{ ...own, isMethod }];
      const protocol = protocolOf(declaration, siblings, planner.lookup);
      return own && protocol ? [own, { ...own, path: joinPath(scopeOf(own.path), protocol) }] : sites;
    },
    planner,
  );
}

/** A class needs its bases, and the class that it is nested in, to exist before it. */
function inCreationOrder(classes: readonly ClassPlan[], planner: CppPlanner): ClassPlan[] {
  const byId = new Map(classes.map((plan) => [plan.id, plan]));
  const ordered = new Set<ClassPlan>();
  const visit = (id: string | undefined): void => {
    const plan = id === undefined ? undefined : byId.get(id);
    if (!plan || !byId.delete(plan.id)) return;
    const { cpp } = planner.lookup.record(plan.id);
    [...(cpp?.bases ?? []).map((base) => base.id), cpp?.parent].forEach(visit);
    ordered.add(plan);
  };
  for (const { id } of classes) visit(id);
  return [...ordered];
}

function accessorFunctions({ get, set }: AccessorPlan): FunctionPlan[] {
  return set ? [get, set] : [get];
}

function overloadFunctions(callable: CallablePlan | undefined): FunctionPlan[] {
  return callable?.overloads.map((overload) => overload.function) ?? [];
}

/** A function with one overload at the top of the module is an attribute as a C function is, address and all. */
function isSimple({ path, overloads }: CallablePlan): boolean {
  return !path.includes(".") && overloads.length === 1;
}

function planCallables(
  bindings: readonly Binding[],
  classes: readonly PlannedClass[],
  planner: CppPlanner,
): CallablePlan[] {
  const byName = new Map(classes.map((each) => [each.plan.name, each]));
  const callables = gather(bindings, planner.functionIds).map((each) => ({
    ...each,
    isMethod: each.isMethod && byName.has(scopeOf(each.path)),
  }));
  const paths = new Set(callables.map(({ path }) => path));
  const inherits = (classPath: string, name: string): boolean =>
    (byName.get(classPath)?.cpp?.bases ?? [])
      .map(({ id }) => planner.className(id) ?? "")
      .some((base) => paths.has(joinPath(base, name)) || inherits(base, name));
  return withProtocolsOff(callables, inherits);
}

function cppPlanOf(
  callables: readonly CallablePlan[],
  classes: readonly PlannedClass[],
  statics: readonly StaticPlan[],
  planner: CppPlanner,
): Omit<CppPlan, "submodules" | "catches"> {
  const properties = classes.flatMap((each) => each.properties);
  return {
    includes: [...planner.includes].sort(),
    converters: planner.converters,
    patterns: [...planner.patterns.values()],
    peers: classes.flatMap(({ peer }) => peer ?? []),
    classes: new Map(classes.flatMap(({ plan, cpp }) => (cpp ? [[plan.id, cpp]] : []))),
    functions: [
      ...[...callables, ...classes.map(({ cpp }) => cpp?.constructors)].flatMap(overloadFunctions),
      ...[...properties, ...statics.flatMap(({ access }) => (access.kind === "functions" ? [access] : []))].flatMap(
        accessorFunctions,
      ),
      ...planner.functionCallers.values(),
    ],
    callables,
    properties,
    statics,
  };
}

/** The submodules that hold at least one bound declaration. */
function usedSubmodules(plan: ModulePlan, cpp: Omit<CppPlan, "submodules" | "catches">, planner: CppPlanner): string[] {
  const names = [
    ...plan.classes,
    ...plan.enums,
    ...plan.constants,
    ...plan.aliases.flatMap(({ attribute }) => attribute ?? []),
  ].map(({ name }) => name);
  const paths = [...names, ...[...cpp.callables, ...cpp.statics].map(({ path }) => path)];
  return [...planner.namespace.submodules]
    .filter((submodule) => paths.some((path) => path.startsWith(`${submodule}.`)))
    .sort();
}

/**
 * Full optimisation takes half as long again. A library that is largely compiled already does its heavy work there, and
 * has little but accessors in its headers.
 */
function worksInHeaders({ functions, records, preamble }: Model): boolean {
  const declared = functions.filter(({ cpp, origin }) => !cpp?.isImplicit && origin !== "macro");
  const compiled = declared.filter(({ origin }) => origin === "library");
  const hasInstances = [...functions, ...records.filter(({ isOwn }) => isOwn)].some(
    ({ cpp }) => cpp?.templateArguments,
  );
  return hasInstances || preamble.includedSources.length > 0 || compiled.length * 4 < declared.length;
}

export function planCppModule(name: string, model: Model, annotations: Annotations, selection: Selection): ModulePlan {
  const planner = new CppPlanner(model, annotations, selection);
  const unwantedTypes = selectTypes(planner);
  const declarations = model.functions.filter(isCpp);
  const members = membersByClass(declarations);
  const isLooped = (each: CppDeclaration): boolean => notesOf(each, planner).vectorize?.value === true;
  const planned = declarations
    .filter((each) => each.cpp.role !== "constructor" && each.cpp.role !== "destructor" && !isLooped(each))
    .map((each) => planOne(each, members.get(each.cpp.parent ?? "") ?? [], planner));
  const looped = declarations.filter(isLooped).map((each) => planLooped(each, planner));
  const statics = model.variables.map((declaration) => planStatic(declaration, planner));
  const constants = constantsOf(planner);
  for (const { name: constant, cpp } of model.constants)
    if (cpp?.parent !== undefined && !selection.unwanted(constant)) planner.className(cpp.parent);

  const asMethods = planned.map(({ declaration, bindings: [first] }) => ({
    plan: first?.function,
    cName: declaration.name,
    receiver: first && receiverOf(declaration, planner),
  }));
  const classes: PlannedClass[] = [];
  const types = planNeededTypes(planner, asMethods, {
    planClass(record, site) {
      const each = planCppClass(record, site, members, planner);
      classes.push(each);
      return each;
    },
    planCaller: (type, typeId) => planPointerCaller(type, typeId, planner),
  });

  const all = planCallables(
    [...planned, ...looped, ...classes].flatMap(({ bindings }) => bindings),
    classes,
    planner,
  );
  const outcomes = [...planned, ...looped].flatMap(({ outcome }) => (outcome ? [{ outcome }] : []));
  const contents = {
    unwantedTypes,
    functions: outcomes,
    variables: statics.map(({ outcome }) => ({ outcome })),
    constants,
    types,
  };
  const plan = assemble(name, contents, planner);
  const cpp = cppPlanOf(
    all.filter((each) => !isSimple(each)),
    classes,
    plansOf(statics),
    planner,
  );
  const ordered = inCreationOrder(plan.classes, planner);
  return {
    ...plan,
    wantsFullOptimisation: worksInHeaders(model),
    classes: ordered,
    functions: all.filter(isSimple).flatMap(overloadFunctions),
    cpp: { ...cpp, submodules: usedSubmodules(plan, cpp, planner), catches: planCatches(ordered, planner) },
  };
}
