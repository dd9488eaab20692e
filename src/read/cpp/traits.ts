/** Asks the compiler what a class can do. */
import type { Cursor } from "../../clang/ast.js";
import { constantValue } from "../../clang/cpp.js";
import type { ClassTraits, Iteration } from "../../model/cpp.js";
import type { Scope } from "../scope.js";
import type { CppReaderContext } from "./context.js";
import { copiesCarelessly, holdsReference, mayBorrow, supports, supportsMoving } from "./copying.js";
import { isPublic, standardName } from "./entities.js";
import { BUILT_IN_TRAITS } from "./probe-support.js";
import { type Answer, declarationIn } from "./probes.js";

function bitsIn(answer: Answer): number {
  const declaration = declarationIn(answer);
  const value = declaration && constantValue(declaration);
  return typeof value === "bigint" ? Number(value) : 0;
}

function builtInTraits(bits: number): Record<keyof typeof BUILT_IN_TRAITS, boolean> {
  const entries = Object.keys(BUILT_IN_TRAITS).map((name, at) => [name, (bits & (1 << at)) !== 0]);
  return Object.fromEntries(entries);
}

export const NO_TRAITS: ClassTraits = {
  ...builtInTraits(0),
  copiesCarelessly: false,
  sharesFromThis: false,
  isException: false,
  mayBorrow: false,
};

/** Asking also makes the compiler instantiate the class. */
export function askTraits(spelling: string, { probes }: CppReaderContext): Answer {
  return probes.ask(`constexpr int ferrule_answer = ferrule_traits<${spelling}>::ferrule_bits;`);
}

export function traitsOf(definition: Cursor, answer: Answer, { members }: CppReaderContext): ClassTraits {
  const claimed = builtInTraits(bitsIn(answer));
  const { type } = definition;
  const { isTriviallyCopyable } = claimed;
  return {
    ...claimed,
    isCopyable: claimed.isCopyable && (isTriviallyCopyable || supports(type, "copy constructor", members)),
    isCopyAssignable: claimed.isCopyAssignable && (isTriviallyCopyable || supports(type, "copy assignment", members)),
    copiesCarelessly: copiesCarelessly(type, members),
    isMovable: claimed.isMovable && supportsMoving(type, members),
    isPlain:
      claimed.isPlain &&
      members.of(definition).bases.length === 0 &&
      type.fields().every(isPublic) &&
      !holdsReference(type),
    sharesFromThis: members.ancestors(definition).some((base) => standardName(base) === "enable_shared_from_this"),
    isException: [definition, ...members.ancestors(definition)].some(({ name }) => /(exception|error)$/i.test(name)),
    mayBorrow: mayBorrow(type, members),
  };
}

export function iterationOf(spelling: string, { probes, types }: CppReaderContext): Iteration | undefined {
  const [IS_RANGE, IS_FREE, JUMPS] = [1, 2, 4];
  const [range, constRange] = [`ferrule_range<${spelling}>`, `ferrule_range<const ${spelling}>`];
  const bitsOf = (of: string): number => bitsIn(probes.ask(`constexpr int ferrule_answer = ${of}::ferrule_bits;`));
  const [bits, constBits] = [bitsOf(range), bitsOf(constRange)];
  const [element, constElement] = [range, constRange].map((of) =>
    declarationIn(probes.askType(`${of}::ferrule_element`)),
  );
  if (!element || !(bits & IS_RANGE)) return undefined;
  return {
    element: types.result(element.underlyingType.canonical),
    isRandomAccess: (bits & JUMPS) !== 0,
    constElement:
      constElement && constBits & IS_RANGE ? types.result(constElement.underlyingType.canonical) : undefined,
    isFree: (bits & IS_FREE) !== 0,
  };
}

const hashUsers = new WeakMap<Scope, boolean>();

/** Most libraries never mention one, and are spared a probe for each class. */
export function hasHash(spelling: string, { probes, scope }: CppReaderContext): boolean {
  const isMentioned = hashUsers.get(scope) ?? scope.ownFiles.some(({ bytes }) => /\bhash\s*</.test(bytes));
  hashUsers.set(scope, isMentioned);
  const call = `decltype(std::hash<${spelling}>()(ferrule_value<const ${spelling} &>()))`;
  return isMentioned && declarationIn(probes.askType(call)) !== undefined;
}
