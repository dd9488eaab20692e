/** Finds types for the parameters of a macro that forwards to one call. */
import type { ClangType } from "../../clang/ast.js";
import { isArithmeticKind, isArrayKind, isFunctionKind } from "../../clang/kinds.js";
import { closerOf, isIdentifier, joinTokens, splitAtCommas, unparenthesized } from "../text/tokens.js";
import type { UnitIndex } from "../unit-index.js";
import { placeholder } from "./expansions.js";

export interface ForwardedParameter {
  readonly name: string;
  /** C text for its type. */
  readonly spelling: string;
  /** The parameter that receives it unchanged, if one does. */
  readonly feeds?: { readonly callee: string; readonly position: number };
}

export interface Forward {
  readonly callee: string;
  readonly params: readonly ForwardedParameter[];
  /** For each argument of the call, the macro's parameter that it is, perhaps under casts. */
  readonly sources: readonly (number | undefined)[];
}

type Tokens = readonly string[];
type Typing = Omit<ForwardedParameter, "name"> & { readonly isExact: boolean };

const TYPE_KEYWORD =
  /^(void|char|short|int|long|float|double|signed|unsigned|_Bool|bool|_Complex|__int128|const|volatile|struct|union|enum)$/;
/** Under these, the result depends on the argument's own type or identity, which a function would lose. */
const INSPECTS_ARGUMENT = /^(sizeof|_Generic|_?_?[Aa]lignof(__)?|(__)?typeof\w*|__builtin_\w+)$/;

export function startsType(token: string | undefined, index: UnitIndex): boolean {
  return token !== undefined && (TYPE_KEYWORD.test(token) || index.typedefs.has(token));
}

/** An expression without its parentheses and casts, and the innermost of those casts. */
function peel(tokens: Tokens, index: UnitIndex): { core: Tokens; cast: Tokens | undefined } {
  let core = unparenthesized(tokens);
  let cast: Tokens | undefined;
  while (core[0] === "(" && startsType(core[1], index)) {
    const close = closerOf(core, 0);
    cast = core.slice(1, close);
    core = unparenthesized(core.slice(close + 1));
  }
  return { core, cast };
}

function asCall(tokens: Tokens, index: UnitIndex): { callee: string; args: Tokens[] } | undefined {
  const open = tokens[0] === "(" ? closerOf(tokens, 0) + 1 : 1;
  const [callee, ...more] = unparenthesized(tokens.slice(0, open));
  if (callee === undefined || more.length > 0 || !index.functions.has(callee)) return undefined;
  if (tokens[open] !== "(" || closerOf(tokens, open) !== tokens.length - 1) return undefined;
  return { callee, args: splitAtCommas(tokens.slice(open + 1, -1)) };
}

/** The call in `!call(x)` or `call(x) == CONSTANT`, which is how libraries write their predicates. */
function testedCall(tokens: Tokens, index: UnitIndex): ReturnType<typeof asCall> {
  const core = unparenthesized(tokens);
  if (core[0] === "!") return asCall(peel(core.slice(1), index).core, index);
  const end = closerOf(core, core.indexOf("(")) + 1;
  const rest = core.slice(end).map((token) => (index.enumMembers.has(token) ? "0" : token));
  const isCompared = /^([=!]=|[<>]=?)[-(]*\d\w*\)*$/.test(rest.join(""));
  return isCompared ? asCall(peel(core.slice(0, end), index).core, index) : undefined;
}

/** An array or function parameter is spelled as the pointer that it decays to. */
export function parameterSpelling(type: ClangType): string {
  const { canonical } = type;
  if (isFunctionKind(canonical.kind)) return `__typeof__(${type.spelling}) *`;
  if (!isArrayKind(type.kind)) return type.spelling;
  return `__typeof__(${type.element.spelling}) *`;
}

/** `(char *)p` on the way to a `void *` is the old way to pass any pointer, and does not mean text. */
function onlyErasesType(cast: Tokens, target: ClangType | undefined): boolean {
  return cast.join(" ") === "char *" && target?.canonical.spelling === "void *";
}

class Typer {
  readonly typings: Typing[][];
  /** Parameters that are used in a way that a function's parameter cannot stand in for. */
  readonly spoiled = new Set<number>();
  private readonly names: readonly string[];

  constructor(
    count: number,
    private readonly index: UnitIndex,
  ) {
    this.names = Array.from({ length: count }, (_, at) => placeholder(at));
    this.typings = this.names.map(() => []);
  }

  parameterIn(core: Tokens): number | undefined {
    const at = core.length === 1 ? this.names.indexOf(core[0] ?? "") : -1;
    return at < 0 ? undefined : at;
  }

  call(callee: string, args: readonly Tokens[]): void {
    const types = this.index.functions.get(callee)?.at(-1)?.type.parameterTypes() ?? [];
    for (const [position, arg] of args.entries()) {
      const { core, cast } = peel(arg, this.index);
      const type = types[position];
      const parameter = this.parameterIn(core);
      const inner = asCall(core, this.index);
      if (inner) this.call(inner.callee, inner.args);
      else if (parameter === undefined) this.expression(arg, type);
      else if (cast && !onlyErasesType(cast, type))
        this.typings[parameter]?.push({ spelling: joinTokens(cast), isExact: true });
      else if (type) {
        this.typings[parameter]?.push({
          spelling: parameterSpelling(type),
          feeds: { callee, position },
          isExact: true,
        });
      }
    }
  }

  /** In arithmetic that goes to a number, a parameter may take that number's type if nothing says better. */
  private expression(tokens: Tokens, target: ClangType | undefined): void {
    const inspects = tokens.some((token) => INSPECTS_ARGUMENT.test(token));
    const isAssigned = /(^|[^=!<>])=($|[^=])|\+\+|--/.test(tokens.filter((token) => !/["']/.test(token)).join(""));
    const isArithmetic = tokens.every(
      (token) => this.names.includes(token) || /^([-+*/%|&^~<>()]|\.?\d.*)$/.test(token),
    );
    for (const [at, token] of tokens.entries()) {
      for (const [parameter, name] of this.names.entries()) {
        if (!token.includes(name)) continue;
        const before = tokens.slice(0, at).filter((each) => each !== "(");
        const operand = before.at(-2) ?? "";
        const isAddressTaken = before.at(-1) === "&" && !this.names.includes(operand) && !/^\d/.test(operand);
        // A longer token means that the argument was quoted or pasted.
        if (token !== name || inspects || isAddressTaken || isAssigned) this.spoiled.add(parameter);
        else if (isArithmetic && target && isArithmeticKind(target.canonical.kind)) {
          this.typings[parameter]?.push({ spelling: target.spelling, isExact: false });
        }
      }
    }
  }
}

/** `tokens` are the expansion of a call with placeholders. The result still has to pass a probe. */
export function findForward(tokens: Tokens, names: readonly string[], index: UnitIndex): Forward | undefined {
  const call = asCall(peel(tokens, index).core, index) ?? testedCall(tokens, index);
  if (!call) return undefined;
  const typer = new Typer(names.length, index);
  typer.call(call.callee, call.args);
  const params: ForwardedParameter[] = [];
  for (const [at, name] of names.entries()) {
    const typings = typer.typings[at] ?? [];
    const typing = typings.find(({ isExact }) => isExact) ?? typings[0];
    if (!typing || typer.spoiled.has(at) || !isIdentifier(name)) return undefined;
    params.push({ name, spelling: typing.spelling, ...(typing.feeds && { feeds: typing.feeds }) });
  }
  return { callee: call.callee, params, sources: call.args.map((arg) => typer.parameterIn(peel(arg, index).core)) };
}
