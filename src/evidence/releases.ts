/** Finds the function that frees a value, where evidence says only that the caller owns it. */
import type { FunctionDeclaration } from "../model/declarations.js";
import { type CType, isTextPointer, targetOf } from "../model/types.js";
import type { Call } from "./call.js";
import type { Library } from "./claims.js";
import type { Declared } from "./declared.js";
import { isCompatible, isVoidPointer, objectId, takesOneVoidPointer } from "./kinds.js";
import { releaseOfFamily } from "./names/constructors.js";
import { destructorVerb } from "./names/verbs.js";
import { wordsOf } from "./names/words.js";
import type { Release } from "./notes.js";

export type Freer = Exclude<Release, { kind: "never" }>;

/** The release that calls `name`, if that is the C library's `free` or takes just a pointer like `owned`. */
export function releaseBy(name: string, owned: CType, declared: Declared): Freer | undefined {
  if (name === "free") return { kind: "free" };
  const [only, second] = declared.functions.get(name)?.params ?? [];
  const fits = only && !second && (isVoidPointer(only.type) || isCompatible(owned, only.type));
  return fits ? { kind: "function", name } : undefined;
}

/**
 * Like `releaseBy`, for a name that the library's own prose gives. That may also be a function of another header, or
 * a variable that points to one. A call by hand to such a function is not seen, so it serves only for a value that
 * `becomesText`, which Python copies and frees at once, or for a counted reference.
 */
export function namedRelease(name: string, owned: CType, becomesText: boolean, declared: Declared): Freer | undefined {
  if (name === "free" || declared.functions.has(name)) return releaseBy(name, owned, declared);
  // A reference that C is given elsewhere is its own, so the caller's can always be released.
  const isCounted = objectId(owned) !== undefined && /^(?:unref|decref)$/.test(destructorVerb(name)?.verb ?? "");
  if (isCounted && declared.mayBeFunction(name)) return { kind: "function", name };
  const variable = declared.model.variables.find((each) => each.name === name);
  const isCallable = variable
    ? takesOneVoidPointer(variable.type)
    : declared.mayBeFunction(name) && /free$/i.test(name);
  return isCallable && becomesText ? { kind: "function", name } : undefined;
}

/**
 * An object's destructor, or for other memory the library's own general `free`. Undefined if there is none, or if
 * the library has several: a leak is better than the wrong allocator.
 */
export function usualRelease(owned: CType, { declared, disposals }: Library): Freer | undefined {
  const id = objectId(owned);
  if (id !== undefined) return disposals.get(id)?.release;
  const { general, hasOwn } = deallocatorsIn(declared);
  const [first, second] = general.filter(({ name }) => releaseBy(name, owned, declared));
  if (!first) return hasOwn ? undefined : { kind: "free" };
  return second && wordCount(second) === wordCount(first) ? undefined : { kind: "function", name: first.name };
}

/** `usualRelease`, unless the function that made the value belongs to a family with a deallocator of its own. */
export function releaseFor(maker: Call, owned: CType, library: Library): Freer | undefined {
  const disposal = library.disposals.get(objectId(owned) ?? "");
  if (disposal) return releaseOfFamily(maker, disposal);
  const usual = usualRelease(owned, library);
  if (!usual) return undefined;
  const words = wordsOf(maker.name);
  const shared = (name: string) => wordsOf(name).findIndex((word, index) => word !== words[index]);
  const least = usual.kind === "function" ? shared(usual.name) : 0;
  const isCloser = ({ name }: FunctionDeclaration) => shared(name) > least && name !== maker.name;
  if (deallocatorsIn(library.declared).untyped.some(isCloser)) return undefined;
  // A deallocator with another prefix is another library's, or serves one part of this one.
  return usual.kind === "function" && least === 0 ? undefined : usual;
}

/** The one function that frees an array of strings together with the strings. */
export function deepRelease(owned: CType, declared: Declared): Freer | undefined {
  const [only, second] = deallocatorsIn(declared).deep.filter(({ name }) => releaseBy(name, owned, declared));
  return only && !second ? { kind: "function", name: only.name } : undefined;
}

/** The one `x_free` beside an `x_malloc` in the headers that this library includes, if it has no deallocator itself. */
export function inheritedDeallocator(declared: Declared): string | undefined {
  const { general, inherited } = deallocatorsIn(declared);
  return general.length === 0 && inherited.length === 1 ? inherited[0] : undefined;
}

interface Deallocators {
  /** The functions like `lib_free(void *)`, with the plainest name first. */
  readonly general: readonly FunctionDeclaration[];
  /** Every function that is named as a destructor and takes text or untyped memory. */
  readonly untyped: readonly FunctionDeclaration[];
  /** Those like `lib_free_strings(char **)`. */
  readonly deep: readonly FunctionDeclaration[];
  /** The names like `x_free` that have an `x_malloc`. */
  readonly inherited: readonly string[];
  /** The library has an allocator of its own, in any form, so the C library's `free` may be wrong. */
  readonly hasOwn: boolean;
}

const known = new WeakMap<Declared, Deallocators>();
const wordCount = ({ name }: FunctionDeclaration) => destructorVerb(name)?.others.length ?? 0;
const saysFree = (name: string) => /^(free|dealloc)$/.test(destructorVerb(name)?.verb ?? "");
const ALLOCATOR = /(?:malloc|alloc(?:ator|_?funcs?)s?|mem(?:ory)?_?(?:funcs?|functions|setup|hooks))$/i;

function deallocatorsIn(declared: Declared): Deallocators {
  const found = known.get(declared) ?? findDeallocators(declared);
  known.set(declared, found);
  return found;
}

function findDeallocators({ model, names }: Declared): Deallocators {
  const isUntyped = (type: CType) => isVoidPointer(type) || isTextPointer(type);
  const taking = (fits: (type: CType) => boolean) =>
    model.functions.filter(({ params: [only, second] }) => only && !second && fits(only.type));
  const isOwnAllocator = (name: string) => ALLOCATOR.test(name) || /^[a-z\d]+_?free$/i.test(name);
  const untyped = model.functions.filter(
    ({ name, params }) =>
      /^(?:free|dealloc|release|unref)$/.test(destructorVerb(name)?.verb ?? "") &&
      params.some(({ type }) => isUntyped(type)),
  );
  const typed = new Set(taking((type) => objectId(type) !== undefined).map(({ name }) => name));
  return {
    general: taking(isUntyped)
      .filter(({ name }) => saysFree(name))
      .sort((a, b) => wordCount(a) - wordCount(b)),
    untyped,
    deep: taking((type) => isTextPointer(targetOf(type) ?? type) && !isTextPointer(type)).filter(({ name }) =>
      /free/i.test(name),
    ),
    inherited: model.userNames.filter(
      (name) => /^[a-z]+_free$/.test(name) && names.has(name.replace(/free$/, "malloc")),
    ),
    hasOwn:
      untyped.some(({ name }) => saysFree(name)) ||
      model.userNames.some((name) => !typed.has(name) && isOwnAllocator(name)) ||
      model.variables.some(({ name }) => saysFree(name)),
  };
}
