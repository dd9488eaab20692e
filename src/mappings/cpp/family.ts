/** What each family of the standard library supplies, and the pieces that their converters are made of. */
import type { ValueNotes } from "../../infer/annotations.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, type StandardType, unqualified } from "../../model/types.js";
import type { Hint } from "../hint.js";
import type { CppMappingContext } from "./context.js";

/** As `frl_match` names them. */
export type Match =
  | "ANYTHING"
  | "NONE"
  | "SCALAR"
  | "STRING"
  | "PATH"
  | "POINTER"
  | "CALLABLE"
  | "DURATION"
  | "TIME"
  | "STREAM"
  | "ONE_OF"
  | "SEQUENCE"
  | "SET"
  | "MAP"
  | "PAIRS"
  | "TUPLE";

export interface Pattern {
  readonly match: Match;
  readonly flags?: string;
  readonly count?: number;
  readonly type?: CType;
  readonly parts?: readonly CType[];
}

export interface Family {
  /** Why this one of the family has no Python form, if it has none. */
  whyFails?(type: StandardType): string | undefined;
  /** The body of `int get(PyObject *value, frl::slot<T> &out, frl_span *holder)`. Absent if Python cannot supply one. */
  get?(type: StandardType, context: CppMappingContext, notes: ValueNotes): readonly string[];
  /**
   * The body of `PyObject *from(T &value, PyObject *owner)`. It may move from the value, unless the type is const.
   * Absent if it has no Python form.
   */
  from?(type: StandardType, context: CppMappingContext, notes: ValueNotes): readonly string[];
  takes(type: StandardType, context: CppMappingContext, notes: ValueNotes): Hint;
  gives(type: StandardType, context: CppMappingContext, notes: ValueNotes): Hint;
  pattern(type: StandardType, context: CppMappingContext): Pattern;
}

export function argument(type: StandardType, index = 0): CType {
  return type.args[index] ?? { ...unqualified, kind: "void" };
}

/** A member is as const as what it is part of. */
export function memberOf(container: StandardType, member: CType): CType {
  return container.isConst ? { ...member, isConst: true } : member;
}

export interface Converted {
  readonly lines: readonly string[];
  /** An expression for the C++ value, to be used once. */
  readonly value: string;
  /** What has to follow that use. */
  readonly after: readonly string[];
}

/** Converts one part of a value. With an `index`, an error says which item it is about. */
export function getPart(
  type: CType,
  source: string,
  name: string,
  index: string | undefined,
  context: CppMappingContext,
): Converted {
  const input = context.input(assignable(type));
  const fail = index === undefined ? "-1" : `frl_bad_item(${index})`;
  const { handover } = input;
  const lines = [
    input.storage === "span" ? `frl::span ${name};` : `${spell(assignable(type), context.lookup, name)}{};`,
    ...(input.locals?.(name) ?? []).map((local) => `${local};`),
    `if (${input.convert(source, name)} < 0) return ${fail};`,
    ...(handover ? [`if (${handover.check(name)} < 0) return ${fail};`] : []),
    ...(input.lendsMemory && !handover ? [`if (frl_hold(holder, &${name}) < 0) return -1;`] : []),
  ];
  return { lines, value: input.value(name), after: handover ? [handover.after(name, () => "NULL")] : [] };
}

/** An expression for the Python object of one part of a value. */
export function fromPart(type: CType, value: string, context: CppMappingContext, notes: ValueNotes = {}): string {
  const output = context.output(type, notes);
  const object = output.wrap(value, { owner: () => "owner", autoFree: true });
  return output.finish?.(object, { extents: [] }) ?? object;
}

export const startList = ["frl::objects<1> items;", "if (!(items[0] = frl_new_list())) return nullptr;"];

export function appendLine(object: string): string {
  return `if (frl_append_to(items[0], ${object}) < 0) return nullptr;`;
}

export function finishList(match: Match): string {
  return `return frl_finish(items.release(), FRL_MATCH_${match});`;
}
