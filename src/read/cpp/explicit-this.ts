/** Reads C++23's member functions with an explicit `this`, such as `int size(this const Grid &self)`. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { templateOf } from "../../clang/cpp.js";
import { CppKind } from "../../clang/cpp-kinds.js";
import { CursorKind } from "../../clang/kinds.js";
import type { CppReaderContext } from "./context.js";
import { isPublic } from "./entities.js";
import type { NamedTag } from "./names.js";
import { declarationIn } from "./probes.js";

const LONGEST_GAP = 200;

/** libclang shows `this` nowhere, so it is looked for in the text before the first parameter's type. */
function startsWithThis([first]: readonly Cursor[]): boolean {
  const start = first?.spelledStart;
  if (!start) return false;
  const { bytes } = start.file;
  const before = bytes.slice(Math.max(0, start.offset - LONGEST_GAP), start.offset);
  return /\(\s*this\s+$/.test(before) || /^this\b/.test(bytes.slice(start.offset, start.offset + "this ".length));
}

/** The type of the function's first parameter, if that is an explicit `this`. */
export function explicitThisOf(cursor: Cursor): ClangType | undefined {
  const isMethod = cursor.kind === CppKind.Method || cursor.kind === CppKind.Conversion;
  return isMethod && startsWithThis(cursor.parameters()) ? cursor.type.parameterTypes()[0] : undefined;
}

/**
 * The instances of templates such as `auto &at(this auto &&self, int i)`, found by calls. A derived class gets instances
 * of its own, because there `self` has the derived type.
 */
export function deducingMethodsOf(owner: NamedTag, { members, names, probes }: CppReaderContext): Cursor[] {
  const templates = [owner.cursor, ...members.ancestors(owner.cursor)]
    .flatMap((each) => members.of(each).written)
    .filter(({ kind }) => kind === CppKind.FunctionTemplate);
  return templates.flatMap((template) => {
    if (!startsWithThis(template.children(CursorKind.Parameter)) || !isPublic(template)) return [];
    const [, ...others] = template.type.parameterTypes();
    const types = others.map((type) => names.spell(type));
    if (types.includes(undefined)) return [];
    const args = types.map((type) => `ferrule_value<${type}>()`).join(", ");
    return ["", "const "].flatMap((qualifier) => {
      const call = `ferrule_value<${qualifier}${owner.spelling} &>().${template.name}(${args})`;
      const callee = declarationIn(probes.askType(`decltype(${call})`))?.descendants(CppKind.Call)[0]?.referenced;
      return callee && templateOf(callee) && explicitThisOf(callee) ? [callee] : [];
    });
  });
}
