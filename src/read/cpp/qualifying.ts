/** Rewrites a piece of source so that its names are found from file scope. */
import type { Cursor } from "../../clang/ast.js";
import { is, semanticParent } from "../../clang/cpp.js";
import { CppKind, isClassKind } from "../../clang/cpp-kinds.js";
import { CursorKind } from "../../clang/kinds.js";
import { decodeBytes, isIdentifier } from "../text/tokens.js";
import type { CppReaderContext } from "./context.js";
import { isPublic, namespacesOf } from "./entities.js";

export interface Written {
  /** One character for each byte, with comments blanked. */
  readonly bytes: string;
  readonly offset: number;
}

const REFERENCES = [CursorKind.Reference, CppKind.TypeReference, CppKind.TemplateReference, CppKind.NamespaceReference];

export function tidy(bytes: string): string {
  return decodeBytes(bytes.replace(/\s*\\?\r?\n\s*/g, " ").trim());
}

/** What to write for a name so that it is found from file scope; undefined if it is not public. */
function qualifiedName(target: Cursor, { names }: CppReaderContext): string | undefined {
  if (!isPublic(target)) return undefined;
  if (isClassKind(target.kind) || target.kind === CursorKind.Enum) return names.tag(target)?.cpp.qualifiedName;
  const owner = target.kind === CursorKind.EnumMember ? semanticParent(target) : undefined;
  if (!owner) return names.of(target)?.qualifiedName;
  if (!is(owner, "scoped enum")) return isPublic(owner) ? names.of(owner, target.name)?.qualifiedName : undefined;
  const named = names.tag(owner);
  return named && `${named.id}::${target.name}`;
}

/** `written` is a stretch of the source of `root`. Undefined if it uses anything that is not public. */
export function qualifiedText(root: Cursor, { bytes, offset }: Written, context: CppReaderContext): string | undefined {
  const inside = (kind: number) =>
    root
      .descendants(kind)
      .filter(({ position }) => position && position.offset >= offset && position.offset < offset + bytes.length);
  const called = inside(CppKind.Call).flatMap(({ referenced }) => referenced ?? []);
  if (!called.every(isPublic)) return undefined;
  const edits = new Map<number, { length: number; text: string }>();
  const usedNamespaces = new Set<string>();
  for (const { referenced, position } of REFERENCES.flatMap(inside)) {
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
