/** The order in which Python takes a function's arguments. */
import { none, union } from "../../mappings/hint.js";
import type { PythonParameter } from "../plan.js";
import { type Argument, inputOf, isVisible } from "./roles.js";

export interface Slot {
  readonly parameter: PythonParameter;
  /** Absent for a parameter that C does not have. */
  readonly argument?: Argument;
}

function isLength({ measures }: Argument): boolean {
  return measures.length > 0;
}

function isOptional(argument: Argument): boolean {
  return isLength(argument) || argument.notes.default !== undefined;
}

/** A default is C, which Python can show only if it reads the same there. */
function shownDefault(argument: Argument): string | undefined {
  if (isLength(argument)) return "None";
  const text = argument.notes.default?.value.text.trim();
  if (text === undefined) return undefined;
  const { kind } = argument.valueType;
  if (kind === "bool" && /^[01]$/.test(text)) return text === "1" ? "True" : "False";
  const isSameNumber =
    kind === "real" ? /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) : kind === "integer" && /^(0|[1-9]\d*)$/.test(text);
  return isSameNumber || /^"[\w .,:/-]*"$/.test(text) ? text : "...";
}

/** An optional argument stays positional only if leaving it out cannot shift another. */
export function orderParameters(args: readonly Argument[], extras: readonly PythonParameter[]): Slot[] {
  const visible = args.filter(isVisible);
  const isPositional = (argument: Argument, position: number): boolean =>
    !isOptional(argument) || visible.slice(position + 1).every(isLength(argument) ? isLength : isOptional);
  const positional = visible.filter(isPositional);
  const lastUnnamed = positional.findLastIndex(({ isUnnamed }) => isUnnamed);
  const slot = (argument: Argument, passing: PythonParameter["passing"]): Slot => {
    const hint = union(inputOf(argument)?.hint, isLength(argument) && none);
    return { argument, parameter: { name: argument.name, hint, passing, default: shownDefault(argument) } };
  };
  return [
    ...positional.map((argument, position) => slot(argument, position <= lastUnnamed ? "positional-only" : "either")),
    ...visible.filter((argument) => !positional.includes(argument)).map((argument) => slot(argument, "keyword-only")),
    ...extras.map((parameter) => ({ parameter })),
  ];
}
