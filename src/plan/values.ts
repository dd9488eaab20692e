/** Plans enums, constants and globals. */
import { isTextUnit } from "../mappings/elements.js";
import { builtin, printBriefly } from "../mappings/hint.js";
import { whyUnmappable } from "../mappings/registry.js";
import {
  type ConstantDeclaration,
  type EnumDeclaration,
  typesInList,
  type VariableDeclaration,
} from "../model/declarations.js";
import { cNameOf } from "../model/names.js";
import { assignable, spell } from "../model/spelling.js";
import type { Obstacle } from "../surface/selection.js";
import { planField } from "./fields.js";
import { constantHint, listStorage } from "./lists.js";
import { bound, skipped } from "./outcomes.js";
import type { ConstantPlan, EnumPlan, FieldPlan } from "./plan.js";
import type { Planner } from "./planner.js";
import type { Outcome } from "./report.js";

export interface Planned<Plan> {
  readonly outcome: Outcome;
  readonly plan?: Plan | undefined;
}

function whyValueless(value: ConstantDeclaration | VariableDeclaration, { lookup }: Planner): string | undefined {
  const { kind, type } = value;
  if (kind === "constant" && value.items)
    return typesInList(value.items).flatMap((item) => whyUnmappable(item, lookup) ?? [])[0];
  // An object of an incomplete type can still be passed by its address.
  if (kind === "variable" && type.kind === "record") return undefined;
  return type.kind === "void" || type.kind === "function" ? "it has no value" : whyUnmappable(type, lookup);
}

function whySkipped(declaration: ConstantDeclaration | VariableDeclaration, planner: Planner): Obstacle | undefined {
  const { kind, name } = declaration;
  const reason = whyValueless(declaration, planner);
  const unmappable =
    reason === undefined ? undefined : { reason, remedy: "wrap it in a function in `code` of ferrule.toml" };
  return planner.selection.unwanted(name) ?? unmappable ?? planner.selection.unavailable(`${kind}:${name}`);
}

function storageOf(
  { name, type, items }: ConstantDeclaration,
  planner: Planner,
): Pick<ConstantPlan, "storage" | "hint"> {
  if (type.kind === "integer" && type.size <= 8) return { storage: { kind: "integer" }, hint: builtin("int") };
  if (type.kind === "array" && isTextUnit(type.element))
    return { storage: { kind: "string", typeRef: planner.typeRef(type.element) }, hint: builtin("str") };
  const symbol = `ferrule_${planner.functionIds.take(`constant_${name}`)}`;
  if (items) return listStorage(items, symbol, planner);
  const declaration = spell({ ...assignable(type), isConst: true }, planner.lookup, symbol);
  const hint = constantHint(type, planner);
  return { storage: { kind: "variable", typeRef: planner.typeRef(type), symbol, declaration }, hint };
}

export function planConstant(declaration: ConstantDeclaration, planner: Planner): Planned<ConstantPlan> {
  const obstacle = whySkipped(declaration, planner);
  if (obstacle) return { outcome: skipped(declaration, obstacle) };
  const { name: cName, doc } = declaration;
  const plan = {
    key: `constant:${cName}`,
    name: planner.namespace.value(cName),
    cName,
    doc,
    ...storageOf(declaration, planner),
  };
  return { outcome: bound(declaration, `${plan.name}: ${printBriefly(plan.hint)}`), plan };
}

export function planVariable(declaration: VariableDeclaration, planner: Planner): Planned<FieldPlan> {
  const obstacle = whySkipped(declaration, planner);
  if (obstacle) return { outcome: skipped(declaration, obstacle) };
  const { name: cName, type } = declaration;
  const name = type.isConst ? planner.namespace.value(cName) : planner.namespace.global(cName);
  const key = `variable:${cName}`;
  planner.currentKey = key;
  const field = planField(
    { ...declaration, overlaps: false },
    { key, name, label: name, notes: {}, siblings: [], isMeasure: false },
    planner,
  );
  // Unlike a flexible member, a global array of characters with no stated length is a string.
  const plan = type.kind === "array" && isTextUnit(type.element) ? { ...field, hint: builtin("str") } : field;
  return { outcome: bound(declaration, `${type.isConst ? "" : "vars."}${name}: ${printBriefly(plan.hint)}`), plan };
}

function memberKey(name: string): string {
  return `constant:${name}`;
}

export function planEnum(
  declaration: EnumDeclaration,
  name: string,
  symbol: string,
  planner: Planner,
): { plan: EnumPlan; outcomes: Outcome[] } {
  const members = declaration.members
    .map((member) => ({ ...member, name: member.qualifiedName ?? member.name }))
    .filter((member) => !planner.selection.unavailable(memberKey(member.name)))
    .map(({ name: cName, value, doc }) => ({
      key: memberKey(cName),
      cName,
      name: planner.namespace.value(cName).replace(/.*\./, ""),
      value,
      doc,
    }));
  const rejected = looseMembers(declaration).flatMap((member) => {
    const obstacle = planner.selection.unavailable(memberKey(member.name));
    return obstacle ? [skipped(member, obstacle)] : [];
  });
  const subject = { name: cNameOf(declaration), kind: "enum" as const, place: declaration.place };
  return {
    plan: {
      id: declaration.id,
      symbol,
      name,
      doc: declaration.doc,
      isScoped: declaration.cpp?.isScoped ?? false,
      members,
    },
    outcomes: [bound(subject, `class ${name}(IntEnum): ${members.map((each) => each.name).join(", ")}`), ...rejected],
  };
}

/** The members of an enum that has no class, as constants. */
export function looseMembers({ members, integer }: EnumDeclaration): ConstantDeclaration[] {
  return members.map(({ name, qualifiedName, place, doc }) => ({
    kind: "constant",
    name: qualifiedName ?? name,
    place,
    doc,
    type: integer,
    symbols: [],
  }));
}
