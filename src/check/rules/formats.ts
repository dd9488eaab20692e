/** The `format` rule: a format string against the types and the number of its arguments. */

import type { Call, Definition, Expr, Type } from "../../bodies/syntax/tree.js";
import { eachExpression, isZero, typeOf } from "../../bodies/syntax/walk.js";
import type { Format, FormatArgument } from "../api/formats.js";
import { apiName } from "../api/lookup.js";
import { describe, isObject, isObjectPointer } from "../api/objects.js";
import { type Finding, findingAt } from "../findings.js";
import type { Program } from "../program/program.js";

type Complaint = readonly [message: string, remedy: string];

export function checkFormats(program: Program, definition: Definition): Finding[] {
  return program.callsIn(definition).flatMap((call) => {
    const format = program.formatOf(definition, call);
    const complaints =
      typeof format === "object" ? formatComplaints(program, definition, call, format) : countComplaints(call);
    return complaints.map(([message, remedy]) => findingAt(call.at, definition.name, "format", message, remedy));
  });
}

const plural = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function formatComplaints(program: Program, definition: Definition, call: Call, format: Format): Complaint[] {
  const { text, takes, first, fault } = format;
  if (fault) return [[`the format "${text}" ${fault}`, "correct the format"]];
  const given = call.args.length - first;
  // A NULL after the last argument is a harmless habit.
  const isPadded = given > takes.length && call.args.slice(first + takes.length).every(isZero);
  if (given !== takes.length && !isPadded) {
    return [
      [`the format "${text}" takes ${plural(takes.length, "argument")}, but is given ${given}`, "make them agree"],
    ];
  }
  const mismatches = takes.flatMap((taken, index): Complaint[] => {
    const arg = call.args[first + index];
    // What is written is the variable, whatever its address is cast to.
    const type = (arg?.kind === "address" && typeOf(arg)) || call.argumentTypes?.[first + index];
    if (!arg || !type || suits(format, taken, arg, type, definition)) return [];
    const wanted =
      format.direction === "parse" && taken.expects !== "type"
        ? `a pointer to ${taken.expects}`
        : taken.expects === "type"
          ? "a type object"
          : taken.expects;
    const message = `"${taken.unit}" takes ${wanted}, but \`${describe(arg)}\` is ${type.spelling}`;
    return [[message, "change the variable's type, or use the format unit for that type"]];
  });
  const needsMacro =
    call.callee?.declared === "system" && !call.callee.name.endsWith("_SizeT") && program.renamesFormatFunctions;
  if (mismatches.length === 0 && needsMacro && text.replace(/[:;].*/, "").includes("#")) {
    mismatches.push([
      `"#" in "${text}" is a SystemError without PY_SSIZE_T_CLEAN`,
      "define PY_SSIZE_T_CLEAN before including Python.h",
    ]);
  }
  return [
    ...mismatches.slice(0, format.direction === "build" ? 1 : undefined),
    ...keywordComplaints(program, definition, call, format),
  ];
}

const POINTER_SIZE = 8;
const INTEGER_SIZES: Record<string, number> = {
  char: 1,
  short: 2,
  int: 4,
  long: process.platform === "win32" ? 4 : POINTER_SIZE,
  "long long": 8,
  Py_ssize_t: POINTER_SIZE,
};

function suits(
  { direction }: Format,
  { expects, unit }: FormatArgument,
  arg: Expr,
  type: Type,
  { isDamaged }: Definition,
): boolean {
  if (type.kind === "unknown" || /^(anything|converter|encoding)$/.test(expects)) return true;
  // Without its header, a function seems to return int, and a constant to be one.
  if (isDamaged || isGuessedType(arg)) return true;
  if (expects === "type")
    return type.kind === "pointer" && type.target?.kind !== "pointer" && isObject(type.target) !== false;
  if (direction === "build") {
    const size = INTEGER_SIZES[expects];
    // A constant is passed in a whole register.
    if (size)
      return type.kind === "integer"
        ? arg.kind === "number" || fitsWhenPassed(type, size)
        : type.kind === "pointer" && size === POINTER_SIZE;
    if (expects === "double") return type.kind === "floating" && type.size <= 8;
    return isZero(arg) || holds(expects, type.kind === "array" ? { ...type, kind: "pointer" } : type, unit);
  }
  const { target } = type;
  if (!target) return false;
  return target.kind === "unknown" || target.kind === "void" || holds(expects, target, unit);
}

