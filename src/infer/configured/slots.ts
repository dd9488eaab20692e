/** Lays out a function or a record as slots, with what the configuration says about each. */

import type { SignatureTables, TypeTable } from "../../config/config.js";
import { choicesFor } from "../../config/nearest.js";
import { unknownField } from "../../diagnostics/config.js";
import { allSlots, type Call, type Group, mapSlots, RESULT, type Slot } from "../../evidence/call.js";
import { wrappedCallee } from "../../evidence/cpp-kinds.js";
import type { Declared } from "../../evidence/declared.js";
import { findParameter } from "../../evidence/expressions.js";
import type { CppFunction } from "../../model/cpp.js";
import type { FunctionDeclaration, RecordDeclaration } from "../../model/declarations.js";
import { withoutUnderscores } from "../../model/spelling.js";
import { type Attribute, calleeOf, type Signature } from "../../model/types.js";
import { objection } from "../fit/check.js";
import { misfitsOf } from "../fit/slot.js";
import { quotedKey, tomlKey } from "../overrides.js";
import type { Rejection } from "./ledger.js";
import { attempt, type Configuring, misfitOn, parameterNamed, refuse } from "./settings.js";
import { configuredNotes, type RankedTable } from "./values.js";

export interface Subject {
  readonly name: string;
  readonly signature: Signature;
  readonly attributes: readonly Attribute[];
  readonly isCallback: boolean;
  readonly cpp?: CppFunction | undefined;
  /** What comes before `params` in the keys of its slots. */
  readonly prefix: string;
}

type Described = Map<number, RankedTable[]>;

/** Compilers count `this` as a constructor's first parameter too, but the model has it as the result. */
export function attributesBySlot({ attributes, cpp }: FunctionDeclaration): readonly Attribute[] {
  if (cpp?.role !== "constructor") return attributes;
  const shifted = (arg: string) => (/^\d+$/.test(arg) ? String(Number(arg) - 1) : arg);
  return attributes.map(({ name, args }) => ({ name, args: args.map(shifted) }));
}

export function configuredCall(subject: Subject, tables: readonly SignatureTables[], context: Configuring): Call {
  const call = blankCall(subject, context.declared);
  const described: Described = new Map();
  for (const [rank, { params, returns }] of tables.entries()) {
    if (returns) add(described, RESULT, { table: returns, rank });
    for (const table of params) {
      const at = { place: table.place, path: `${subject.prefix}params.${table.key}`, rank };
      const slot = attempt(context.trial, at, () => parameterNamed(call, table.key));
      if (slot) add(described, slot.index, { table, rank });
    }
  }
  return describe(call, described, context);
}

export function configuredFields(record: RecordDeclaration, tables: readonly TypeTable[], context: Configuring): Group {
  const slots = (record.fields ?? []).map(({ name, type, attributes }, index): Slot => {
    return { role: "field", index, name, type, attributes, path: `fields.${quotedKey(name)}`, notes: {} };
  });
  const group = { name: record.typedefs[0] ?? record.id, slots, lookup: context.declared.lookup };
  const names = slots.map(({ name }) => name);
  const described: Described = new Map();
  for (const [rank, { fields }] of tables.entries()) {
    for (const table of fields) {
      attempt(context.trial, { place: table.place, path: `fields.${table.key}`, rank }, () => {
        const index = names.indexOf(table.key);
        if (index < 0) refuse((place) => unknownField(place, table.key, group.name, choicesFor(table.key, names)));
        add(described, index, { table, rank });
      });
    }
  }
  return describe(group, described, context);
}

/** The configured notes that do not fit, in the group and in its callbacks. */
export function configuredMisfits(group: Group): Rejection[] {
  return allSlots(group).flatMap((slot) => {
    const own = [...misfitsOf(slot, group)].flatMap(([key, fault]) => {
      const place = slot.notes[key]?.place;
      return place ? [{ place, path: slot.path, word: misfitOn(slot, group, tomlKey(key), fault) }] : [];
    });
    return slot.callback ? [...own, ...configuredMisfits(slot.callback)] : own;
  });
}

/** The slots of a signature, with nothing settled. */
export function blankCall({ name, signature, attributes, isCallback, prefix, cpp }: Subject, declared: Declared): Call {
  const hasSelf = cpp?.role === "method" || cpp?.role === "destructor";
  const params = signature.params.map((param, index) =>
    hasSelf ? { ...param, isSelf: index === 0, position: index } : param,
  );
  const slots = params.map((param, index): Slot => {
    const short = withoutUnderscores(param.name ?? "");
    const key = findParameter(params, short) === param ? quotedKey(short) : index + Number(!hasSelf);
    const role = isCallback ? "callback-parameter" : "parameter";
    return { ...param, role, index, name: param.name ?? "", path: `${prefix}params.${key}`, notes: {} };
  });
  const returns: Slot = {
    role: isCallback ? "callback-result" : "result",
    index: RESULT,
    name: "",
    type: signature.result,
    attributes: [],
    path: `${prefix}returns`,
    notes: {},
  };
  return {
    name,
    slots,
    returns,
    isCallback,
    isVariadic: signature.isVariadic,
    attributes,
    lookup: declared.lookup,
    cpp,
  };
}

function add(described: Described, index: number, table: RankedTable): void {
  described.set(index, [...(described.get(index) ?? []), table]);
}

function describe<G extends Group>(group: G, described: Described, context: Configuring): G {
  return mapSlots(group, (blank) => {
    const tables = described.get(blank.index) ?? [];
    const slot = { ...blank, callback: callbackOf(blank, group, tables, context) };
    return { ...slot, ...configuredNotes(slot, group, tables, context) };
  });
}

function callbackOf(slot: Slot, group: Group, tables: readonly RankedTable[], context: Configuring): Call | undefined {
  const signature = calleeOf(slot.type) ?? wrappedCallee(slot.type);
  if (signature) {
    const name = slot.type.typedefs[0] ?? (withoutUnderscores(slot.name) || `${group.name}.${slot.path}`);
    const subject = { name, signature, attributes: [], isCallback: true, prefix: `${slot.path}.` };
    return configuredCall(
      subject,
      [...context.tables.ofCallback(slot.type), ...tables.map(({ table }) => table)],
      context,
    );
  }
  for (const { table, rank } of tables) {
    for (const [key, nested] of Object.entries({ params: table.params[0], returns: table.returns })) {
      if (!nested) continue;
      const word = misfitOn(slot, group, key, objection("it is not a function pointer"));
      attempt(context.trial, { place: nested.place, path: slot.path, rank }, () => refuse(word));
    }
  }
  return undefined;
}
