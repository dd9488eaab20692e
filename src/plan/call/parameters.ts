/** The order in which Python takes a function's arguments. */
import { none, union } from "../../mappings/hint.js";
import { isPyObjectPointer } from "../../model/types.js";
import type { PythonParameter } from "../plan.js";
import { type Argument, inputOf, isLength, isNullableNumber, isOptional, isVisible } from "./roles.js";

/** A parameter of the Python function, with the C argument that it supplies. */
export interface ExposedParameter {
  readonly parameter: PythonParameter;
  /** Absent for a parameter that C does not have. */
  readonly argument?: Argument;
}

/** A default is C, which Python can show only if it reads the same there. */
function shownDefault(argument: Argument): string | undefined {
  if (isLength(argument)) return "None";
  const text = argument.notes.default?.value.text.trim();
  if (text === undefined) return undefined;
  const { valueType, notes } = argument;
  const { kind } = valueType;
  // Where None is an object like any other, it cannot also mean the default.
  const takesAnyObject = notes.as?.value === "object" || isPyObjectPointer(valueType);
  if ((kind === "pointer" || kind === "handle") && /^(NULL|0)$/.test(text) && !takesAnyObject) return "None";
  if (kind === "integer" && !valueType.name.startsWith("unsigned") && /^-[1-9]\d*$/.test(text)) return text;
  if (kind === "bool" && /^[01]$/.test(text)) return text === "1" ? "True" : "False";
  const isSameNumber =
    kind === "real"
      ? /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/.test(text)
      : kind === "integer" && /^(0|[1-9]\d*)$/.test(text);
  return isSameNumber || /^"[\w .,:/-]*"$/.test(text) ? text : "...";
}

/** An optional argument stays positional only if leaving it out cannot shift another. */
export function orderParameters(args: readonly Argument[], extras: readonly PythonParameter[]): ExposedParameter[] {
  const visible = args.filter(isVisible);
  const isPositional = (argument: Argument, position: number): boolean =>
    !isOptional(argument) || visible.slice(position + 1).every(isLength(argument) ? isLength : isOptional);
  const positional = visible.filter(isPositional);
  const lastUnnamed = positional.findLastIndex(({ isUnnamed }) => isUnnamed);
  const expose = (argument: Argument, passing: PythonParameter["passing"]): ExposedParameter => {
    const shown = shownDefault(argument);
    const hint = union(inputOf(argument)?.hint, (shown === "None" || isNullableNumber(argument)) && none);
    return { argument, parameter: { name: argument.name, hint, passing, default: shown } };
  };
  return [
    ...positional.map((argument, position) => expose(argument, position <= lastUnnamed ? "positional-only" : "either")),
    ...visible.filter((argument) => !positional.includes(argument)).map((argument) => expose(argument, "keyword-only")),
    ...extras.map((parameter) => ({ parameter })),
  ];
}
