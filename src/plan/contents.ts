/** The steps of planning a module that C and C++ share. */

import { basename } from "node:path";
import { type Annotations, isConfigured } from "../infer/annotations.js";
import { Identifiers } from "../mappings/c-text.js";
import type { EnumDeclaration, Model, RecordDeclaration } from "../model/declarations.js";
import { cNameOf } from "../model/names.js";
import type { FunctionType } from "../model/types.js";
import { libraryPrefixOf } from "../surface/methods.js";
import type { Selection } from "../surface/selection.js";
import { planTag, planTypedef, underlyingId } from "./aliases.js";
import type { ClassSite } from "./classes.js";
import { standardHeadersFor } from "./expressions.js";
import type { MethodCandidate } from "./functions.js";
import type { ModulePlan } from "./module-plan.js";
import { skipped } from "./outcomes.js";
import type { ClassPlan, ConstantPlan, EnumPlan, FieldPlan, FunctionPlan } from "./plan.js";
import type { Planner } from "./planner.js";
import { isDecision, wayToFields } from "./reasons.js";
import type { Outcome } from "./report.js";
import { looseMembers, type Planned, planConstant, planEnum } from "./values.js";

export function plansOf<Plan>(planned: readonly Planned<Plan>[]): Plan[] {
  return planned.flatMap(({ plan }) => (plan ? [plan] : []));
}

/** A struct that the compiler turns down can still be handled through pointers. */
export function withRejectedRecordsOpaque(model: Model, selection: Selection): Model {
  const opaque = ({ fields: _fields, size: _size, ...rest }: RecordDeclaration): RecordDeclaration => rest;
  return {
    ...model,
    records: model.records.map((record) => (selection.unavailable(`record:${record.id}`) ? opaque(record) : record)),
  };
}

/** Asks for the library's own types, and reports those that the user does not want. */
export function selectTypes(planner: Planner): Map<string, Outcome> {
  const { model, selection, namespace } = planner;
  const unwanted = new Map<string, Outcome>();
  for (const type of [...model.records, ...model.enums]) {
    if (!type.isOwn || namespace.className(type.id) === undefined || /^(struct )?_object$/.test(type.id)) continue;
    const obstacle = selection.unwantedType(type);
    if (obstacle) unwanted.set(type.id, skipped({ name: cNameOf(type), kind: type.kind, place: type.place }, obstacle));
    else planner.className(type.id);
  }
  for (const { name, type, isOwn } of model.typedefs) {
    const id = underlyingId(type);
    if (isOwn && id !== undefined && !unwanted.has(id) && !selection.unwanted(name)) planner.className(id);
  }
  return unwanted;
}

export interface Types {
  readonly classes: ClassPlan[];
  readonly enums: EnumPlan[];
  readonly callers: Map<string, FunctionPlan>;
  readonly outcomes: Outcome[];
}

/** The parts of planning types that differ between C and C++. */
export interface Language {
  planClass(record: RecordDeclaration, site: ClassSite): { plan: ClassPlan; outcomes: readonly Outcome[] };
  planCaller(type: FunctionType, typeId: string): FunctionPlan | undefined;
}

function withWayToFields(outcome: Outcome, record: RecordDeclaration): Outcome {
  const way = outcome.kind === "record" ? wayToFields(record) : undefined;
  return way ? { ...outcome, reasons: [...outcome.reasons, { text: `it is opaque because ${way}` }] } : outcome;
}

/** Planning a class or a caller can ask for more of either, so this goes on until nothing new turns up. */
export function planNeededTypes(planner: Planner, functions: readonly MethodCandidate[], language: Language): Types {
  const { model } = planner;
  const types: Types = { classes: [], enums: [], callers: new Map(), outcomes: [] };
  const declarations = new Map<string, RecordDeclaration | EnumDeclaration>(
    [...model.records, ...model.enums].map((each) => [each.id, each]),
  );
  const byReceiver = new Map<string | undefined, MethodCandidate[]>();
  for (const each of functions)
    byReceiver
      .set(each.receiver, byReceiver.get(each.receiver) ?? [])
      .get(each.receiver)
      ?.push(each);
  const libraryPrefix = libraryPrefixOf(
    // The names of methods do not depend on which macros turn out to be formulas.
    model.functions.flatMap(({ name, origin, forwardsTo }) => (origin === "macro" && !forwardsTo ? [] : [name])),
    model.records,
  );
  const symbols = new Identifiers();
  const done = new Set<string>();
  const isNew = (key: string): boolean => !done.has(key) && done.add(key).has(key);

  while (done.size < planner.neededTypes.size + planner.callable.size) {
    for (const id of planner.neededTypes) {
      const [declaration, name] = [declarations.get(id), planner.namespace.className(id)];
      if (!isNew(id) || !declaration || name === undefined) continue;
      if (declaration.kind === "enum") {
        if (declaration.cpp?.parent !== undefined) planner.className(declaration.cpp.parent);
        const { plan, outcomes } = planEnum(declaration, name, symbols.take(name), planner);
        types.enums.push(plan);
        types.outcomes.push(...outcomes);
      } else {
        const { plan, outcomes } = language.planClass(declaration, {
          symbol: symbols.take(name),
          functions: byReceiver.get(id) ?? [],
          libraryPrefix,
        });
        types.classes.push(plan);
        types.outcomes.push(...outcomes.map((each) => withWayToFields(each, declaration)));
      }
    }
    for (const [typeId, type] of planner.callable) {
      const caller = isNew(`caller ${typeId}`) ? language.planCaller(type, typeId) : undefined;
      if (caller) types.callers.set(typeId, caller);
    }
  }
  return types;
}

