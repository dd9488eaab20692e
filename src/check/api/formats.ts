/** The format strings of `PyArg_Parse*` and `Py_BuildValue`, and the C arguments that they take. */
import type { Call, Expr } from "../../bodies/syntax/tree.js";
import { apiName } from "./lookup.js";

export interface FormatArgument {
  /** As written, such as `s#`. */
  readonly unit: string;
  /** The C type of the value, which for parsing is passed by its address. */
  readonly expects: string;
  readonly isOptional: boolean;
}

export interface Format {
  readonly direction: "parse" | "build";
  readonly text: string;
  /** The position of the first argument that it describes. */
  readonly first: number;
  readonly takes: readonly FormatArgument[];
  /** Python values at the top level. */
  readonly count: number;
  readonly fault: string | undefined;
}

const OBJECT = "PyObject *";
const TEXT = "char *";
const LENGTH = "Py_ssize_t";

const byUnit = (table: Record<string, string[]>) =>
  new Map(Object.entries(table).flatMap(([units, types]) => units.split(" ").map((unit) => [unit, types] as const)));

const SHARED = { "l k": ["long"], "L K": ["long long"], n: [LENGTH], "s z y": [TEXT], "s# z# y#": [TEXT, LENGTH] };
const UNITS = {
  parse: byUnit({
    ...SHARED,
    "b B c": ["char"],
    "h H": ["short"],
    "i I C p": ["int"],
    f: ["float"],
    d: ["double"],
    D: ["Py_complex"],
    "O S U Y": [OBJECT],
    "O!": ["type", OBJECT],
    "O&": ["converter", "anything"],
    "s* z* y* w*": ["Py_buffer"],
    "u Z": ["wchar_t *"],
    "u# Z#": ["wchar_t *", LENGTH],
    "es et": ["encoding", TEXT],
    "es# et#": ["encoding", TEXT, LENGTH],
  }),
  build: byUnit({
    ...SHARED,
    "b B h H i I c C p": ["int"],
    "f d": ["double"],
    D: ["anything"],
    "O S N": [OBJECT],
    "O& N& S&": ["converter", "anything"],
    U: [TEXT],
    "U#": [TEXT, LENGTH],
    u: ["wchar_t *"],
    "u#": ["wchar_t *", LENGTH],
  }),
};

/** The direction, and the positions of the format and of its first argument. */
const TAKERS: Record<string, readonly [Format["direction"], number, number]> = {
  PyArg_Parse: ["parse", 1, 2],
  PyArg_ParseTuple: ["parse", 1, 2],
  PyArg_ParseTupleAndKeywords: ["parse", 2, 4],
  PyArg_ParseArray: ["parse", 2, 3],
  PyArg_ParseArrayAndKeywords: ["parse", 3, 5],
  Py_BuildValue: ["build", 0, 1],
  PyObject_CallFunction: ["build", 1, 2],
  PyEval_CallFunction: ["build", 1, 2],
  PyObject_CallMethod: ["build", 2, 3],
  PyEval_CallMethod: ["build", 2, 3],
  _PyObject_CallMethodId: ["build", 2, 3],
};

/** `hidden` if the call has a format whose text is not known. */
export type CallFormat = Format | "hidden" | undefined;

export function formatOf(call: Call, textOf: (variable: Expr) => string | undefined): CallFormat {
  const name = apiName(call);
  const taker = Object.hasOwn(TAKERS, name) ? TAKERS[name] : undefined;
  if (!taker) return undefined;
  const [direction, position, first] = taker;
  const given = call.args[position];
  if (given?.kind === "number") return undefined;
  const text = given?.kind === "text" ? given.value : given && textOf(given);
  return text === undefined ? "hidden" : { direction, first, text, ...readFormat(text, direction) };
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

function readFormat(text: string, direction: Format["direction"]): Pick<Format, "takes" | "count" | "fault"> {
  const isParsing = direction === "parse";
  const body = isParsing ? text.replace(/[:;].*/s, "") : text.replace(/\\t|[ ,:]/g, " ");
  const takes: FormatArgument[] = [];
  const whole = { closer: "", count: 0 };
  const open = [whole];
  const result = (fault?: string) => ({ takes, count: whole.count, fault });
  let isOptional = false;
  for (const [unit] of body.matchAll(/e[st]#?|\w[#*!&]?|./gs)) {
    const level = open.at(-1) ?? whole;
    const closer = isParsing && unit !== "(" ? undefined : CLOSERS[unit];
    if (isParsing ? unit === "|" || unit === "$" : unit === " ") isOptional ||= unit === "|";
    else if (closer) {
      level.count++;
      open.push({ closer, count: 0 });
    } else if (unit === level.closer) {
      if (unit === "}" && level.count % 2 === 1) return result("has a key without a value");
      open.pop();
    } else {
      const types = UNITS[direction].get(unit);
      if (!types) return result(`has "${unit}", which is not a format unit here`);
      level.count++;
      takes.push(...types.map((expects) => ({ unit, expects, isOptional })));
    }
  }
  return result(open.length > 1 ? "has a bracket that is never closed" : undefined);
}
