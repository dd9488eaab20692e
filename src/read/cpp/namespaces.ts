/** Reads what is not a member of a class: free functions, variables and macros. */

import type { Cursor } from "../../clang/ast.js";
import { templateOf, usedDeclarations } from "../../clang/cpp.js";
import { CppKind, isClassKind } from "../../clang/cpp-kinds.js";
import { CursorKind } from "../../clang/kinds.js";
import type { CppName } from "../../model/cpp.js";
import { type Skip, skips } from "../skips.js";
import type { CppReaderContext } from "./context.js";
import { isStandard, namespacesOf, ownerOf, textBeforeName } from "./entities.js";
import type { Findings } from "./findings.js";
import { readFormula } from "./formulas.js";
import { overloadOf, simpleNameOf } from "./functions.js";
import {
  defaultFunctionInstances,
  explicitFunctionInstances,
  type FunctionInstance,
  instanceName,
} from "./instances.js";
import { type CppMacros, readMacro } from "./macros.js";
import { cppSkips } from "./skips.js";
import { readVariable } from "./variables.js";

function whyNotBound(cursor: Cursor, versions: readonly Cursor[], context: CppReaderContext): Skip | undefined {
  const { scope, originalNames } = context;
  if ((originalNames.get(cursor.name) ?? cursor.name) === "main" && !ownerOf(cursor)) return skips.main;
  if (cursor.name.startsWith("__") && scope.isPlatform(cursor.position)) return skips.internal;
  const isInternal = cursor.linkage === "internal";
  if (versions.every(({ position }) => !scope.isOwn(position) || scope.isInSource(position))) {
    // A const variable is internal without anyone having asked for that.
    const isPlainConstant = cursor.type.canonical.isConst && !/\bstatic\b/.test(textBeforeName(cursor));
    if (isInternal && !isPlainConstant) return skips.staticInSource;
    if (!cursor.definition) return skips.definedElsewhere;
  }
  return isInternal && !cursor.definition ? skips.neverDefined : undefined;
}

/** An instance or explicit specialisation of a function template, which may be a member. */
export function addFunctionInstance(
  instance: FunctionInstance,
  findings: Findings,
  context: CppReaderContext,
  key?: string,
): void {
  const { cursor } = instance;
  const plain = context.names.of(cursor, simpleNameOf(cursor, context));
  if (!plain) return;
  const name = instanceName(instance, plain, context);
  const owner = plain.parent === undefined ? undefined : context.names.withId(plain.parent);
  findings.noteInstance(cursor);
  if (name) findings.addCallable({ cursor, owner, name: { ...name, requestedAs: key } });
  else findings.skip(cursor, plain.qualifiedName, "function", cppSkips.unnameable, overloadOf(cursor));
}

export function addFreeDeclarations(findings: Findings, context: CppReaderContext): void {
  const { declarations, scope, names, originalNames } = context;
  for (const versions of [...declarations.functions.values(), ...declarations.variables.values()]) {
    const cursor = versions.find(({ position }) => scope.isOwn(position));
    if (!cursor || cursor.availability === "unavailable" || isStandard(cursor)) continue;
    const isVariable = cursor.kind === CursorKind.Variable;
    if (!isVariable && templateOf(cursor)?.kind === CppKind.FunctionTemplate) {
      addFunctionInstance({ cursor, mention: cursor }, findings, context);
      continue;
    }
    const name = names.of(cursor, originalNames.get(cursor.name));
    if (!name || isClassKind(ownerOf(cursor)?.kind ?? 0) || cursor.name.startsWith("<deduction guide")) continue;
    const skip = whyNotBound(cursor, versions, context);
    if (skip && isVariable) findings.skip(cursor, name.qualifiedName, "variable", skip);
    else if (skip) findings.skip(cursor, name.qualifiedName, "function", skip, overloadOf(cursor));
    else if (isVariable) findings.addValue(cursor, readVariable(cursor, name, context));
    else findings.addCallable({ cursor, name, isHiddenFriend: !declarations.visible.has(cursor.entity) });
  }
  for (const { cursor, name } of usedInNamespaces(context)) {
    if (cursor.kind === CursorKind.Function) findings.addCallable({ cursor, name });
    else if (cursor.kind === CursorKind.Variable) findings.addValue(cursor, readVariable(cursor, name, context));
  }
  for (const cursor of declarations.namespaceAliases)
    findings.skip(cursor, names.of(cursor)?.qualifiedName ?? cursor.name, "typedef", cppSkips.namespaceAlias);
  for (const instance of [...explicitFunctionInstances(context), ...defaultFunctionInstances(context)])
    addFunctionInstance(instance, findings, context);
}

/** What `using detail::name;` brings into a namespace from elsewhere in the library, with its new name. */
export function usedInNamespaces({
  declarations,
  names,
  scope,
}: CppReaderContext): { cursor: Cursor; name: CppName }[] {
  return declarations.usings.flatMap((using) => {
    const name = isStandard(using) ? undefined : names.of(using);
    // The global namespace and the library's own are both the module, so nothing need move between them.
    const isElsewhere = (cursor: Cursor): boolean => namespacesOf(cursor).length > 1 && ownerOf(using) !== undefined;
    const used = usedDeclarations(using).filter((each) => scope.isOwn(each.position) && isElsewhere(each));
    return name && !name.simpleName.startsWith("operator") ? used.map((cursor) => ({ cursor, name })) : [];
  });
}

export function addMacros(macros: CppMacros, findings: Findings, context: CppReaderContext): void {
  for (const macro of macros.own) {
    const result = macro.call ? readFormula(macro, context) : readMacro(macro, context);
    if (!result) continue;
    if ("reason" in result) findings.skip(macro.cursor, macro.name, "macro", result);
    else if (result.kind === "function") findings.addFunction(macro.cursor, result);
    else findings.addValue(macro.cursor, result);
  }
}