function isGuessedType(arg: Expr): boolean {
  if (arg.kind === "binary") return isGuessedType(arg.left) || isGuessedType(arg.right);
  if (arg.kind === "choice") return isGuessedType(arg.yes) || isGuessedType(arg.no);
  return arg.kind === "call" ? arg.callee?.declared === "nowhere" : arg.kind === "global" && arg.isStandIn;
}

/** Anything smaller than an `int` is passed as one. A wider integer is cut down, and a narrower one brings garbage. */
const fitsWhenPassed = (type: Type, size: number) => Math.max(type.size, 4) === Math.max(size, 4);

function holds(expects: string, type: Type, unit: string): boolean {
  const size = INTEGER_SIZES[expects];
  if (size) return type.size === size && (type.kind === "integer" || type.kind === "pointer");
  if (expects === "float" || expects === "double")
    return type.kind === "floating" && type.size === (expects === "float" ? 4 : 8);
  if (expects === "Py_buffer" || expects === "Py_complex") return type.kind === "record";
  if (type.kind !== "pointer") return false;
  const { target } = type;
  if (!target || target.kind === "void" || target.kind === "unknown") return true;
  if (expects === "PyObject *") return target.kind === "record" && isObject(target) !== false;
  return !isObjectPointer(type) && (unit.endsWith("#") || target.kind === "integer" || target.kind === "array");
}

function keywordComplaints(program: Program, definition: Definition, call: Call, format: Format): Complaint[] {
  const { text, count, first } = format;
  const names = apiName(call).endsWith("AndKeywords")
    ? initializerOf(program, definition, call.args[first - 1])
    : undefined;
  if (names?.kind !== "list" || names.items.some(({ value }) => value.kind !== "text" && value.kind !== "number"))
    return [];
  const length = names.items.findIndex(({ value }) => isZero(value));
  const isSized = /\[(\d+)\]/.exec(names.type.spelling)?.[1] !== String(names.items.length);
  if (length < 0) return isSized ? [] : [["the list of keywords does not end with NULL", "add NULL to it"]];
  if (length === count) return [];
  return [
    [
      `the format "${text}" has ${plural(count, "parameter")}, but there are ${plural(length, "keyword")}`,
      "give each parameter one keyword",
    ],
  ];
}

function initializerOf(program: Program, definition: Definition, array: Expr | undefined): Expr | undefined {
  if (array?.kind === "global") return program.globals.get(array.key)?.value;
  let found: Expr | undefined;
  if (array?.kind !== "local") return found;
  eachExpression(definition.body, (expr) => {
    if (expr.kind === "assign" && expr.target.kind === "local" && expr.target.variable === array.variable)
      found = expr.value;
  });
  return found;
}

/** The variadic functions that have a count or a sentinel in place of a format. */
function countComplaints(call: Call): Complaint[] {
  const name = apiName(call);
  const { args, written } = call;
  const last = args.at(-1);
  if (/^PyObject_Call(Function|Method)ObjArgs$/.test(name) && last && !isZero(last) && last.kind !== "opaque") {
    return [[`the arguments of ${written} do not end with NULL`, "add NULL"]];
  }
  const position = name === "PyTuple_Pack" ? 0 : name === "PyArg_UnpackTuple" ? 3 : -1;
  const [count, given] = [args[position], args.length - position - 1];
  if (count?.kind !== "number" || count.value === given || (count.value < given && isZero(last))) return [];
  return [[`${written} is told of ${plural(count.value, "object")}, but is given ${given}`, "make them agree"]];
}
