/** Decides from a macro's expansion what it might be bound as. */
import { type Skip, skips } from "../skips.js";
import { splitAtCommas, unparenthesized } from "../text/tokens.js";
import type { UnitIndex } from "../unit-index.js";
import { CONTEXTUAL_MACROS, type ExpandedMacro } from "./expansions.js";
import { type Callees, type FormulaParameter, proposeFormula } from "./formulas.js";
import { type Forward, findForward, parameterSpelling, startsType } from "./forwarding.js";
import { type ListShape, listShape } from "./lists.js";

/** What a macro stands for, judged by its expansion alone. */
export type MacroMeaning =
  /** It expands to its own name, which is declared: `#define stdin stdin`. */
  | { readonly kind: "itself" }
  | { readonly kind: "function" | "variable"; readonly target: string }
  /** These four still have to pass a probe. */
  | { readonly kind: "constant"; readonly tokens: readonly string[] }
  | { readonly kind: "list"; readonly shape: ListShape }
  | { readonly kind: "forward"; readonly forward: Forward }
  | { readonly kind: "formula"; readonly params: readonly FormulaParameter[] }
  | { readonly kind: "skipped"; readonly skip: Skip };

const CONTEXTUAL = new RegExp([...CONTEXTUAL_MACROS, "__func__", "__(PRETTY_)?FUNCTION__", "__builtin_LINE"].join("|"));
const SPECIFIER =
  /^(extern|static|typedef|register|_Noreturn|_Thread_local|__thread|_*(inline|restrict|attribute|declspec)_*)$/;

function skipped(skip: Skip): MacroMeaning {
  return { kind: "skipped", skip };
}

function isIncludeGuard({ name, cursor: { position } }: ExpandedMacro): boolean {
  if (!position) return false;
  const { bytes } = position.file;
  const before = bytes.slice(0, position.offset).replace(/\/\*[\s\S]*?\*\/|\/\/.*|^\xef\xbb\xbf|#\s*pragma.*/g, " ");
  const [, tested] = /^\s*#\s*(?:ifndef|if\s*!\s*defined)[\s(]*(\w+)[\s)]*#\s*define\s+$/.exec(before) ?? [];
  // A default such as `#ifndef SIZE / #define SIZE 1 / #endif` closes at once.
  return tested === name && !/^.*\s*#\s*endif/.test(bytes.slice(position.offset));
}

function whyNotExpression(tokens: readonly string[]): Skip | undefined {
  // A type that a probe defined would stay defined for the probes after it.
  const definesType = tokens.some((token, at) => token === "enum" && [tokens[at + 1], tokens[at + 2]].includes("{"));
  if (tokens.includes(";") || definesType || /^(do|if|for|while|return)$/.test(tokens[0] ?? "")) return skips.statement;
  return tokens[0] === "{" || splitAtCommas(tokens).length > 1 ? skips.list : undefined;
}

/** What a call of the macro expands to, if that may be an expression. */
export function callTokens({ call, plain }: ExpandedMacro): readonly string[] | Skip {
  const expansion = call ?? plain;
  if ("skip" in expansion) return expansion.skip;
  const { tokens } = expansion;
  if (tokens.length === 0) return skips.empty;
  if (SPECIFIER.test(tokens[0] ?? "")) return skips.typeOrKeyword;
  return (tokens.includes("_Pragma") ? skips.contextual : whyNotExpression(tokens)) ?? tokens;
}

export function classifyFormula(
  { call }: ExpandedMacro,
  tokens: readonly string[],
  callees: Callees,
): Extract<MacroMeaning, { kind: "formula" | "skipped" }> {
  const isContextual = tokens.some((token) => CONTEXTUAL.test(token));
  const found = isContextual ? skips.contextual : proposeFormula(tokens, call?.params ?? [], callees);
  return "reason" in found ? { kind: "skipped", skip: found } : { kind: "formula", ...found };
}

function calleesIn({ functions }: UnitIndex): Callees {
  return {
    isCast: () => false,
    parameterType(callee, position) {
      const type = functions.get(callee)?.at(-1)?.type.parameterTypes()[position];
      return type && parameterSpelling(type);
    },
  };
}

function classifyCall(macro: ExpandedMacro, index: UnitIndex): MacroMeaning {
  const tokens = callTokens(macro);
  if ("reason" in tokens) return skipped(tokens);
  const found = findForward(tokens, macro.call?.params ?? [], index);
  if (found) return { kind: "forward", forward: found };
  return index.declares(macro.name) ? skipped(skips.nameInUse) : classifyFormula(macro, tokens, calleesIn(index));
}

/** `isFirstInFile` spares the others the search for an include guard. */
export function classify(macro: ExpandedMacro, index: UnitIndex, isFirstInFile: boolean): MacroMeaning {
  if (macro.params) return classifyCall(macro, index);
  if ("skip" in macro.plain) return skipped(macro.plain.skip);
  const { tokens } = macro.plain;
  const core = unparenthesized(tokens);
  const sole = core.length === 1 ? (core[0] ?? "") : "";
  const tables = [index.functions, index.variables, index.enumMembers, index.typedefs];
  if (sole === macro.name && tables.some((table) => table.has(sole))) return { kind: "itself" };
  if (index.functions.has(sole)) return { kind: "function", target: sole };
  if (index.variables.has(sole)) return { kind: "variable", target: sole };
  if (macro.call) return classifyCall(macro, index);
  const mayGuard = isFirstInFile && (tokens.length === 0 || sole === "1");
  if (mayGuard && isIncludeGuard(macro)) return skipped(skips.includeGuard);
  if (tokens.length === 0) return skipped(skips.empty);
  if (startsType(tokens[0], index) || SPECIFIER.test(tokens[0] ?? "")) return skipped(skips.typeOrKeyword);
  if (tokens.some((token) => CONTEXTUAL.test(token))) return skipped(skips.contextual);
  const shape = tokens.includes(";") ? undefined : listShape(tokens);
  if (shape) return index.declares(macro.name) ? skipped(skips.nameInUse) : { kind: "list", shape };
  const problem = whyNotExpression(core);
  return problem ? skipped(problem) : { kind: "constant", tokens: core };
}
