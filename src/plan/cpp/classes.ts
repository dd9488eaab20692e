/** Plans what a C++ class has beyond a struct: bases, constructors, and members that need accessors. */
import { cFlags } from "../../mappings/c-text.js";
import { anything } from "../../mappings/hint.js";
import type { CppDeclaration, RecordDeclaration } from "../../model/declarations.js";
import { lastName } from "../../surface/cpp/naming.js";
import { whyUnwanted } from "../../surface/cpp/selection.js";
import { pythonName } from "../../surface/python-names.js";
import { type ClassSite, planClass, typeOf } from "../classes.js";
import { bound, skipped } from "../outcomes.js";
import type { ClassPlan } from "../plan.js";
import type { Outcome } from "../report.js";
import type { Binding } from "./bindings.js";
import { gather } from "./callables.js";
import { constructorSite, whyNoConstructor } from "./constructors.js";
import { notesOf, type PlannedDeclaration, planDeclaration, refused } from "./declarations.js";
import { planHash } from "./hashing.js";
import { planHoldings } from "./holdings.js";
import { needsAccessors, planAccessors, planIteration, whyInaccessible } from "./members.js";
import { planPeer, planProtectedCalls } from "./peers.js";
import type { AccessorPlan, BasePlan, CppClassPlan, PeerPlan } from "./plan.js";
import type { CppPlanner } from "./planner.js";

export interface PlannedClass {
  readonly plan: ClassPlan;
  /** Absent for a plain struct. */
  readonly cpp: CppClassPlan | undefined;
  readonly peer: PeerPlan | undefined;
  readonly properties: readonly AccessorPlan[];
  readonly bindings: readonly Binding[];
  readonly outcomes: readonly Outcome[];
}

function planProperties(
  record: RecordDeclaration,
  className: string,
  planner: CppPlanner,
): { properties: AccessorPlan[]; outcomes: Outcome[] } {
  const notes = planner.annotations.records.get(record.id)?.fields;
  const results = (record.fields ?? [])
    .filter(({ type }) => needsAccessors(type))
    .map(({ name, type, doc, place }) => {
      const qualifiedName = `${record.cpp?.qualifiedName}::${name}`;
      const accessed = {
        key: `field:${record.id}.${name}`,
        path: `${className}.${pythonName(name)}`,
        qualifiedName,
        type,
        doc,
        notes: notes?.get(name) ?? {},
        owner: { id: record.id, member: name },
      };
      const obstacle = whyInaccessible(accessed, planner);
      return obstacle
        ? { outcome: skipped({ name: qualifiedName, kind: "field", place }, obstacle) }
        : { property: planAccessors(accessed, planner) };
    });
  return {
    properties: results.flatMap(({ property }) => property ?? []),
    outcomes: results.flatMap(({ outcome }) => outcome ?? []),
  };
}

function planBases(record: RecordDeclaration, planner: CppPlanner): BasePlan[] {
  return (record.cpp?.bases ?? []).flatMap(({ id }) => {
    const key = `base:${record.id} ${id}`;
    const base = planner.lookup.record(id);
    if (!base.fields || planner.selection.unavailable(key)) return [];
    const canDowncast =
      planner.traits(id).isPolymorphic && !planner.selection.unavailable(`downcast:${record.id} ${id}`);
    return [{ key, id, typeRef: planner.typeRef(typeOf(base)), spelling: base.spelling, canDowncast }];
  });
}

/** A base's destructor runs inside the derived class's. */
function releasesGil(
  record: RecordDeclaration,
  members: ReadonlyMap<string, readonly CppDeclaration[]>,
  planner: CppPlanner,
): boolean {
  const own = members
    .get(record.id)
    ?.some((each) => each.cpp.role === "destructor" && notesOf(each, planner).nogil?.value);
  return own || (record.cpp?.bases ?? []).some(({ id }) => releasesGil(planner.lookup.record(id), members, planner));
}

