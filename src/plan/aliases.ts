/** The other names of types: for `ffi`, and as further attributes for a class. */
import { elementHint } from "../mappings/elements.js";
import { printBriefly } from "../mappings/hint.js";
import type { EnumDeclaration, RecordDeclaration, TypedefDeclaration } from "../model/declarations.js";
import { type CType, isPyObjectPointer } from "../model/types.js";
import { typeOf } from "./classes.js";
import { bound, skipped } from "./outcomes.js";
import type { AliasPlan } from "./plan.js";
import type { Planner } from "./planner.js";
import type { Planned } from "./values.js";

/** The record or enum under any pointers and arrays. */
export function underlyingId(type: CType): string | undefined {
  if (isPyObjectPointer(type)) return undefined;
  if (type.kind === "pointer" || type.kind === "array")
    return underlyingId(type.kind === "pointer" ? type.target : type.element);
  return type.kind === "record" || type.kind === "enum" ? type.id : undefined;
}

function planAlias(cName: string, type: CType, planner: Planner): AliasPlan {
  const id = underlyingId(type);
  const name = planner.namespace.typeName(cName);
  const className = id === undefined ? undefined : planner.className(id);
  const isOtherName = name !== undefined && className !== undefined && name !== className;
  return { cName, typeRef: planner.typeRef(type), attribute: isOtherName ? { name, className } : undefined };
}

export function planTag(declaration: RecordDeclaration | EnumDeclaration, planner: Planner): AliasPlan[] {
  if (declaration.cpp) return [planAlias(declaration.cpp.qualifiedName, typeOf(declaration), planner)];
  if (declaration.tag === undefined) return [];
  const keyword = declaration.kind === "enum" ? "enum" : declaration.isUnion ? "union" : "struct";
  return [planAlias(`${keyword} ${declaration.tag}`, typeOf(declaration), planner)];
}

/** A typedef brings no class into the module: it comes along if its class is there. */
export function planTypedef(declaration: TypedefDeclaration, planner: Planner): Planned<AliasPlan> {
  const id = underlyingId(declaration.type);
  const isAbsent = id !== undefined && !planner.neededTypes.has(id);
  const unwanted = declaration.isOwn ? planner.selection.unwanted(declaration.name) : undefined;
  if (isAbsent)
    return {
      outcome: skipped(
        declaration,
        unwanted ?? { reason: "its type is not in the module", remedy: "select that type" },
      ),
    };
  const plan = planAlias(declaration.name, declaration.type, planner);
  const isClass = planner.namespace.typeName(declaration.name) !== undefined;
  const meaning =
    isClass && id !== undefined ? planner.className(id) : printBriefly(elementHint(declaration.type, planner));
  // It stays known to `ffi`, which can cast a pointer to it.
  if (declaration.type.kind === "unsupported") {
    const obstacle = { reason: `${declaration.type.spelling} has no Python form`, remedy: "use it through pointers" };
    return { outcome: skipped(declaration, obstacle), plan };
  }
  return { outcome: bound(declaration, `${declaration.name} = ${meaning}`), plan };
}
