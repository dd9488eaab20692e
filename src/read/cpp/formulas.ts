/** Reads the function-like macros of C++ headers whose types are clear. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind } from "../../clang/kinds.js";
import { assignable } from "../../model/spelling.js";
import { isScalar } from "../../model/types.js";
import { callTokens, classifyFormula } from "../macros/classify.js";
import type { ExpandedMacro } from "../macros/expansions.js";
import { formulaParameter, whyNotFormula, whyProbeFailed } from "../macros/formula-check.js";
import type { Callees } from "../macros/formulas.js";
import { callProbe, expressionOf } from "../macros/probes.js";
import { type Skip, skips } from "../skips.js";
import type { CppReaderContext } from "./context.js";
import type { CppFunctionDeclaration } from "./functions.js";
import { declarationIn, errorIn } from "./probes.js";
import { cppSkips } from "./skips.js";

function calleesIn({ declarations, names }: CppReaderContext): Callees {
  const namesakes = (name: string): readonly Cursor[] => declarations.named.get(name.replace(/.*::/, "")) ?? [];
  return {
    // A name that turns out to be no type fails in the probe.
    isCast: (name) => namesakes(name).length === 0 && !/^(sizeof|alignof|noexcept|decltype|__.*)$/.test(name),
    parameterType(callee, position) {
      const [first, ...others] = namesakes(callee);
      const isOne = first?.kind === CursorKind.Function && others.every(({ entity }) => entity === first.entity);
      const type = isOne ? first.type.parameterTypes()[position] : undefined;
      return type && names.spell(type);
    },
  };
}

function symbolsIn(probe: Cursor): string[] {
  const used = probe.descendants(CursorKind.Reference).flatMap(({ referenced }) => referenced ?? []);
  const objects = used.filter(({ kind }) => kind === CursorKind.Function || kind === CursorKind.Variable);
  return [...new Set(objects.flatMap((each) => (each.definition || each.initializer ? [] : [each.linkerName])))];
}

export function readFormula(macro: ExpandedMacro, context: CppReaderContext): CppFunctionDeclaration | Skip {
  const { declarations, probes, types, places, docs } = context;
  const { name, cursor } = macro;
  const tokens = callTokens(macro);
  if ("reason" in tokens) return tokens;
  if (declarations.named.has(name) || declarations.globals.has(name)) return skips.nameInUse;
  const role = classifyFormula(macro, tokens, calleesIn(context));
  if (role.kind === "skipped") return role.skip;

  const answer = probes.ask(callProbe("ferrule_answer", name, role.params));
  const probe = declarationIn(answer);
  const expression = probe && expressionOf(probe);
  if (!probe || !expression) return whyProbeFailed(role.params, errorIn(answer) ?? "it is not an expression");
  const skip = whyNotFormula(expression, role.params, (callee) => !/^(operator\b|__builtin)/.test(callee.name));
  if (skip) return skip;
  const result = assignable(types.read(expression.type));
  const probed = probe.parameters().map(({ type }) => assignable(types.read(type)));
  const params = role.params.flatMap((param, at) => (probed[at] ? [formulaParameter(param, probed[at])] : []));
  if (!isScalar(result) || probed.some((type) => !isScalar(type) && type.kind !== "pointer"))
    return cppSkips.formulaOfObjects;
  return {
    kind: "function",
    name,
    place: places.of(cursor.position),
    doc: docs.of(cursor),
    result,
    params,
    isVariadic: false,
    hasPrototype: true,
    origin: "macro",
    hasAddress: false,
    isShadowedByMacro: false,
    symbols: symbolsIn(probe),
    attributes: [],
    cpp: {
      namespaces: [],
      simpleName: name,
      qualifiedName: name,
      role: "function",
      overload: `(${role.params.map(({ spelling }) => spelling).join(", ")})`,
      isVirtual: false,
      isExplicit: false,
      needsRvalue: false,
      isHiddenFriend: false,
      isProtected: false,
      isImplicit: false,
    },
  };
}