function planConstructors(
  record: RecordDeclaration,
  className: string,
  declarations: readonly CppDeclaration[],
  planner: CppPlanner,
): { peer: PeerPlan | undefined; planned: PlannedDeclaration[] } {
  const constructors = declarations.filter(({ cpp }) => cpp.role === "constructor");
  if (planner.classKind(record.id) === "plain")
    return {
      peer: undefined,
      planned: constructors.map((declaration) => ({
        declaration,
        bindings: [],
        outcome: declaration.cpp.isImplicit ? undefined : bound(declaration, `${className}()`),
      })),
    };
  const peer = constructors.some((each) => !whyUnwanted(each, planner))
    ? planPeer(record, className, planner)
    : undefined;
  const planned = constructors.map((declaration) => {
    const obstacle = whyNoConstructor(declaration, record, peer, planner);
    return obstacle
      ? refused(declaration, obstacle)
      : planDeclaration(declaration, (notes) => [constructorSite(declaration, notes, record, peer, planner)], planner);
  });
  return { peer: planned.some(({ bindings }) => bindings.length > 0) ? peer : undefined, planned };
}

/** Each field with what it takes, if calling the class with arguments is to set fields. */
function aggregateFields(
  record: RecordDeclaration,
  plan: ClassPlan,
  properties: readonly AccessorPlan[],
  planner: CppPlanner,
): CppClassPlan["aggregateFields"] {
  const { isAggregate, isDefaultConstructible } = planner.traits(record.id);
  if (!isAggregate || !isDefaultConstructible) return undefined;
  return (record.fields ?? []).flatMap(({ name: cName }) => {
    const field = plan.fields.find((each) => each.cName === cName);
    const property = properties.find(({ path }) => lastName(path) === pythonName(cName));
    return field || property
      ? [
          {
            name: field?.name ?? pythonName(cName),
            hint: field?.accepts ?? property?.set?.signature.parameters.at(-1)?.hint ?? anything,
          },
        ]
      : [];
  });
}

export function planCppClass(
  record: RecordDeclaration,
  site: ClassSite,
  members: ReadonlyMap<string, readonly CppDeclaration[]>,
  planner: CppPlanner,
): PlannedClass {
  const described = record.fields
    ? { ...record, fields: record.fields.filter(({ type }) => !needsAccessors(type)) }
    : record;
  const { plan, outcomes } = planClass(described, site, planner);
  if (record.cpp?.parent !== undefined) planner.className(record.cpp.parent);
  const own = members.get(record.id) ?? [];
  const accessors = planProperties(record, plan.name, planner);
  const { peer, planned } = planConstructors(record, plan.name, own, planner);
  const kind = planner.classKind(record.id);
  const traits = planner.traits(record.id);
  const isClosable =
    kind === "object" && !traits.isTriviallyDestructible && (traits.isDestructible || peer !== undefined);
  const destructors = own
    .filter(({ cpp }) => cpp.role === "destructor" && !cpp.isImplicit)
    .map((each) => bound(each, `${plan.name}.${isClosable ? "close" : "__del__"}() -> None`));

  const comparesFields = kind === "value" && traits.isAggregate;
  const assignKey = `assignment:${record.id}`;
  const cpp: CppClassPlan = {
    flags: cFlags({
      FRL_CPP_VALUE: kind === "value",
      FRL_CPP_COMPARES_FIELDS: comparesFields,
      FRL_CPP_NOGIL_DESTRUCTOR: releasesGil(record, members, planner),
      FRL_CPP_CLOSABLE: isClosable,
      FRL_CPP_HAS_VECTORS: record.cpp?.vectorElements !== undefined,
    }),
    isValue: kind === "value",
    isClosable,
    comparesFields,
    bases: planBases(record, planner),
    vectorWords: record.cpp?.vectorWords ?? "0",
    holdings: planHoldings(record, planner),
    elementRefs: (planner.vectorHolders.get(record.id) ?? []).map((id) =>
      planner.typeRef(typeOf(planner.lookup.record(id))),
    ),
    constructors: gather(
      planned.flatMap(({ bindings }) => bindings),
      planner.functionIds,
    )[0],
    whyNoConstructor: traits.isAbstract ? "it is abstract" : "it has no public constructor that Python can call",
    aggregateFields: aggregateFields(record, plan, accessors.properties, planner),
    assignKey:
      kind === "object" &&
      traits.isCopyAssignable &&
      !traits.copiesCarelessly &&
      !planner.selection.unavailable(assignKey)
        ? assignKey
        : undefined,
  };
  return {
    plan,
    cpp: kind === "plain" ? undefined : cpp,
    peer,
    properties: accessors.properties,
    bindings: [
      ...planIteration(record, plan.name, planner),
      ...planHash(record, plan.name, planner),
      ...(peer ? planProtectedCalls(record, plan.name, peer, planner) : []),
    ],
    outcomes: [...outcomes, ...accessors.outcomes, ...planned.flatMap(({ outcome }) => outcome ?? []), ...destructors],
  };
}
