/** Chooses the functions that a class offers: its own, those that `using` brings in, and the implicit ones. */

import type { Cursor } from "../../clang/ast.js";
import { accessOf, is, usedDeclarations } from "../../clang/cpp.js";
import { CppKind, isMethodKind } from "../../clang/cpp-kinds.js";
import { CursorKind, isArrayKind } from "../../clang/kinds.js";
import type { ClassTraits, CppRole } from "../../model/cpp.js";
import { type Parameter, unqualified } from "../../model/types.js";
import { isIdentifier } from "../text/tokens.js";
import type { CppReaderContext } from "./context.js";
import { supports } from "./copying.js";
import { isPublic } from "./entities.js";
import {
  type Callable,
  type CppFunctionDeclaration,
  constructorResult,
  selfParameter,
  simpleNameOf,
} from "./functions.js";
import { patternOf, signatureKey } from "./members.js";
import { memberName, type NamedTag } from "./names.js";
import { declarationIn } from "./probes.js";
import { standardMethodsOf } from "./standard-bases.js";

function isConstructor({ kind }: Cursor): boolean {
  return kind === CppKind.Constructor;
}

function isInheritable(method: Cursor): boolean {
  const isSpecial = is(method, "copy constructor") || is(method, "move constructor");
  return !isSpecial && accessOf(method) !== "private" && method.parameters().length > 0;
}

/** In a template the base is not known yet, so its members are looked up in the instance's bases. */
function broughtIn(using: Cursor, definition: Cursor, { members }: CppReaderContext): Cursor[] {
  if (!patternOf(definition)) return usedDeclarations(using).filter(({ kind }) => isMethodKind(kind));
  const ancestors = members.ancestors(definition);
  const isSought = (method: Cursor): boolean => !isConstructor(method) && method.name === using.name;
  const named = ancestors.map((base) => members.of(base).methods.filter(isSought)).find(({ length }) => length > 0);
  if (named) return named;
  const { start, end } = using;
  const text = start?.file.bytes.slice(start.offset, end?.offset) ?? "";
  const [, baseName] = /\b(\w+)\s*(?:<.*>)?\s*::\s*\1\s*$/s.exec(text) ?? [];
  const { bases } = members.of(definition);
  const base = bases.find((each) => each.definition.name === baseName) ?? (bases.length === 1 ? bases[0] : undefined);
  return baseName !== undefined && base ? members.of(base.definition).methods.filter(isConstructor) : [];
}

export function methodsOf(owner: NamedTag, context: CppReaderContext): Callable[] {
  const { members } = context;
  const { methods, written } = members.of(owner.cursor);
  const declared = new Set(methods.map(signatureKey));
  const inherited = written
    .filter(({ kind }) => kind === CppKind.UsingDeclaration)
    .flatMap((using) =>
      broughtIn(using, owner.cursor, context).filter((each) =>
        isConstructor(each) ? isInheritable(each) : isPublic(using),
      ),
    )
    .filter(
      (each) => !declared.has(signatureKey(each)) && !is(each, "copy assignment") && !is(each, "move assignment"),
    );
  const own = methods.filter((each) => isPublic(each) || (isConstructor(each) && accessOf(each) === "protected"));
  const compiles = (method: Cursor): boolean =>
    !is(method, "defaulted") ||
    (["copy constructor", "copy assignment"] as const).every(
      (operation) => !is(method, operation) || supports(owner.cursor.type, operation, members),
    );
  const standard = standardMethodsOf(owner.cursor, new Set(written.map(({ name }) => name)), context);
  return [...own, ...inherited, ...standard]
    .filter((method) => !is(method, "deleted") && method.availability !== "unavailable" && compiles(method))
    .map((cursor) => {
      const special = isConstructor(cursor) ? "" : cursor.kind === CppKind.Destructor ? "~" : undefined;
      const simpleName = special === undefined ? simpleNameOf(cursor, context) : special + owner.cpp.simpleName;
      return { cursor, owner, name: memberName(owner, simpleName) };
    });
}

/** The traits deny it of an abstract class, and of one with a protected destructor, though a subclass can use it. */
function subclassCanConstruct({ cursor, cpp }: NamedTag, { members, probes }: CppReaderContext): boolean {
  const { methods } = members.of(cursor);
  const isGuarded = methods.some((each) => each.kind === CppKind.Destructor && accessOf(each) === "protected");
  if (methods.some(isConstructor) || !(isGuarded || is(cursor, "abstract"))) return false;
  const question = `struct ferrule_answer : ${cpp.qualifiedName} { ferrule_answer() = default; };`;
  const [derived] = declarationIn(probes.ask(question))?.children(CppKind.Constructor) ?? [];
  return derived !== undefined && !is(derived, "deleted");
}

/** An aggregate with a reference, or a field that needs arguments, can be made only from all its fields at once. */
function initialisersOf({ cursor }: NamedTag, traits: ClassTraits, context: CppReaderContext): Parameter[] | undefined {
  const fields = cursor.type.fields();
  const isSimple = ({ name, type }: Cursor): boolean => isIdentifier(name) && !isArrayKind(type.canonical.kind);
  const isNeeded = traits.isAggregate && !traits.isDefaultConstructible && !traits.isPlain;
  const { bases, methods } = context.members.of(cursor);
  const isPossible = cursor.kind !== CursorKind.Union && bases.length === 0 && !methods.some(isConstructor);
  return isNeeded && isPossible && fields.every(isSimple)
    ? fields.map((field) => context.types.initialiserOf(field))
    : undefined;
}

export function implicitMethodsOf(
  owner: NamedTag,
  traits: ClassTraits,
  context: CppReaderContext,
): CppFunctionDeclaration[] {
  const { methods } = context.members.of(owner.cursor);
  const { simpleName } = owner.cpp;
  const implicit = (role: CppRole, overload: string, params: readonly Parameter[]): CppFunctionDeclaration => {
    const isDestructor = role === "destructor";
    const name = memberName(owner, isDestructor ? `~${simpleName}` : simpleName);
    const flags = {
      isExplicit: true,
      needsRvalue: false,
      isHiddenFriend: false,
      isProtected: false,
      isImplicit: true,
    };
    return {
      kind: "function",
      name: name.qualifiedName,
      place: context.places.of(owner.cursor.position),
      ...(isDestructor
        ? { result: { ...unqualified, kind: "void" }, writtenResult: "void" }
        : constructorResult(owner)),
      params,
      isVariadic: false,
      hasPrototype: true,
      origin: "defined",
      hasAddress: false,
      isShadowedByMacro: false,
      symbols: [],
      attributes: [],
      cpp: { ...name, role, overload, isVirtual: isDestructor && traits.hasVirtualDestructor, ...flags },
    };
  };
  const found: CppFunctionDeclaration[] = [];
  const hasDefault = subclassCanConstruct(owner, context) || traits.isDefaultConstructible;
  if (hasDefault && !methods.some((each) => is(each, "default constructor"))) {
    found.push(implicit("constructor", "()", []));
  }
  const initialisers = initialisersOf(owner, traits, context);
  if (initialisers)
    found.push(implicit("constructor", `(${initialisers.map(({ written }) => written).join(", ")})`, initialisers));
  if (traits.isCopyable && !traits.copiesCarelessly && !methods.some((each) => is(each, "copy constructor"))) {
    found.push(implicit("constructor", `(const ${simpleName} &)`, [{ ...selfParameter(owner, true), name: "other" }]));
  }
  if (traits.isDestructible && !methods.some(({ kind }) => kind === CppKind.Destructor)) {
    found.push(implicit("destructor", "()", [selfParameter(owner, false)]));
  }
  return found;
}
