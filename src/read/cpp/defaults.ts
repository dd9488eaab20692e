/** Reads default arguments, and rewrites them so that they mean the same at file scope. */
import type { Cursor } from "../../clang/ast.js";
import { constantValue, is, semanticParent } from "../../clang/cpp.js";
import { CppKind, isClassKind } from "../../clang/cpp-kinds.js";
import { CursorKind } from "../../clang/kinds.js";
import type { CType, DefaultArgument } from "../../model/types.js";
import { decodeBytes, isIdentifier, tokenize } from "../text/tokens.js";
import type { CppContext } from "./context.js";
import { isPublic, namespacesOf, withoutReference } from "./entities.js";

interface Written {
  /** One character for each byte, with comments blanked. */
  readonly bytes: string;
  readonly offset: number;
}

const PIECE =
  /\/\*[\s\S]*?\*\/|\/\/.*|R"([^(]*)\([\s\S]*?\)\1"|"(?:\\.|[^"\\\n])*"|\b\d[\w.']*|'(?:\\.|[^'\\\n])*'|\S/g;
const REFERENCES = [CursorKind.Reference, CppKind.TypeReference, CppKind.TemplateReference, CppKind.NamespaceReference];

/** What follows the `=`. Clang's extent stops short where the default ends in a macro, so the brackets decide. */
function writtenDefault({ start, end }: Cursor): Written | undefined {
  if (!start || start.file !== end?.file || !start.file.bytes.slice(start.offset, end.offset).includes("=")) {
    return undefined;
  }
  const { bytes } = start.file;
  const pieces = new RegExp(PIECE);
  pieces.lastIndex = start.offset;
  let [depth, offset] = [0, -1];
  for (let match = pieces.exec(bytes); match; match = pieces.exec(bytes)) {
    const { 0: piece, index } = match;
    if (depth === 0 && (piece === ")" || (piece === "," && index >= end.offset))) {
      const blanked = (part: string): string => (/^\/[/*]/.test(part) ? " ".repeat(part.length) : part);
      return offset < 0 ? undefined : { bytes: bytes.slice(offset, index).replace(PIECE, blanked), offset };
    }
    if (piece === "=" && depth === 0 && offset < 0) offset = index + 1;
    else if ("([{".includes(piece)) depth++;
    else if (")]}".includes(piece)) depth--;
  }
  return undefined;
}

function tidy(bytes: string): string {
  return decodeBytes(bytes.replace(/\s*\\?\r?\n\s*/g, " ").trim());
}

function literal(value: bigint | number): string {
  if (typeof value === "bigint") {
    if (value === -(2n ** 63n)) return `${value + 1n}LL - 1`;
    return value >= 2n ** 63n ? `${value}ULL` : `${value}`;
  }
  if (Number.isNaN(value)) return '__builtin_nan("")';
  if (!Number.isFinite(value)) return `${value < 0 ? "-" : ""}__builtin_inf()`;
  const text = Object.is(value, -0) ? "-0" : `${value}`;
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** libclang gives no more than a `double` or 64 bits. */
function evaluated(param: Cursor, type: CType, { names }: CppContext): string | undefined {
  const isNumber = ["bool", "char", "enum", "integer", "real"].includes(type.kind);
  const plain = withoutReference(param.type).canonical.unqualified;
  const { initializer } = param;
  const value = isNumber && plain.size <= 8 && initializer ? constantValue(initializer) : undefined;
  const spelling = names.spell(plain);
  if (value === undefined || value === "other" || spelling === undefined) return undefined;
  return type.kind === "bool" ? `${value !== 0n}` : `static_cast<${spelling}>(${literal(value)})`;
}

/** What to write for a name so that it is found from file scope; undefined if it is not public. */
function qualifiedName(target: Cursor, { names }: CppContext): string | undefined {
  if (!isPublic(target)) return undefined;
  if (isClassKind(target.kind) || target.kind === CursorKind.Enum) return names.tag(target)?.cpp.qualifiedName;
  const owner = target.kind === CursorKind.EnumMember ? semanticParent(target) : undefined;
  if (!owner) return names.of(target)?.qualifiedName;
  if (!is(owner, "scoped enum")) return isPublic(owner) ? names.of(owner, target.name)?.qualifiedName : undefined;
  const named = names.tag(owner);
  return named && `${named.id}::${target.name}`;
}

function qualified(param: Cursor, { bytes, offset }: Written, context: CppContext): string | undefined {
  const inDefault = (kind: number) => param.descendants(kind).filter((each) => (each.position?.offset ?? 0) >= offset);
  const called = inDefault(CppKind.Call).flatMap(({ referenced }) => referenced ?? []);
  if (!called.every(isPublic)) return undefined;
  const edits = new Map<number, { length: number; text: string }>();
  const usedNamespaces = new Set<string>();
  for (const { referenced, position } of REFERENCES.flatMap(inDefault)) {
    if (!referenced || !position) continue;
    if (referenced.name.startsWith("operator") && !isIdentifier(referenced.name)) {
      // Only a using-directive lets a literal's suffix be found.
      if (referenced.name.includes('""')) usedNamespaces.add(namespacesOf(referenced).join("::"));
      continue;
    }
    const at = position.offset - offset;
    const name = qualifiedName(referenced, context);
    const isQualified = /(::|\.|->)\s*$/.test(bytes.slice(0, at));
    if (name === undefined) return undefined;
    if (/^\w+/.exec(bytes.slice(at))?.[0] === referenced.name) {
      // A template's name is followed by its own arguments.
      const text = /^\w+\s*</.test(bytes.slice(at)) ? name.replace(/<[^:]*>$/, "") : name;
      if (!isQualified) edits.set(at, { length: referenced.name.length, text });
    } else if (name.includes("::") && !name.startsWith("std::")) return undefined; // Inside a macro, out of reach.
  }
  let code = bytes;
  for (const [at, { length, text }] of [...edits].sort(([a], [b]) => b - a)) {
    code = code.slice(0, at) + Buffer.from(text).toString("latin1") + code.slice(at + length);
  }
  const directives = [...usedNamespaces].filter((name) => name !== "").map((name) => `using namespace ${name}; `);
  if (directives.length === 0) return tidy(code);
  return tidy(code).startsWith("{") ? undefined : `[] { ${directives.join("")}return ${tidy(code)}; }()`;
}

/** In a template a name may depend on its arguments, so only literals and `T(literal)` are carried over. */
function independent(text: string, pattern: Cursor, param: Cursor, { names }: CppContext): string | undefined {
  const isLiteral = (part: string): boolean =>
    tokenize(part).every((token) => !isIdentifier(token) || /^(true|false|nullptr|NULL)$/.test(token));
  if (isLiteral(text) || text === "std::nullopt") return text;
  const [, type, inside = ""] = /^([\w:<>, ]+)[({](.*)[)}]$/.exec(text) ?? [];
  const spelling = names.spell(withoutReference(param.type).canonical.unqualified);
  if (type !== withoutReference(pattern.type).unqualified.spelling || !isLiteral(inside)) return undefined;
  if (inside.trim() === "") return "{}";
  return spelling === undefined || inside.includes(",") ? undefined : `static_cast<${spelling}>(${inside})`;
}

function isNull(text: string, type: CType): boolean {
  if (type.kind === "pointer") {
    const value = text.replace(/^\w+_cast<.*>|^\([^()]*\*\s*\)/, "").replace(/[()\s]/g, "");
    return !type.reference && /^(nullptr|NULL|__null|0L?|\{\})$/.test(value);
  }
  const canBeEmpty = type.kind === "standard" && /^(optional|function|(unique|shared)_ptr)$/.test(type.family);
  return canBeEmpty && /^(nullptr|NULL|(std::)?nullopt|\{\s*\}|std::\w+<.*>(\(\)|\{\}))$/.test(text);
}

/**
 * `versions` are one parameter in each declaration of its function, of which any one may have the default. For a
 * template's instance, `pattern` is that parameter in the template.
 */
export function defaultOf(
  versions: readonly Cursor[],
  pattern: Cursor | undefined,
  type: CType,
  context: CppContext,
): DefaultArgument | undefined {
  for (const param of versions) {
    const written = writtenDefault(pattern ?? param);
    if (!written) continue;
    const text = tidy(written.bytes);
    if (isNull(text, type)) return { text, code: type.kind === "pointer" ? "nullptr" : "{}", isNull: true };
    const code = pattern
      ? independent(text, pattern, param, context)
      : (evaluated(param, type, context) ?? qualified(param, written, context));
    return { text, code, isNull: false };
  }
  // A macro wrote the whole parameter, so there is no text to show.
  const hidden = pattern ? undefined : versions.find(({ initializer }) => initializer);
  const code = hidden && evaluated(hidden, type, context);
  return hidden && { text: code ?? "...", code, isNull: false };
}