/** Where a macro and the member of an enum with no class have one name in Python, the macro has it. */
export function constantsOf(planner: Planner): ReturnType<typeof planConstant>[] {
  const { model, namespace } = planner;
  const taken = new Set(model.constants.map(({ name }) => namespace.value(name)));
  const loose = model.enums
    .filter(({ id, isOwn }) => isOwn && namespace.className(id) === undefined)
    .flatMap(looseMembers)
    .filter(({ name }) => !taken.has(namespace.value(name)));
  return [...loose, ...model.constants].map((constant) => planConstant(constant, planner));
}

/** By file in order of first appearance, then by line. */
function inSourceOrder(outcomes: readonly Outcome[]): Outcome[] {
  const files = new Map<string, number>();
  for (const { place } of outcomes) if (!files.has(place.file)) files.set(place.file, files.size);
  const fileOf = ({ place }: Outcome): number => files.get(place.file) ?? 0;
  return outcomes.toSorted(
    (one, other) => fileOf(one) - fileOf(other) || (one.place.line ?? 0) - (other.place.line ?? 0),
  );
}

function expressionTexts(annotations: Annotations): string[] {
  const texts: string[] = [];
  const visit = (value: unknown): void => {
    if (typeof value !== "object" || value === null) return;
    // Only the configuration's expressions can name something that the headers do not declare.
    if (isDecision(value) && !isConfigured(value)) return;
    if ("parts" in value && "text" in value) texts.push(String(value.text));
    else (value instanceof Map ? [...value.values()] : Object.values(value)).forEach(visit);
  };
  visit([annotations.functions, annotations.records]);
  return texts;
}

function moduleDoc({ preamble }: Model): string {
  const headers = preamble.lines.flatMap((line) => (line.kind === "include" ? [basename(line.path)] : []));
  return `Python bindings for ${headers.join(", ") || "C code"}.`;
}

export interface Contents {
  readonly unwantedTypes: ReadonlyMap<string, Outcome>;
  readonly functions: readonly Planned<FunctionPlan>[];
  readonly variables: readonly Planned<FieldPlan>[];
  readonly constants: readonly Planned<ConstantPlan>[];
  readonly types: Types;
}

/** Adds what follows from the contents: aliases, the tables that planning has filled, and the report. */
export function assemble(name: string, contents: Contents, planner: Planner): ModulePlan {
  const { model, annotations, selection } = planner;
  const { unwantedTypes, functions, variables, constants, types } = contents;
  const typedefs = model.typedefs.map((declaration) => ({ ...planTypedef(declaration, planner), declaration }));
  const tags = [...model.records, ...model.enums]
    .filter(({ id }) => planner.neededTypes.has(id))
    .flatMap((type) => planTag(type, planner));

  const reportedAsTypes = new Set([...model.records, ...model.enums].map(cNameOf));
  const shortcuts = new Set(types.outcomes.flatMap(({ kind, name }) => (kind === "macro" ? [name] : [])));
  const outcomes = [
    ...[...functions, ...variables, ...constants].map(({ outcome }) => outcome),
    ...types.outcomes,
    ...[...unwantedTypes].flatMap(([id, outcome]) => (planner.neededTypes.has(id) ? [] : [outcome])),
    ...typedefs.flatMap(({ declaration, outcome }) =>
      declaration.isOwn && !reportedAsTypes.has(declaration.name) ? [outcome] : [],
    ),
    ...model.skipped
      .filter(({ name }) => !shortcuts.has(name))
      .map((each) => skipped(each, selection.unwanted(each.name) ?? each)),
  ];
  const macros = new Set(model.macroNames);
  const memberNames = types.classes
    .flatMap((each) => [...each.fields, ...each.shortcuts])
    .flatMap(({ cName }) => cName.split("."));
  return {
    name,
    doc: moduleDoc(model),
    preamble: model.preamble,
    standardHeaders: standardHeadersFor(expressionTexts(annotations)),
    inlineFunctions: model.functions
      .filter(({ origin, name }) => origin === "inline" && !selection.unavailable(`function:${name}`))
      .map(({ name }) => name),
    shadowedFields: [...new Set(memberNames)].filter((name) => macros.has(name)),
    userNames: model.userNames,
    macroNames: model.macroNames,
    names: planner.names,
    types: planner.types.entries,
    classes: types.classes,
    enums: types.enums,
    constants: plansOf(constants),
    variables: plansOf(variables),
    aliases: [...plansOf(typedefs), ...tags],
    functions: plansOf(functions),
    callers: types.callers,
    callbacks: [...planner.callbacks.values()].map(({ plan }) => plan),
    destructors: [...planner.destructors.values()],
    outcomes: inSourceOrder(outcomes),
    warnings: selection.warnings,
    wantsFullOptimisation:
      model.preamble.includedSources.length > 0 ||
      model.functions.some(({ origin }) => origin !== "library" && origin !== "macro"),
  };
}
