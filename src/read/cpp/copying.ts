/** Looks into the fields and bases of a class for what the compiler's traits do not tell. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { accessOf, baseOffset, is, typeArguments } from "../../clang/cpp.js";
import { CppKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { isArrayKind, isFunctionKind, TypeKind } from "../../clang/kinds.js";
import { classOf, standardName } from "./entities.js";
import type { MemberTable } from "./members.js";

/** Matches any one of the patterns, which white space separates. */
function oneOf(patterns: string): RegExp {
  return new RegExp(`^(${patterns.split(/\s+/).join("|")})$`);
}

/** They hold their arguments by value, and most claim to be copyable whatever those are. */
export const CONTAINER =
  oneOf(`vector deque (forward_)?list (unordered_)?(multi)?(map|set) array valarray optional pair tuple
  variant stack (priority_)?queue`);
const MOVE_ONLY = oneOf(`unique_(ptr|lock) j?thread future promise packaged_task move_only_function (.+_)?mutex
  atomic(_flag)? condition_variable(_any)? basic_.*stream`);
const BORROWING = oneOf(`basic_string_view span reference_wrapper initializer_list (unique|shared)_lock ranges::.*
  .*[iI]terator.*`);

type Operation = "copy constructor" | "copy assignment";

export function withoutArrays(type: ClangType): ClangType {
  let inner = type.canonical;
  while (isArrayKind(inner.kind)) inner = inner.element.canonical;
  return inner;
}

function argumentsOf(type: ClangType): ClangType[] {
  return typeArguments(type).filter((each) => each !== undefined);
}

export function partsOf(definition: Cursor, members: MemberTable): ClangType[] {
  const bases = members.of(definition).bases.map((base) => base.definition.type);
  return [...bases, ...definition.type.fields().map(({ type }) => type)];
}

/** False if the operation would fail to compile. `seen` ends cycles, such as a node with a vector of nodes. */
export function supports(type: ClangType, operation: Operation, table: MemberTable, seen = new Set<string>()): boolean {
  const inner = withoutArrays(type);
  const key = `${inner.key} ${operation}`;
  if (inner.kind !== TypeKind.Record || seen.has(key)) return true;
  seen.add(key);
  const standard = standardName(inner.declaration);
  if (standard !== undefined) {
    if (!CONTAINER.test(standard)) return !MOVE_ONLY.test(standard);
    // A sequence assigns to the elements that it has, and constructs the rest.
    const assigns = operation === "copy assignment" && !/map|set/.test(standard);
    return argumentsOf(inner).every(
      (each) => supports(each, "copy constructor", table, seen) && (!assigns || supports(each, operation, table, seen)),
    );
  }
  const { definition } = inner.declaration;
  // An instance that nothing has needed yet has no members to look at.
  if (!definition) return argumentsOf(inner).every((each) => supports(each, operation, table, seen));
  const { methods } = table.of(definition);
  const declared = methods.find((method) => is(method, operation));
  if (declared && (is(declared, "deleted") || accessOf(declared) === "private")) return false;
  if (declared && !is(declared, "defaulted")) return true;
  if (!declared && methods.some((each) => is(each, "move constructor") || is(each, "move assignment"))) return false;
  const isFixed = ({ canonical }: ClangType): boolean => canonical.isConst || isReferenceKind(canonical.kind);
  return partsOf(definition, table).every(
    (part) => !(operation === "copy assignment" && isFixed(part)) && supports(part, operation, table, seen),
  );
}

/** A class that declares a destructor or a copy operation has no implicit move, and copies instead. */
export function supportsMoving(type: ClangType, table: MemberTable): boolean {
  const inner = withoutArrays(type);
  const definition = inner.kind === TypeKind.Record ? inner.declaration.definition : undefined;
  if (!definition || standardName(definition) !== undefined) return true;
  const { methods } = table.of(definition);
  const declared = methods.find((method) => is(method, "move constructor"));
  if (declared && !is(declared, "defaulted")) return true;
  const suppresses = (method: Cursor): boolean =>
    method.kind === CppKind.Destructor || is(method, "copy constructor") || is(method, "copy assignment");
  if (!declared && methods.some(suppresses)) return supports(inner, "copy constructor", table);
  return partsOf(definition, table).every((part) =>
    part.canonical.isConst ? supports(part, "copy constructor", table) : supportsMoving(part, table),
  );
}

