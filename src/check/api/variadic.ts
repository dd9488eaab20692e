/** Completes the contract of a variadic function with what one call's format says about its arguments. */
import type { Call, Expr } from "../../bodies/syntax/tree.js";
import type { Contract, Effect, Product } from "./contract.js";
import type { CallFormat, Format } from "./formats.js";
import { apiName } from "./lookup.js";
import { BORROWED } from "./notation.js";
import { ANY, NONZERO } from "./range.js";

interface Addition {
  readonly success?: Effect | undefined;
  readonly failure?: Effect | undefined;
}

/** What a converter of `O&` writes on success. */
export type Converters = (converter: Expr | undefined) => Effect | undefined;

const ESCAPES: Addition = { success: { escapes: true }, failure: { escapes: true } };
const UNTOUCHED: Effect = { isUntouched: true };
const STOLEN: Effect = { gain: -1, steals: true };
const parsed = (output: Product, isOptional = false): Addition => ({
  success: { output: { ...output, lender: 0 }, isOptional },
  failure: UNTOUCHED,
});

export function withVariadicArguments(
  contract: Contract,
  call: Call,
  format: CallFormat,
  converters: Converters,
): Contract {
  const additions = additionsFor(call, format, converters);
  if (!additions) return contract;
  const type = apiName(call) === "Py_BuildValue" && typeof format === "object" ? builtType(format) : undefined;
  const isConstant = apiName(call) === "Py_BuildValue" && typeof format === "object" && /^[OSN]?$/.test(format.text);
  const outcomes = contract.outcomes.map((outcome) => {
    const effects = call.args.map(
      (_, at) => additions.get(at)?.[outcome.failure ? "failure" : "success"] ?? outcome.effects[at],
    );
    if (outcome.failure) return { ...outcome, effects, failure: isConstant ? "remote" : outcome.failure };
    const result = isConstant ? { ...outcome.result, isFresh: false, isKept: true } : outcome.result;
    return { ...outcome, effects, result: type ? { ...result, type } : result };
  });
  return { ...contract, outcomes };
}

function builtType({ text, count }: Format): string | undefined {
  if (count > 1) return "tuple";
  return { "(": "tuple", "[": "list", "{": "dict", i: "int", l: "int", n: "int", d: "float" }[text[0] ?? ""];
}

function additionsFor(call: Call, format: CallFormat, converters: Converters): Map<number, Addition> | undefined {
  const from = (first: number, make: (at: number) => Addition) =>
    new Map(call.args.flatMap((_, at) => (at < first ? [] : [[at, make(at)] as const])));
  if (format === "hidden" || format?.fault) return from(1, () => ESCAPES);
  if (format)
    return from(format.first, (at) =>
      (format.direction === "parse" ? parsing : building)(format, at, call, converters),
    );
  const name = apiName(call);
  if (name === "PyTuple_Pack")
    return from(1, () => ({ success: { dereferences: true, keeper: -1 }, failure: { dereferences: true } }));
  if (name !== "PyArg_UnpackTuple") return undefined;
  const least = call.args[2]?.kind === "number" ? call.args[2].value : Number.POSITIVE_INFINITY;
  return from(4, (at) => parsed(BORROWED, at - 4 >= least));
}

function building({ takes, first }: Format, at: number): Addition {
  const unit = takes[at - first]?.unit ?? "";
  if (unit === "N") return { success: { ...STOLEN, when: NONZERO }, failure: STOLEN };
  if (unit === "O" || unit === "S") return { success: { when: NONZERO, keeper: -1 } };
  return unit.endsWith("&") ? ESCAPES : {};
}

function parsing({ takes, first }: Format, at: number, call: Call, converters: Converters): Addition {
  const { unit = "", expects, isOptional = false } = takes[at - first] ?? {};
  if (expects === "PyObject *") return parsed({ ...BORROWED, isChecked: unit !== "O" }, isOptional);
  if (expects === "Py_buffer") return { success: { buffer: "acquire" }, failure: UNTOUCHED };
  if (expects === "anything")
    return { success: converters(call.args[at - 1]) ?? { escapes: true }, failure: { escapes: true } };
  if (expects !== "char *") return {};
  if (unit.startsWith("e")) {
    const output: Product = { range: NONZERO, source: "new", resource: "memory" };
    return { success: { output, isOnlyForNull: unit.endsWith("#") }, failure: UNTOUCHED };
  }
  return parsed({ range: unit.startsWith("z") ? ANY : NONZERO }, isOptional && !unit.endsWith("#"));
}
