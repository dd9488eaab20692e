/** Reads default arguments, and rewrites them so that they mean the same at file scope. */
import type { Cursor } from "../../clang/ast.js";
import { constantValue } from "../../clang/cpp.js";
import type { CType, DefaultArgument } from "../../model/types.js";
import { isIdentifier, tokenize } from "../text/tokens.js";
import type { CppReaderContext } from "./context.js";
import { withoutReference } from "./entities.js";
import { qualifiedText, tidy, type Written } from "./qualifying.js";

const PIECE =
  /\/\*[\s\S]*?\*\/|\/\/.*|R"([^(]*)\([\s\S]*?\)\1"|"(?:\\.|[^"\\\n])*"|\b\d[\w.']*|'(?:\\.|[^'\\\n])*'|\S/g;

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

function literal(value: bigint | number): string {
  if (typeof value === "bigint") {
    if (value === -(2n ** 63n)) return `${value + 1n}LL - 1`;
    return value >= 2n ** 63n ? `${value}ULL` : `${value}`;
  }
  if (Number.isNaN(value)) return '__builtin_nan("")';
  if (!Number.isFinite(value)) return `${value < 0 ? "-" : ""}__builtin_huge_val()`;
  const text = Object.is(value, -0) ? "-0" : `${value}`;
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** libclang gives no more than a `double` or 64 bits. */
function evaluated(param: Cursor, type: CType, { names }: CppReaderContext): string | undefined {
  const isNumber = ["bool", "char", "enum", "integer", "real"].includes(type.kind);
  const plain = withoutReference(param.type).canonical.unqualified;
  const { initializer } = param;
  const value = isNumber && plain.size <= 8 && initializer ? constantValue(initializer) : undefined;
  const spelling = names.spell(plain);
  if (value === undefined || value === "other" || spelling === undefined) return undefined;
  return type.kind === "bool" ? `${value !== 0n}` : `static_cast<${spelling}>(${literal(value)})`;
}

/** In a template a name may depend on its arguments, so only literals and `T(literal)` are carried over. */
function independent(text: string, pattern: Cursor, param: Cursor, { names }: CppReaderContext): string | undefined {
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
  context: CppReaderContext,
): DefaultArgument | undefined {
  for (const param of versions) {
    const written = writtenDefault(pattern ?? param);
    if (!written) continue;
    const text = tidy(written.bytes);
    if (isNull(text, type)) return { text, code: type.kind === "pointer" ? "nullptr" : "{}", isNull: true };
    const code = pattern
      ? independent(text, pattern, param, context)
      : (evaluated(param, type, context) ?? qualifiedText(param, written, context));
    return { text, code, isNull: false };
  }
  // A macro wrote the whole parameter, so there is no text to show.
  const hidden = pattern ? undefined : versions.find(({ initializer }) => initializer);
  const code = hidden && evaluated(hidden, type, context);
  return hidden && { text: code ?? "...", code, isNull: false };
}
