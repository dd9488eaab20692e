/** Turns a classified and probed macro into a declaration. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind } from "../../clang/kinds.js";
import type { ConstantDeclaration, FunctionDeclaration, VariableDeclaration } from "../../model/declarations.js";
import { assignable } from "../../model/spelling.js";
import { type CType, isWideChar, type Parameter } from "../../model/types.js";
import type { ReaderContext } from "../declarations/context.js";
import { readFunction, readVariable, whyUnusable } from "../declarations/functions.js";
import { type Skip, skips } from "../skips.js";
import { isIdentifier, unparenthesized } from "../text/tokens.js";
import type { MacroMeaning } from "./classify.js";
import type { Macro } from "./definitions.js";
import { formulaParameter, whyNotFormula, whyProbeFailed } from "./formula-check.js";
import type { FormulaParameter } from "./formulas.js";
import type { Forward } from "./forwarding.js";
import { type ListShape, readList } from "./lists.js";
import type { MacroProbe, ProbeResult } from "./probes.js";
import { Remapper } from "./remap.js";

export type MacroDeclaration = FunctionDeclaration | VariableDeclaration | ConstantDeclaration;

type Probed = Exclude<ProbeResult, { error: string }>;

function identity({ name, cursor }: Macro, context: ReaderContext, fallbackDoc?: string) {
  // Where it replaces a function of its name, the comment is usually on that.
  const replaced = context.index.functions.get(name) ?? [];
  return { name, place: context.places.of(cursor.position), doc: context.docs.of(cursor, ...replaced) ?? fallbackDoc };
}

function functionNamed(name: string, context: ReaderContext): FunctionDeclaration | Skip {
  const declarations = context.index.functions.get(name);
  if (!declarations) return skips.notOneCall;
  return whyUnusable(declarations, context) ?? readFunction(declarations, context);
}

function bindRename(macro: Macro, target: string, context: ReaderContext): FunctionDeclaration | Skip {
  const callee = functionNamed(target, context);
  if ("reason" in callee) return callee;
  return { ...callee, ...identity(macro, context, callee.doc), origin: "macro", forwardsTo: target };
}

function bindVariable(macro: Macro, target: string, context: ReaderContext): VariableDeclaration | Skip {
  const declarations = context.index.variables.get(target);
  if (!declarations) return skips.notConstant;
  const variable = readVariable(declarations, context);
  return whyUnusable(declarations, context) ?? { ...variable, ...identity(macro, context, variable.doc) };
}

/** C gives an enum's member the type `int`; a macro for one keeps its enum, if that has a name. */
function enumTypeOf(tokens: readonly string[], { index, tags, types }: ReaderContext): CType | undefined {
  const parent = tokens.length === 1 ? index.enumMembers.get(tokens[0] ?? "")?.lexicalParent : undefined;
  const names = parent && tags.of(parent)?.names;
  return parent && (names?.tag !== undefined || names?.typedefs.length) ? types.read(parent.type) : undefined;
}

function isStringLiteral(expression: Cursor): boolean {
  let inner: Cursor | undefined = expression;
  while (inner?.kind === CursorKind.Parentheses) inner = inner.firstChild;
  return inner?.kind === CursorKind.StringLiteral;
}

function readConstant(
  tokens: readonly string[],
  probe: Probed,
  context: ReaderContext,
): Pick<ConstantDeclaration, "type" | "symbols"> | Skip {
  const { declaration, expression } = probe;
  const written = enumTypeOf(tokens, context) ?? context.types.read(expression.type);
  // Any other array, and a function, is a constant only as its address.
  const decays = written.kind === "function" || (written.kind === "array" && !isStringLiteral(expression));
  let type = decays ? context.types.read(declaration.type) : written;
  if (!decays && type.kind === "array" && type.element.kind === "integer" && tokens.some((t) => t.startsWith('L"'))) {
    // In C a wide literal's elements are plain integers, which would not be told from an array of numbers.
    type = { ...type, element: { ...type.element, typedefs: ["wchar_t"] } };
  }
  if (decays && tokens.includes("{")) return skips.list;
  const { functions, variables } = context.index;
  const refersToObject = tokens.some((token) => functions.has(token) || variables.has(token));
  const symbols = refersToObject ? context.symbols.inside(declaration) : [];
  return { type: assignable(type), symbols };
}

function asConstant(
  macro: Macro,
  value: ReturnType<typeof readList>,
  context: ReaderContext,
): ConstantDeclaration | Skip {
  return "reason" in value ? value : { kind: "constant", ...identity(macro, context), ...value };
}

