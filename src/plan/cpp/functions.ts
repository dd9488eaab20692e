/** Plans functions, methods and operators. */

import { type Expression, type FunctionNotes, implied } from "../../infer/annotations.js";
import { declarable } from "../../mappings/cpp/context.js";
import { signatureKey } from "../../mappings/functions.js";
import type { CppFunction } from "../../model/cpp.js";
import type { CppDeclaration } from "../../model/declarations.js";
import { spell } from "../../model/spelling.js";
import { type CType, isTextPointer, type Signature, unqualified } from "../../model/types.js";
import { lastName } from "../../surface/cpp/naming.js";
import {
  comparisons,
  isSafeBool,
  isStreamOperand,
  operandClass,
  type PythonOperator,
  pythonOperator,
} from "../../surface/cpp/operators.js";
import { type BindingSite, signatureWith, withoutResult } from "./bindings.js";
import type { CppScope } from "./scope.js";
import { elementSites, subscriptSites, withCheckedIndex } from "./subscripts.js";

const boolType: CType = { ...unqualified, kind: "bool" };

/** What follows a method's parameters, such as ` const &`. */
function qualifiersOf({ overload }: CppFunction): string {
  return overload.slice(overload.lastIndexOf(")") + 1);
}

export function prototypeOf({ cpp, params, result, writtenResult }: CppDeclaration, scope: CppScope): string {
  const declared = params
    .slice(cpp.role === "method" || cpp.role === "destructor" ? 1 : 0)
    .map(({ written, type, name = "", default: fallback }) => {
      const text = written ?? spell(type, scope.lookup);
      return `${text}${/[*&]$/.test(text) || name === "" ? "" : " "}${name}${fallback ? ` = ${fallback.text}` : ""}`;
    });
  const hasResult = cpp.role !== "constructor" && cpp.role !== "destructor" && cpp.operator !== "conversion";
  const returned = hasResult ? `${writtenResult ?? spell(result, scope.lookup)} ` : "";
  return `${cpp.role === "static" ? "static " : ""}${returned}${cpp.qualifiedName}(${declared.join(", ")})${qualifiersOf(cpp)}`;
}

function methodName({ cpp, writtenResult = "" }: CppDeclaration): string {
  if (cpp.operator === "conversion") return `operator ${declarable(writtenResult)}`;
  return cpp.templateArguments ? `template ${cpp.simpleName}<${cpp.templateArguments}>` : cpp.simpleName;
}

/** Parentheses keep a macro of the same name out of it. They would also rule out a friend, which needs a bare name. */
export function invokerOf(declaration: CppDeclaration): (args: readonly string[]) => string {
  const { cpp, isShadowedByMacro } = declaration;
  if (cpp.role === "method") return ([self, ...args]) => `(${self}).${methodName(declaration)}(${args.join(", ")})`;
  if (declaration.origin === "macro") return (args) => `${cpp.simpleName}(${args.join(", ")})`;
  const name = cpp.isHiddenFriend ? cpp.simpleName : `::${cpp.qualifiedName}`;
  return (args) => `${isShadowedByMacro ? `(${name})` : name}(${args.join(", ")})`;
}

function withRvalueSelf({ cpp, ...signature }: CppDeclaration): Signature {
  const [self, ...rest] = signature.params;
  return cpp.needsRvalue && self?.type.kind === "pointer"
    ? { ...signature, params: [{ ...self, type: { ...self.type, reference: "rvalue" } }, ...rest] }
    : signature;
}

function siteOf(declaration: CppDeclaration, notes: FunctionNotes, path: string, scope: CppScope): BindingSite {
  const { cpp, doc, deprecation } = declaration;
  return {
    key: `function:${declaration.name}`,
    path,
    name: declaration.name,
    prototype: prototypeOf(declaration, scope),
    isConst: qualifiersOf(cpp).startsWith(" const"),
    doc,
    deprecation,
    signature: withRvalueSelf(declaration),
    notes,
    isMethod: cpp.role === "method",
    invoke: invokerOf(declaration),
    virtualName: cpp.isVirtual ? lastName(path) : undefined,
    resizing: notes.params[0]?.resizes?.value,
    removes: notes.params[0]?.removes?.value,
  };
}

/** Python calls the right operand's method with the operands the other way round. */
function swapped(site: BindingSite): BindingSite {
  const { signature, notes, invoke } = site;
  const { owner: _, ...returns } = notes.returns;
  return {
    ...site,
    signature: { ...signature, params: signature.params.toReversed() },
    notes: { ...notes, params: notes.params.toReversed(), returns },
    invoke: (args, frame) => invoke(args.toReversed(), frame),
  };
}

function operatorSites(
  declaration: CppDeclaration,
  operator: PythonOperator,
  notes: FunctionNotes,
  siblings: readonly CppDeclaration[],
  scope: CppScope,
): BindingSite[] {
  const id = operandClass(declaration.params[operator.receiver]?.type) ?? "";
  const owner = scope.className(id) ?? "";
  const path = scope.namespace.functionPath(declaration, owner, operator.name);
  const base = {
    ...withCheckedIndex(siteOf(declaration, notes, path, scope), declaration, siblings),
    isMethod: true,
    isOperator: operator.isBinary && !notes.name,
  };
  const isStream = isStreamOperand(declaration.params[0]?.type);
  const turned = operator.receiver === 1 ? swapped(base) : base;
  const site = operator.returnsSelf
    ? { ...withoutResult(turned), returnsSelf: { kind: "class" as const, name: owner } }
    : isStream
      ? withoutResult(turned)
      : turned;
  const subscripts = operator.name === "__getitem__" && !notes.name ? subscriptSites(site, owner, scope) : [];
  const elements = operator.name === "__call__" && !notes.name ? elementSites(site, owner, scope) : [];
  return [site, ...subscripts, ...elements, ...(operator.name === "write_to" ? [printer(base, owner, scope)] : [])];
}