/** Whether it, or a part of it, has a destructor and a raw pointer but leaves copying to the compiler. */
export function copiesCarelessly(type: ClangType, table: MemberTable, seen = new Set<unknown>()): boolean {
  const inner = withoutArrays(type);
  if (inner.kind !== TypeKind.Record || seen.has(inner.key)) return false;
  seen.add(inner.key);
  const inAny = (parts: readonly ClangType[]): boolean => parts.some((part) => copiesCarelessly(part, table, seen));
  const standard = standardName(inner.declaration);
  if (standard !== undefined) return CONTAINER.test(standard) && inAny(argumentsOf(inner));
  const { definition } = inner.declaration;
  const methods = definition ? table.of(definition).methods : [];
  if (!definition || methods.some((each) => is(each, "copy constructor"))) return false;
  const parts = partsOf(definition, table);
  const hasDestructor = methods.some((each) => each.kind === CppKind.Destructor && !is(each, "defaulted"));
  return (hasDestructor && parts.some((part) => withoutArrays(part).kind === TypeKind.Pointer)) || inAny(parts);
}

/** The types whose values move in memory when some vector inside this type grows. */
export function vectorElements(
  type: ClangType,
  table: MemberTable,
  isInVector = false,
  seen = new Set<string>(),
): ClangType[] {
  const inner = withoutArrays(type);
  const key = `${inner.key} ${isInVector}`;
  if (seen.has(key)) return [];
  seen.add(key);
  const own = isInVector ? [inner] : [];
  const within = (parts: readonly ClangType[], isMoved: boolean): ClangType[] => [
    ...own,
    ...parts.flatMap((part) => vectorElements(part, table, isMoved, seen)),
  ];
  if (inner.kind !== TypeKind.Record) return own;
  const standard = standardName(inner.declaration);
  if (standard === "unique_ptr") return within(argumentsOf(inner).slice(0, 1), false);
  if (standard !== undefined)
    return CONTAINER.test(standard) ? within(argumentsOf(inner), isInVector || standard === "vector") : own;
  const { definition } = inner.declaration;
  return definition ? within(partsOf(definition, table), isInVector) : own;
}

const WORD_BITS = 64;
const ANY_WORD = -1n;

/** A bit for each of a type's first 64 words at which a vector may start. Where that is not known, every bit is set. */
export function vectorWords(type: ClangType, table: MemberTable): bigint {
  if (vectorElements(type, table).length === 0) return 0n;
  const { canonical } = type;
  const definition = classOf(canonical);
  if (definition && standardName(definition) === "vector") return 1n;
  const all = (1n << BigInt(Math.min(Math.ceil((canonical.size * 8) / WORD_BITS), 64))) - 1n;
  if (!definition || standardName(definition) !== undefined) return all;
  const parts = [
    ...table
      .of(definition)
      .bases.map((base) => [base.definition.type, baseOffset(definition, base.specifier)] as const),
    ...canonical.fields().map((field) => [field.type, field.bitOffset] as const),
  ];
  let words = 0n;
  for (const [part, offset] of parts) {
    const own = vectorWords(part, table);
    if (own === 0n) continue;
    const isKnown = offset !== undefined && offset >= 0 && offset % WORD_BITS === 0 && own !== ANY_WORD;
    if (!isKnown) return ANY_WORD;
    words |= own << BigInt(Math.min(offset / WORD_BITS, 64));
  }
  return words;
}

export function mayBorrow(type: ClangType, table: MemberTable, seen = new Set<unknown>()): boolean {
  const inner = withoutArrays(type);
  if (inner.kind === TypeKind.Pointer) return !isFunctionKind(inner.pointee.canonical.kind);
  if (isReferenceKind(inner.kind)) return true;
  if (inner.kind !== TypeKind.Record || seen.has(inner.key)) return false;
  seen.add(inner.key);
  const holds = (parts: readonly ClangType[]): boolean => parts.some((part) => mayBorrow(part, table, seen));
  const standard = standardName(inner.declaration);
  if (standard !== undefined) {
    const owns = CONTAINER.test(standard) || /^(unique_ptr|shared_ptr|atomic)$/.test(standard);
    return owns ? holds(argumentsOf(inner)) : BORROWING.test(standard);
  }
  // What a hidden implementation holds is not known.
  const { definition } = inner.declaration;
  return !definition || holds(partsOf(definition, table));
}

/** Zeroed, as a C struct starts out, it would refer to nothing. */
export function holdsReference(type: ClangType): boolean {
  const inner = withoutArrays(type);
  if (inner.kind !== TypeKind.Record) return isReferenceKind(inner.kind);
  return inner.fields().some((field) => holdsReference(field.type));
}