function bindList(macro: Macro, shape: ListShape, probe: MacroProbe | undefined, context: ReaderContext) {
  const list = readList(shape, (sample) => {
    const item = probe && "ofItem" in probe ? probe.ofItem(sample) : undefined;
    const value = item && "expression" in item ? readConstant(unparenthesized(sample), item, context) : undefined;
    if (!value || "reason" in value) return undefined;
    // Generated code declares a wide string with `wchar_t`, which the header may lack.
    const isWide = value.type.kind === "array" && isWideChar(value.type.element);
    return isWide && !context.index.typedefs.has("wchar_t") ? undefined : value;
  });
  return asConstant(macro, list, context);
}

function bindFormula(
  macro: Macro,
  params: readonly FormulaParameter[],
  { declaration, expression }: Probed,
  context: ReaderContext,
): FunctionDeclaration | Skip {
  const skip = whyNotFormula(expression, params, ({ name }) => !("reason" in functionNamed(name, context)));
  if (skip) return skip;
  const types = declaration.parameters().map((each) => context.types.parameter(each, each.type).type);
  return {
    kind: "function",
    ...identity(macro, context),
    result: assignable(context.types.read(expression.type)),
    params: params.flatMap((param, at) => (types[at] ? [formulaParameter(param, assignable(types[at]))] : [])),
    isVariadic: false,
    hasPrototype: true,
    origin: "macro",
    hasAddress: false,
    isShadowedByMacro: false,
    symbols: context.symbols.inside(declaration),
    attributes: [],
  };
}

function whyNotConstant(tokens: readonly string[]): Skip {
  const isPath = tokens.length % 2 === 1 && tokens.every((token, at) => (at % 2 ? token === "." : isIdentifier(token)));
  return isPath ? { ...skips.notConstant, memberPath: tokens.filter((token) => token !== ".") } : skips.notConstant;
}

function bindForward(
  macro: Macro,
  forward: Forward,
  probe: Probed,
  context: ReaderContext,
): FunctionDeclaration | Skip {
  const callee = functionNamed(forward.callee, context);
  if ("reason" in callee) return callee;
  const names = forward.params.map(({ name }) => name);
  const remapper = new Remapper(callee.params, forward.sources, names);
  const params = probe.declaration.parameters().map((probed, at): Parameter => {
    const { name = "", feeds } = forward.params[at] ?? {};
    const receiver = feeds && (feeds.callee === callee.name ? callee : functionNamed(feeds.callee, context));
    const fed = feeds && receiver && "params" in receiver ? receiver.params[feeds.position] : undefined;
    if (!fed) return { name, type: context.types.parameter(probed, probed.type).type, attributes: [] };
    if (receiver !== callee) return { name, type: fed.type, attributes: [] };
    const text = fed.extent && remapper.expression(fed.extent.text);
    const extent = fed.extent && text !== undefined ? { extent: { ...fed.extent, text } } : {};
    return {
      name,
      type: fed.type,
      ...extent,
      ...(fed.isArray && { isArray: fed.isArray }),
      attributes: remapper.attributes(fed.attributes),
    };
  });
  const isCast = probe.expression.type.canonical.key !== resultKey(forward.callee, context);
  return {
    ...callee,
    ...identity(macro, context, callee.doc),
    result: isCast ? context.types.read(probe.expression.type) : callee.result,
    params,
    isVariadic: false,
    hasPrototype: true,
    origin: "macro",
    forwardsTo: callee.name,
    hasAddress: false,
    symbols: context.symbols.inside(probe.declaration),
    attributes: remapper.attributes(callee.attributes),
  };
}

function resultKey(name: string, { index }: ReaderContext): unknown {
  return index.functions.get(name)?.[0].type.result.canonical.key;
}

export function bindMacro(
  macro: Macro,
  role: Exclude<MacroMeaning, { kind: "itself" }>,
  probe: MacroProbe | undefined,
  context: ReaderContext,
): MacroDeclaration | Skip {
  const error = probe && "error" in probe ? probe.error : "it is not an expression";
  switch (role.kind) {
    case "skipped":
      return role.skip;
    case "function":
      return bindRename(macro, role.target, context);
    case "variable":
      return bindVariable(macro, role.target, context);
    case "constant":
      return probe && "expression" in probe
        ? asConstant(macro, readConstant(role.tokens, probe, context), context)
        : whyNotConstant(role.tokens);
    case "forward":
      if (probe && "expression" in probe) return bindForward(macro, role.forward, probe, context);
      return skips.invalidCall(error);
    case "formula":
      if (probe && "expression" in probe) return bindFormula(macro, role.params, probe, context);
      return whyProbeFailed(role.params, error);
    case "list":
      return bindList(macro, role.shape, probe, context);
  }
}
