/** Finds, with probes, the parts of templates' instances that libclang offers no way to. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { templateArguments, typeArguments } from "../../clang/cpp.js";
import { CppKind, CppTypeKind, isCallableKind } from "../../clang/cpp-kinds.js";
import { CursorKind, TypeKind } from "../../clang/kinds.js";
import type { CppName } from "../../model/cpp.js";
import type { CppContext } from "./context.js";
import { isStandard, namespacesOf, withoutReference } from "./entities.js";
import { type NamedTag, withArguments } from "./names.js";
import { type Answer, declarationIn } from "./probes.js";

/** Lets a probe use names as they are written beside `cursor`. */
export function usingNamespacesOf(cursor: Cursor): string {
  const namespaces = namespacesOf(cursor);
  return namespaces.map((_, at) => `using namespace ::${namespaces.slice(0, at + 1).join("::")}; `).join("");
}

/** The function whose address a probe takes. */
export function functionIn(answer: Answer): Cursor | undefined {
  const targets = declarationIn(answer)?.descendants(CursorKind.Reference) ?? [];
  return targets.map(({ referenced }) => referenced).findLast((target) => target && isCallableKind(target.kind));
}

/** A function template's instance. `written` is for arguments that libclang cannot list: a pack, or a method's. */
export function instanceName(cursor: Cursor, name: CppName, written: string | undefined, context: CppContext) {
  const { names, probes } = context;
  const args = templateArguments(cursor).map((arg) => {
    return typeof arg === "bigint" ? undefined : arg && names.spell(arg.canonical);
  });
  if (args.length > 0 && !args.includes(undefined)) return withArguments(name, args.join(", "));
  if (written === undefined) return args.length === 0 ? withArguments(name, "") : undefined;
  // A type may be written as only its own namespace can.
  const alias = declarationIn(probes.askType(written, usingNamespacesOf(cursor)));
  return withArguments(name, (alias && names.spell(alias.underlyingType.canonical)) ?? written);
}

export function staticMemberOf(owner: NamedTag, pattern: Cursor, { probes }: CppContext): Cursor | undefined {
  const answer = declarationIn(probes.askType(`decltype(${owner.cpp.qualifiedName}::${pattern.name})`));
  return answer?.descendants(CursorKind.Reference).at(-1)?.referenced;
}

/** A parameter's type in an instance, if it is the class, one of its arguments, or the same in every instance. */
function substituted(param: ClangType, owner: NamedTag, { names }: CppContext): string | undefined {
  const referred = withoutReference(param.canonical);
  const plain = referred.unqualified;
  const [, position] = /^type-parameter-0-(\d+)$/.exec(plain.spelling) ?? [];
  const argument = position === undefined ? undefined : typeArguments(owner.cursor.type)[Number(position)];
  const isDependent = plain.kind === CppTypeKind.Unexposed || (plain.kind === TypeKind.Record && plain.size < 0);
  const isOwner = isDependent && plain.spelling.replace(/<.*/, "").split("::").at(-1) === owner.cursor.name;
  const base = isOwner ? owner.spelling : argument || !isDependent ? names.spell(argument ?? plain) : undefined;
  const reference = param.canonical.kind === CppTypeKind.LvalueReference ? " &" : "";
  return base && `${base}${referred.isConst ? " const" : ""}${reference}`;
}

/** The function that a friend declaration in a template gives for one instance, found by a call of it. */
export function friendOf(owner: NamedTag, pattern: Cursor, context: CppContext): Cursor | undefined {
  const types = pattern.type.parameterTypes().map((param) => substituted(param, owner, context));
  if (types.includes(undefined)) return undefined;
  const values = types.map((type) => `ferrule_value<${type}>()`);
  const answer = declarationIn(context.probes.askType(`decltype(${pattern.name}(${values.join(", ")}))`));
  const callee = answer?.descendants(CppKind.Call)[0]?.referenced;
  return callee?.kind === CursorKind.Function && !isStandard(callee) ? callee : undefined;
}

const COMMENT_OR_DIRECTIVE = /\/\*[\s\S]*?\*\/|\/\/.*|^[ \t]*#(?:\\\r?\n|.)*/gm;
const EXPLICIT_INSTANTIATION =
  /(?<=(?:^|[;{}])\s*(?:extern\s+)?)template\s+(?!class\b|struct\b|union\b)([^;{}()<][^;{}()]*?[\s*&>])(?:\w+::)*(\w+)\s*(<[^;{}()]*>)?\s*(\([^;{}]*\))\s*;/g;

/** libclang has no cursor for `template int max<int>(int, int);`, so those are found in the text. */
export function explicitFunctionInstances(context: CppContext): { cursor: Cursor; written: string | undefined }[] {
  const { scope, declarations, names, probes } = context;
  const templates = declarations.templates.filter(({ kind }) => kind === CppKind.FunctionTemplate);
  if (templates.length === 0) return [];
  const texts = scope.ownFiles.map(({ bytes }) => bytes.replace(COMMENT_OR_DIRECTIVE, " ").replace(/\s+/g, " "));
  const matches = texts.flatMap((text) => [...text.matchAll(EXPLICIT_INSTANTIATION)]);
  return matches.flatMap(([, result, name, args = "", params]) =>
    templates.flatMap((template) => {
      const qualified = template.name === name ? names.of(template)?.qualifiedName : undefined;
      if (qualified === undefined) return [];
      const address = `static_cast<${result} (*)${params}>(&::${qualified}${args})`;
      const cursor = functionIn(probes.askType(`decltype(${address})`, usingNamespacesOf(template)));
      return cursor ? [{ cursor, written: args.slice(1, -1) || undefined }] : [];
    }),
  );
}
