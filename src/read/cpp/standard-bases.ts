/** The members that a class inherits from the standard library, whose own classes are not bound. */
import type { Cursor } from "../../clang/ast.js";
import type { CppReaderContext } from "./context.js";
import { isPublic, isStandard } from "./entities.js";
import { isReadable } from "./types.js";

/** Those that are safe on any object. `front` and `pop_back` are not, on an empty one. */
const OFFERED =
  /^(what|shared_from_this|size|empty|clear|at|operator\[\]|count|contains|push_back|resize|reserve|erase|c_str)$/;

function standardAncestors(definition: Cursor, context: CppReaderContext): Cursor[] {
  const bases = context.members.of(definition).bases.filter(({ specifier }) => isPublic(specifier));
  return bases.flatMap(({ definition: base }) => (isStandard(base) ? [base, ...standardAncestors(base, context)] : []));
}

/** `hidden` are the names that the class declares itself. */
export function standardMethodsOf(
  definition: Cursor,
  hidden: ReadonlySet<string>,
  context: CppReaderContext,
): Cursor[] {
  const taken = new Set(hidden);
  const hasPythonForm = (method: Cursor): boolean => {
    const { result, params } = context.types.signature(method.type.canonical);
    return [result, ...params.map(({ type }) => type)].every(isReadable);
  };
  return standardAncestors(definition, context).flatMap((base) => {
    const offered = context.members.of(base).methods.filter(({ name }) => OFFERED.test(name) && !taken.has(name));
    for (const { name } of offered) taken.add(name);
    return offered.filter((method) => isPublic(method) && hasPythonForm(method));
  });
}