/** `operator<<` on a stream is how a class prints itself. */
function printer(site: BindingSite, owner: string, scope: CppScope): BindingSite {
  scope.include("<sstream>");
  const result: CType = {
    ...unqualified,
    kind: "standard",
    family: "string",
    spelling: "std::string",
    args: [{ ...unqualified, kind: "char" }],
  };
  const signature = { result, params: site.signature.params.slice(1), isVariadic: false, hasPrototype: true };
  const invoke: BindingSite["invoke"] = ([object = ""], frame) =>
    `[&] { std::ostringstream printed; ${site.invoke(["printed", object], frame)}; return printed.str(); }()`;
  return { ...site, path: `${owner}.__str__`, signature, notes: { params: [{}], returns: {} }, invoke };
}

/** `<=>` stands for four comparisons, and if it is defaulted, for `==` too. */
function orderingSites(declaration: CppDeclaration, scope: CppScope): BindingSite[] {
  const owner = scope.className(operandClass(declaration.params[0]?.type) ?? "") ?? "";
  const { resultBinding: _, ...signature } = declaration;
  return ["<", "<=", ">", ">=", ...(declaration.cpp.isDefaulted ? ["=="] : [])].map((symbol) => {
    const site = siteOf(
      declaration,
      { params: [{}, {}], returns: {} },
      `${owner}.__${comparisons[symbol]?.[0]}__`,
      scope,
    );
    return {
      ...site,
      signature: { ...signature, result: boolType },
      isMethod: true,
      isOperator: true,
      invoke: (args, frame) =>
        symbol === "==" ? `(${args.join(" == ")})` : `(${site.invoke(args, frame)} ${symbol} 0)`,
    };
  });
}

function truthSite(declaration: CppDeclaration, scope: CppScope): BindingSite {
  const path = `${scope.className(declaration.cpp.parent ?? "")}.__bool__`;
  const site = siteOf(declaration, { params: [{}], returns: {} }, path, scope);
  return {
    ...site,
    signature: signatureWith(boolType, ...site.signature.params),
    invoke: ([self]) => `static_cast<bool>(${self})`,
  };
}

/** The text that `data()` points to need not end with a NUL, so the class's own size says how much there is. */
function withCountedText(
  { cpp, params, result }: CppDeclaration,
  notes: FunctionNotes,
  siblings: readonly CppDeclaration[],
): FunctionNotes {
  const isText = cpp.simpleName === "data" && cpp.role === "method" && params.length === 1 && isTextPointer(result);
  const size = siblings.find(
    (each) =>
      /^(size|length)$/.test(each.cpp.simpleName) && each.cpp.overload === "() const" && each.result.kind === "integer",
  );
  if (!isText || !size || notes.returns.shape || notes.returns.as) return notes;
  const call = `->${size.cpp.simpleName}()`;
  const extent: Expression = {
    text: `self${call}`,
    parts: [
      { kind: "parameter", index: 0 },
      { kind: "text", text: call },
    ],
  };
  return { ...notes, returns: { ...notes.returns, shape: implied([extent]), as: implied("str") } };
}

/** The ways in which Python can call the declaration; none for an operator that Python has no place for. */
export function sitesOf(
  declaration: CppDeclaration,
  notes: FunctionNotes,
  siblings: readonly CppDeclaration[],
  scope: CppScope,
): BindingSite[] {
  const { cpp } = declaration;
  const isOwn = (id: string | undefined): boolean =>
    id !== undefined && scope.lookup.record(id).isOwn && scope.lookup.record(id).fields !== undefined;
  if (cpp.operator === "<=>")
    return isOwn(operandClass(declaration.params[0]?.type)) ? orderingSites(declaration, scope) : [];
  if (isSafeBool(declaration) && !notes.name) return [truthSite(declaration, scope)];
  const operator = cpp.operator === undefined ? undefined : pythonOperator(declaration, isOwn);
  if (operator) return operatorSites(declaration, operator, notes, siblings, scope);
  if (cpp.operator !== undefined && !notes.name) return [];

  if (cpp.parent !== undefined) scope.className(cpp.parent);
  const site = siteOf(
    declaration,
    withCountedText(declaration, notes, siblings),
    scope.namespace.functionPath(declaration, scope.namespace.scopePath(cpp), cpp.simpleName),
    scope,
  );
  const hasAddress =
    declaration.hasAddress && !cpp.isHiddenFriend && cpp.role === "function" && cpp.templateArguments === undefined;
  return [
    {
      ...site,
      native: hasAddress
        ? { address: `(frl_code)&::${cpp.qualifiedName}`, signature: signatureKey(declaration, scope.lookup) }
        : undefined,
    },
  ];
}
