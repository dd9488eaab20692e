/** The standard library's types as arguments and results, each through a generated converter. */

import { implied, type ValueNotes } from "../../infer/annotations.js";
import type { PointerType, StandardFamily, StandardType } from "../../model/types.js";
import { none, union } from "../hint.js";
import { fallibleCall, type Input, type Output, spanInput, statement } from "../mapping.js";
import { monostates, optionals, referenceWrappers, tuples, variants } from "./alternatives.js";
import { maps, sets } from "./associations.js";
import { callables } from "./callables.js";
import { isCopyable, mayBorrow } from "./classes.js";
import type { CppMappingContext } from "./context.js";
import type { Family } from "./family.js";
import { initializerLists } from "./initializer-lists.js";
import { sequences, spans } from "./sequences.js";
import { orBoxedValue, sharedPointers, uniquePointers } from "./smart-pointers.js";
import { streams } from "./streams.js";
import { strings } from "./strings.js";
import { systemTimes } from "./times.js";
import { valueFamilies } from "./values.js";

const families: Readonly<Record<Exclude<StandardFamily, "value">, Family>> = {
  string: strings,
  string_view: strings,
  monostate: monostates,
  system_time: systemTimes,
  istream: streams,
  ostream: streams,
  reference_wrapper: referenceWrappers,
  optional: optionals,
  variant: variants,
  tuple: tuples,
  vector: sequences,
  sequence: sequences,
  array: sequences,
  span: spans,
  initializer_list: initializerLists,
  set: sets,
  map: maps,
  unique_ptr: orBoxedValue(uniquePointers),
  shared_ptr: orBoxedValue(sharedPointers),
  function: callables,
};

export function familyOf({ family, className = "" }: StandardType): Family {
  const found = family === "value" ? valueFamilies[className] : families[family];
  if (!found) throw new Error(`no mapping takes std::${className}`);
  return found;
}

/** The notes that a converter's text depends on, so that other uses of the type can share it. */
function variant({ as, nullable, callback, onError }: ValueNotes): string {
  return JSON.stringify([as?.value, nullable?.value, callback, onError?.value], (key, value) =>
    key === "place" ? undefined : value,
  );
}

export function getterOf(qualified: StandardType, notes: ValueNotes, context: CppMappingContext): string {
  const type = { ...qualified, isConst: false };
  return context.converter(`get ${variant(notes)}`, type, {
    declaration: (name) =>
      `int ${name}(PyObject *value [[maybe_unused]], frl::slot<${type.spelling}> &out, frl_span *holder [[maybe_unused]])`,
    body: () => familyOf(type).get?.(type, context, notes) ?? [],
  });
}

function makerOf(type: StandardType, notes: ValueNotes, context: CppMappingContext): string {
  const qualified = `${type.isConst ? "const " : ""}${type.spelling}`;
  return context.converter(`${type.isConst ? "copy" : "take"} ${variant({ as: notes.as } as ValueNotes)}`, type, {
    declaration: (name) => `PyObject *${name}(${qualified} &value [[maybe_unused]], PyObject *owner [[maybe_unused]])`,
    body: () => familyOf(type).from?.(type, context, notes) ?? [],
  });
}

function slotOf(span: string): string {
  return `${span}_value`;
}

/** A const type is passed by const reference. With `isLasting`, what that refers to can outlive the call. */
export function standardInput(
  type: StandardType,
  notes: ValueNotes,
  isLasting: boolean,
  context: CppMappingContext,
): Input {
  const get = (source: string, span: string): string =>
    `${getterOf(type, notes, context)}(${source}, ${slotOf(span)}, &${span})`;
  const hint = familyOf(type).takes(type, context, notes);
  const slot = (span: string): string => `frl::slot<${type.spelling}> ${slotOf(span)}`;
  if (!isLasting || !type.isConst) {
    return spanInput(get, hint, {
      locals: (span) => [slot(span)],
      value: (span) => `std::${type.isConst ? "as_const" : "move"}(*${slotOf(span)})`,
      lvalue: (span) => `*${slotOf(span)}`,
      supply: (span, expression) => statement(`${slotOf(span)}.emplace(${expression});`),
      lendsMemory: mayBorrow(type, context),
    });
  }
  const lasting = (span: string): string => `frl::make_lasting(&${span}, ${slotOf(span)}, ${span}_lasting)`;
  return spanInput((source, span) => `(${get(source, span)} < 0 ? -1 : ${lasting(span)})`, hint, {
    locals: (span) => [slot(span), `${type.spelling} *${span}_lasting = nullptr`],
    value: (span) => `std::as_const(*${span}_lasting)`,
    supply: (span, expression) => fallibleCall(`(${slotOf(span)}.emplace(${expression}), ${lasting(span)})`),
    lendsMemory: true,
  });
}

