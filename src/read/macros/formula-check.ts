/** Accepts a formula only if no argument can make it crash, or compute anything else than it does in C. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { BodyKind, binaryOperator, isCodeKind, type Tree, treeOf, unaryOperator } from "../../clang/bodies.js";
import { CursorKind, isArithmeticKind, TypeKind } from "../../clang/kinds.js";
import { type CType, type Parameter, unqualified } from "../../model/types.js";
import { type Skip, skips } from "../skips.js";
import { placeholder } from "./expansions.js";
import type { FormulaParameter } from "./formulas.js";
import { ANY_INTEGER, combine, mayChangeSign, type Range, rangeOfType } from "./integer-ranges.js";

/** A value whose type follows that of an `any integer` parameter. Every other value has a type of its own. */
interface Untyped {
  readonly range: Range;
  readonly parameter: string;
  /** It is the parameter itself. */
  readonly isBare: boolean;
}

const LITERALS: readonly number[] = [BodyKind.Integer, BodyKind.Real, BodyKind.Character, BodyKind.Boolean];
const CASTS: readonly number[] = [BodyKind.Cast, BodyKind.StaticCast, BodyKind.FunctionalCast];
const WRAPPERS: readonly number[] = [BodyKind.Parentheses, BodyKind.Unexposed];
const COMPARISON = /^([<>]=?|[=!]=)$/;
const ONLY_FOR_INTEGERS = /^([&|^%]|<<|>>)$/;

class Refusal extends Error {
  constructor(readonly skip: Skip) {
    super(skip.reason);
  }
}

function isInteger({ canonical: { kind } }: ClangType): boolean {
  return kind === TypeKind.Enum || (kind >= TypeKind.Bool && kind <= TypeKind.Int128);
}

function isValue({ canonical: { kind } }: ClangType): boolean {
  return isArithmeticKind(kind) || kind === TypeKind.Enum || kind === TypeKind.Record;
}

/** Text or an object that is only read, so that no question of ownership arises. */
function isReadOnlyPointer({ canonical }: ClangType): boolean {
  if (canonical.kind !== TypeKind.Pointer) return false;
  const { kind, isConst } = canonical.pointee;
  return (
    isConst && (kind === TypeKind.Record || kind === TypeKind.SignedPlainChar || kind === TypeKind.UnsignedPlainChar)
  );
}

function operandsOf({ parts }: Tree): Tree[] {
  return parts.filter(({ kind }) => isCodeKind(kind));
}

/** The expression under nodes of these kinds. */
function under(kinds: readonly number[], node: Tree): Tree {
  const [only, ...more] = operandsOf(node);
  return kinds.includes(node.kind) && only && more.length === 0 ? under(kinds, only) : node;
}

/** Of an integer with a type of its own, before any conversion that an operator applies. */
function rangeOf(operand: Tree): Range {
  const node = under(WRAPPERS, operand);
  const { canonical } = node.type;
  const { kind, size } = canonical.kind === TypeKind.Enum ? canonical.declaration.enumIntegerType.canonical : canonical;
  const isUnsigned = kind <= TypeKind.UnsignedInt128;
  const range = rangeOfType(size * 8, isUnsigned);
  const signed = size <= 8 ? node.integerValue() : undefined;
  if (signed === undefined) return range;
  const value = isUnsigned ? BigInt.asUintN(size * 8, signed) : signed;
  return { ...range, low: value, high: value };
}

class Checker {
  /** The parameters that some operator or cast shows to be integers. */
  readonly integers = new Set<string>();
  private readonly byPlaceholder: ReadonlyMap<string, FormulaParameter>;

  constructor(
    params: readonly FormulaParameter[],
    private readonly canCall: (callee: Cursor) => boolean,
  ) {
    this.byPlaceholder = new Map(params.map((param, at) => [placeholder(at), param]));
  }

  /** Throws `Refusal`. */
  visit(node: Tree): Untyped | undefined {
    const operands = operandsOf(node);
    const [first] = operands;
    // A designator such as `.x =` has the type `void`.
    const isDesignator = node.kind === BodyKind.Unexposed && node.parts[0]?.kind === BodyKind.MemberName;
    if (node.type.canonical.kind === TypeKind.Void && !isDesignator) throw new Refusal(skips.statement);
    if (!isValue(node.type) && !isDesignator) throw new Refusal(skips.usesPointer);
    if (LITERALS.includes(node.kind)) return undefined;
    if (CASTS.includes(node.kind) && first) return this.cast(node, first);
    switch (node.kind) {
      case BodyKind.Name:
        return this.name(node);
      case BodyKind.Parentheses:
      case BodyKind.Unexposed: {
        if (operands.length > 1) break;
        const inner = first && this.visit(first);
        return isInteger(node.type) ? inner : undefined;
      }
      case BodyKind.Sizeof:
        for (const { name } of node.descendants(BodyKind.Name)) {
          const param = this.byPlaceholder.get(name);
          if (param) throw new Refusal(skips.untypedParameter(param.name));
        }
        return undefined;
      case BodyKind.CompoundLiteral:
      case BodyKind.List:
        for (const operand of operands) this.visit(operand);
        return undefined;
      case BodyKind.Unary:
        if (first) return this.unary(unaryOperator(node), first);
        break;
      case BodyKind.Binary:
        return this.binary(binaryOperator(node), operands);
      case BodyKind.Conditional:
        if (first) this.visit(first);
        return this.binary(":", operands.slice(1));
      case BodyKind.Call:
        return this.call(node, operands.slice(1));
      case BodyKind.CompoundAssignment:
        throw new Refusal(skips.assigns);
      case BodyKind.Member:
      case BodyKind.Subscript:
        throw new Refusal(skips.usesPointer);
    }
    throw new Refusal(skips.notArithmetic);
  }

