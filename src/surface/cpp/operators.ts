/** What each C++ operator is called in Python. */
import type { FunctionDeclaration } from "../../model/declarations.js";
import { type CType, targetOf } from "../../model/types.js";

const arithmetic: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "truediv",
  "%": "mod",
  "&": "and",
  "|": "or",
  "^": "xor",
  "<<": "lshift",
  ">>": "rshift",
};

/** The method of the left operand, and its reflection on the right one: `a < b` is also `b > a`. */
export const comparisons: Readonly<Record<string, readonly [string, string]>> = {
  "==": ["eq", "eq"],
  "!=": ["ne", "ne"],
  "<": ["lt", "gt"],
  "<=": ["le", "ge"],
  ">": ["gt", "lt"],
  ">=": ["ge", "le"],
};

const unary: Readonly<Record<string, string>> = {
  "+": "__pos__",
  "-": "__neg__",
  "~": "__invert__",
  "!": "logical_not",
  "*": "dereference",
  "->": "arrow",
  "&": "address_of",
  "++": "increment",
  "--": "decrement",
};

/** These become ordinary methods, since Python has no such operator or gives it another meaning. */
const binary: Readonly<Record<string, string>> = {
  "=": "assign",
  "&&": "logical_and",
  "||": "logical_or",
  ",": "comma",
  "->*": "arrow_star",
  "++": "post_increment",
  "--": "post_decrement",
};

/** The Python method that a C++ operator becomes. */
export interface PythonOperator {
  readonly name: string;
  /** The parameter that is `self` in Python. */
  readonly receiver: 0 | 1;
  /** The method returns NotImplemented for an operand that does not fit. */
  readonly isBinary: boolean;
  readonly returnsSelf: boolean;
}

/** The class that an operand is, by value or by reference. */
export function operandClass(type: CType | undefined): string | undefined {
  const object = type?.kind === "pointer" && type.reference ? type.target : type;
  return object?.kind === "record" ? object.id : undefined;
}

export function isStreamOperand(type: CType | undefined): boolean {
  const target = type && targetOf(type);
  return target?.kind === "standard" && (target.family === "ostream" || target.family === "istream");
}

/** Before `explicit operator bool`, a class converted to a pointer that is good only for testing. */
export function isSafeBool({ cpp, result }: FunctionDeclaration): boolean {
  if (cpp?.operator !== "conversion") return false;
  if (result.kind === "unsupported") return result.spelling.includes("::*");
  const target = result.kind === "pointer" && !result.reference ? result.target.kind : undefined;
  return target === "function" || target === "void";
}

function conversionName(result: CType): string {
  if (result.kind === "bool" || result.kind === "complex") return `__${result.kind}__`;
  if (result.kind === "integer" || result.kind === "real") return result.kind === "real" ? "__float__" : "__int__";
  const isText =
    (result.kind === "standard" && result.family.startsWith("string")) ||
    (targetOf(result)?.kind === "char" && targetOf(result)?.isConst);
  const object = targetOf(result) ?? result;
  const name =
    object.kind === "record" || object.kind === "enum"
      ? object.id.replace(/<.*|^.*[: ]/g, "")
      : object.kind === "standard"
        ? object.family
        : object.kind;
  return isText ? "__str__" : `to_${name}`;
}

/** `isOwn` says whether the module has a class, by its id. Undefined if neither operand is such a class. */
export function pythonOperator(
  { cpp, params, result }: FunctionDeclaration,
  isOwn: (id: string | undefined) => boolean,
): PythonOperator | undefined {
  const symbol = cpp?.operator ?? "";
  const receiver = isOwn(operandClass(params[0]?.type)) ? 0 : isOwn(operandClass(params[1]?.type)) ? 1 : undefined;
  if (receiver === undefined) return undefined;
  const method = (name: string, more: Partial<PythonOperator> = {}): PythonOperator => ({
    name,
    receiver,
    isBinary: false,
    returnsSelf: false,
    ...more,
  });
  if (symbol === "conversion") return method(conversionName(result));
  if (symbol === "()" || symbol === "[]") return method(symbol === "()" ? "__call__" : "__getitem__");
  if (params.length === 1) return unary[symbol] === undefined ? undefined : method(unary[symbol]);
  if (receiver === 1 && isStreamOperand(params[0]?.type)) return method(symbol === "<<" ? "write_to" : "read_from");
  const [plain, inPlace] = [arithmetic[symbol], arithmetic[symbol.slice(0, -1)]];
  const comparison = comparisons[symbol]?.[receiver];
  if (comparison !== undefined) return method(`__${comparison}__`, { isBinary: true });
  if (plain !== undefined) return method(`__${receiver === 1 ? "r" : ""}${plain}__`, { isBinary: true });
  if (receiver === 1) return undefined;
  if (inPlace !== undefined && symbol.endsWith("="))
    return method(`__i${inPlace}__`, { isBinary: true, returnsSelf: true });
  return binary[symbol] === undefined ? undefined : method(binary[symbol], { returnsSelf: symbol === "=" });
}
