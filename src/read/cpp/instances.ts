/** Finds, with probes, the parts of templates' instances that libclang offers no way to. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { templateArguments, templateOf, typeArguments } from "../../clang/cpp.js";
import { CppKind, CppTypeKind, isCallableKind, isClassKind } from "../../clang/cpp-kinds.js";
import { CursorKind, isArithmeticKind, TypeKind } from "../../clang/kinds.js";
import type { CppName } from "../../model/cpp.js";
import type { CppReaderContext } from "./context.js";
import { isStandard, namespacesOf, ownerOf, withoutReference } from "./entities.js";
import { type NamedTag, withArguments } from "./names.js";
import { type Answer, declarationIn } from "./probes.js";
import { qualifiedText, tidy, type Written } from "./qualifying.js";

const LONGEST_NAME = 1000;
const TEMPLATE_PARAMETERS: readonly number[] = [
  CppKind.TypeParameter,
  CppKind.ValueParameter,
  CppKind.TemplateParameter,
];

/** Lets a probe use names as they are written beside `cursor`. */
export function usingNamespacesOf(cursor: Cursor): string {
  const namespaces = namespacesOf(cursor);
  return namespaces.map((_, at) => `using namespace ::${namespaces.slice(0, at + 1).join("::")}; `).join("");
}

/** An instance of a function template, and a place that names it: a reference, or its own declaration. */
export interface FunctionInstance {
  readonly cursor: Cursor;
  readonly mention: Cursor;
}

/** The function whose address a probe takes. */
export function functionIn(answer: Answer): FunctionInstance | undefined {
  const mentions = declarationIn(answer)?.descendants(CursorKind.Reference) ?? [];
  const mention = mentions.find(({ referenced }) => referenced && isCallableKind(referenced.kind));
  const cursor = mention?.referenced;
  return mention && cursor && { cursor, mention };
}

function argumentsAfter({ position }: Cursor): Written | undefined {
  const line = position?.file.bytes.slice(position.offset, position.offset + LONGEST_NAME) ?? "";
  const [, name, bytes] = /^(\w+\s*<)([^;{]*?)>\s*[()]/.exec(line) ?? [];
  if (!position || name === undefined || bytes === undefined) return undefined;
  return { bytes, offset: position.offset + name.length };
}

/** The names in a specialisation's own arguments have no cursors, so a probe repeats them. */
function writtenArguments(
  { cursor, mention }: FunctionInstance,
  name: CppName,
  context: CppReaderContext,
): string | undefined {
  const written = argumentsAfter(mention);
  if (!written || mention !== cursor) return written && qualifiedText(mention, written, context);
  const address = `decltype(&::${name.qualifiedName}<${tidy(written.bytes)}>)`;
  const repeated = functionIn(context.probes.askType(address, usingNamespacesOf(cursor)));
  return repeated?.cursor.entity === cursor.entity ? writtenArguments(repeated, name, context) : undefined;
}

/** libclang lists neither packs, nor the types of values, nor a method's arguments. Those are taken as written. */
export function instanceName(
  instance: FunctionInstance,
  name: CppName,
  context: CppReaderContext,
): CppName | undefined {
  const args = templateArguments(instance.cursor).map((arg) => {
    return typeof arg === "bigint" ? undefined : arg && context.names.spell(arg.canonical);
  });
  const text =
    args.length > 0 && !args.includes(undefined) ? args.join(", ") : writtenArguments(instance, name, context);
  return text === undefined ? undefined : withArguments(name, text);
}

export function staticMemberOf(owner: NamedTag, pattern: Cursor, { probes }: CppReaderContext): Cursor | undefined {
  const answer = declarationIn(probes.askType(`decltype(${owner.cpp.qualifiedName}::${pattern.name})`));
  return answer?.descendants(CursorKind.Reference).at(-1)?.referenced;
}

/** A parameter's type in an instance, if it is the class, one of its arguments, or the same in every instance. */
function substituted(param: ClangType, owner: NamedTag, { names }: CppReaderContext): string | undefined {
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

/** The function that a template's friend, or an operator template, gives for one instance, found by a call of it. */
export function friendOf(owner: NamedTag, pattern: Cursor, context: CppReaderContext): Cursor | undefined {
  const types = pattern.type.parameterTypes().map((param) => substituted(param, owner, context));
  if (types.includes(undefined) || pattern.type.isVariadic) return undefined;
  const values = types.map((type) => `ferrule_value<${type}>()`);
  const answer = declarationIn(context.probes.askType(`decltype(${pattern.name}(${values.join(", ")}))`));
  const callee = answer?.descendants(CppKind.Call)[0]?.referenced;
  return callee?.kind === CursorKind.Function && !isStandard(callee) ? callee : undefined;
}

const COMMENT_OR_DIRECTIVE = /\/\*[\s\S]*?\*\/|\/\/.*|^[ \t]*#(?:\\\r?\n|.)*/gm;
const EXPLICIT_INSTANTIATION = new RegExp(
  [
    /(?<=(?:^|[;{}])\s*(?:extern\s+)?)template\s+(?!class\b|struct\b|union\b)/,
    /([^;{}()<][^;{}()]*?[\s*&>])/, // the result
    /(?:\w+::)*(\w+)\s*(<[^;{}()]*>)?\s*/, // the name, and any arguments
    /(\([^;{}]*\))\s*;/, // the parameters
  ]
    .map(({ source }) => source)
    .join(""),
  "g",
);

/** libclang has no cursor for `template int max<int>(int, int);`, so those are found in the text. */
export function explicitFunctionInstances(context: CppReaderContext): FunctionInstance[] {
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
      return functionIn(probes.askType(`decltype(${address})`, usingNamespacesOf(template))) ?? [];
    }),
  );
}