  private name({ name }: Tree): Untyped | undefined {
    const param = this.byPlaceholder.get(name);
    // A use that converts it to a `double` is not visited.
    if (param?.typedBy === "any real") throw new Refusal(skips.untypedParameter(param.name));
    return param?.typedBy === "any integer" ? { range: ANY_INTEGER, parameter: param.name, isBare: true } : undefined;
  }

  private isAnyReal(operand: Tree): boolean {
    const { kind, name } = under(WRAPPERS, operand);
    return kind === BodyKind.Name && this.byPlaceholder.get(name)?.typedBy === "any real";
  }

  /** Visits an operand that C converts to `target`, whatever its own type is. */
  private converted(operand: Tree, target: ClangType | undefined): Untyped | undefined {
    return target?.canonical.kind === TypeKind.Double && this.isAnyReal(operand) ? undefined : this.visit(operand);
  }

  private cast(node: Tree, operand: Tree): undefined {
    const value = this.converted(operand, node.type);
    if (value?.isBare && isInteger(node.type)) this.integers.add(value.parameter);
  }

  private unary(operator: string, operand: Tree): Untyped | undefined {
    if (/\+\+|--/.test(operator)) throw new Refusal(skips.assigns);
    const value = this.visit(operand);
    if (!value || operator === "!") return undefined;
    if (operator === "+" || operator === "extension") return value;
    throw new Refusal(skips.untypedParameter(value.parameter));
  }

  private binary(operator: string, [left, right]: readonly Tree[]): Untyped | undefined {
    if (!left || !right) throw new Refusal(skips.notArithmetic);
    if (operator === "=") throw new Refusal(skips.assigns);
    const typeBeside = (sibling: Tree): ClangType | undefined =>
      operator === "," || this.isAnyReal(sibling) ? undefined : under(WRAPPERS, sibling).type;
    const [one, other] = [this.converted(left, typeBeside(right)), this.converted(right, typeBeside(left))];
    if ((operator === "/" || operator === "%") && isInteger(right.type)) {
      // The processor also traps on the least integer divided by -1.
      const { low, high } = other?.range ?? rangeOf(right);
      if (low <= 0n && high >= -1n) throw new Refusal(skips.mayDivideByZero);
    }
    for (const value of [one, other])
      if (value?.isBare && ONLY_FOR_INTEGERS.test(operator)) this.integers.add(value.parameter);
    if (operator === ",") return other;
    // A shift has the type of its left operand alone.
    const untyped = operator === "<<" || operator === ">>" ? one : (one ?? other);
    if (!untyped || operator === "&&" || operator === "||") return undefined;

    const ranges = [one?.range ?? rangeOf(left), other?.range ?? rangeOf(right)] as const;
    if (COMPARISON.test(operator) && !mayChangeSign(...ranges)) return undefined;
    const range = combine(operator, ...ranges);
    if (!range) throw new Refusal(skips.untypedParameter(untyped.parameter));
    return { range, parameter: untyped.parameter, isBare: false };
  }

  private call({ referenced: callee }: Tree, args: readonly Tree[]): undefined {
    const type = callee?.type.canonical;
    const isPlain = callee?.kind === CursorKind.Function && type?.kind === TypeKind.Function && !type.isVariadic;
    if (!isPlain || !this.canCall(callee)) throw new Refusal(skips.notArithmetic);
    // A number beside a pointer may be a length or an index, which nothing here would check.
    const takesOnlyPointers = args.every((arg) => isReadOnlyPointer(arg.type));
    for (const arg of args) {
      const core = under([...WRAPPERS, ...CASTS], arg);
      const isUnchanged = this.byPlaceholder.has(core.name) && core.type.canonical.key === arg.type.canonical.key;
      if (!takesOnlyPointers || !(isUnchanged || core.kind === BodyKind.Text)) this.converted(arg, arg.type);
    }
  }
}

/** `expression` is the macro's use in a probe whose parameters have the proposed types. */
export function whyNotFormula(
  expression: Cursor,
  params: readonly FormulaParameter[],
  canCall: (callee: Cursor) => boolean,
): Skip | undefined {
  const checker = new Checker(params, canCall);
  try {
    checker.visit(treeOf(expression));
  } catch (error) {
    if (error instanceof Refusal) return error.skip;
    throw error;
  }
  const unclear = params.find(({ name, typedBy }) => typedBy === "any integer" && !checker.integers.has(name));
  return unclear && skips.untypedParameter(unclear.name);
}

/** Why a formula's probe did not compile. A type that was only proposed is the likeliest cause. */
export function whyProbeFailed(params: readonly FormulaParameter[], error: string): Skip {
  const untyped = params.find(({ typedBy }) => typedBy.startsWith("any"));
  return untyped ? skips.untypedParameter(untyped.name) : skips.invalidCall(error);
}

/** A cast to less than an `int` is there to cut its operand, as in `LOW_BYTE(0x1234)`, so any integer may go to it. */
export function formulaParameter({ name, typedBy }: FormulaParameter, probed: CType): Parameter {
  const cuts = typedBy === "cast" && probed.kind === "integer" && probed.size < 4;
  return {
    name,
    type: cuts ? { ...unqualified, kind: "integer", name: "long long", size: 8 } : probed,
    attributes: [],
  };
}