/** A pointer, or a non-const reference. C++ works on a copy, whose changes go back to the Python value. */
export function indirectInput(
  pointer: PointerType,
  type: StandardType,
  notes: ValueNotes,
  mayBeKept: boolean,
  context: CppMappingContext,
): Input {
  const snapshots = isCopyable(type, context);
  const isLasting = mayBeKept && snapshots;
  const direct = standardInput({ ...type, isConst: isLasting }, {}, isLasting, context);
  const isNullable = notes.nullable?.value === true;
  const isWrittenBack = !type.isConst && notes.dir?.value !== "in";
  const asList = { as: implied("list" as const) } as const;
  const copy = (span: string): string => (isLasting ? `*${span}_lasting` : `*${slotOf(span)}`);
  const object = (isConst: boolean, span: string): string =>
    `${makerOf({ ...type, isConst }, type.family === "vector" ? asList : {}, context)}(${copy(span)}, NULL)`;
  const snapshot = (source: string, span: string): string =>
    `${slotOf(span)} && !frl_takes_any_change(${source}) && !(${span}_before[0] = ${object(true, span)})`;
  const writeBack = (source: string, span: string): string =>
    `${slotOf(span)} && frl_write_back(${source}, ${span}_before[0], ${object(isLasting, span)}) < 0`;
  const pointerType = `${type.isConst ? "const " : ""}${type.spelling} *`;
  return {
    ...direct,
    hint: union(direct.hint, isNullable && none),
    convert: (source, span) =>
      pointer.reference
        ? direct.convert(source, span)
        : `(frl_is_null(${source}, ${isNullable ? 1 : 0}) ? 0 : ${direct.convert(source, span)})`,
    locals: (span) => [...(direct.locals?.(span) ?? []), ...(isWrittenBack ? [`frl::objects<1> ${span}_before`] : [])],
    value: (span) => `(${slotOf(span)} ? &${copy(span)} : static_cast<${pointerType}>(frl_data(&${span})))`,
    supply: (span, expression) =>
      statement(`frl_lend_raw(&${span}, ${pointer.reference ? `frl::address(${expression})` : expression});`),
    writeBack: isWrittenBack ? { before: snapshots ? snapshot : undefined, after: writeBack } : undefined,
  };
}

/** The variable is moved from, unless its type is const. */
export function standardOutput(type: StandardType, notes: ValueNotes, context: CppMappingContext): Output {
  return {
    wrap: (value, { owner }) => `${makerOf(type, notes, context)}(${value}, ${owner()})`,
    hint: familyOf(type).gives(type, context, notes),
  };
}

/** A pointer to one: what it points to is copied. */
export function indirectOutput(
  pointer: PointerType,
  type: StandardType,
  notes: ValueNotes,
  context: CppMappingContext,
): Output {
  const direct = standardOutput({ ...type, isConst: true }, notes, context);
  if (pointer.reference) return { ...direct, wrap: (value, origin) => direct.wrap(`*${value}`, origin) };
  const release = notes.free?.value.kind === "delete";
  const held = (value: string): string => (release ? `std::unique_ptr<const ${type.spelling}>(${value})` : value);
  const wrap: Output["wrap"] = (value, origin) => `(${value} ? ${direct.wrap(`*${held(value)}`, origin)} : frl_none())`;
  if (release) context.include("ferrule_memory.hpp");
  return { wrap, hint: union(direct.hint, none), takesOwnership: release };
}