/** `template <class T = double> T pi();` can be called with no arguments in angle brackets, so that instance is bound. */
export function defaultFunctionInstances({ declarations, names, probes }: CppReaderContext): FunctionInstance[] {
  const hasDefault = ({ start, end }: Cursor): boolean =>
    start?.file.bytes.slice(start.offset, end?.offset).includes("=") === true;
  return declarations.templates.flatMap((template) => {
    if (template.kind !== CppKind.FunctionTemplate || template.name.startsWith("operator")) return [];
    const params = template.children().filter(({ kind }) => TEMPLATE_PARAMETERS.includes(kind));
    const name = params.length > 0 && params.every(hasDefault) ? names.of(template)?.qualifiedName : undefined;
    return (name !== undefined && functionIn(probes.askType(`decltype(&::${name}<>)`))) || [];
  });
}

/** The free operator templates that take an instance of the owner's template, as `operator+(Vec<T>, Vec<T>)` does. */
export function operatorTemplatesFor({ cursor }: NamedTag, { declarations }: CppReaderContext): Cursor[] {
  const takesOwner = (param: ClangType): boolean =>
    withoutReference(param.canonical).unqualified.spelling.replace(/<.*/, "<").split("::").at(-1) === `${cursor.name}<`;
  return declarations.templates.filter(
    (template) =>
      template.kind === CppKind.FunctionTemplate &&
      /^operator\W/.test(template.name) &&
      !isClassKind(ownerOf(template)?.kind ?? 0) &&
      template.type.parameterTypes().some(takesOwner),
  );
}

/** A subscript that is a template takes any key. Its instances for the two that Python code uses are found by calls. */
export function subscriptsOf(owner: NamedTag, { members, probes }: CppReaderContext): Cursor[] {
  const isSubscript = (member: Cursor) => member.kind === CppKind.FunctionTemplate && member.name === "operator[]";
  // An index that is written out makes the class a sequence, whose template is for other kinds of index.
  const isIndex = ({ name, type }: Cursor) =>
    name === "operator[]" && type.parameterTypes().some(({ canonical }) => isArithmeticKind(canonical.kind));
  const { written, methods } = members.of(owner.cursor);
  if (!written.some(isSubscript) || methods.some(isIndex)) return [];
  const calls = ["", "const "].flatMap((qualifier) =>
    ["std::string", "int"].map(
      (key) => `ferrule_value<${qualifier}${owner.spelling} &>().operator[](ferrule_value<const ${key} &>())`,
    ),
  );
  return calls.flatMap((call) => {
    const callee = declarationIn(probes.askType(`decltype(${call})`))?.descendants(CppKind.Call)[0]?.referenced;
    return callee && templateOf(callee)?.kind === CppKind.FunctionTemplate ? [callee] : [];
  });
}
