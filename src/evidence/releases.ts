/** Finds the function that frees a value, where evidence says only that the caller owns it. */
import type { FunctionDeclaration } from "../model/declarations.js";
import { type CType, isTextPointer } from "../model/types.js";
import type { Library } from "./claims.js";
import type { Declared } from "./declared.js";
import { isCompatible, isVoidPointer, objectId } from "./kinds.js";
import { destructorVerb } from "./names/verbs.js";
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
 * An object's destructor, or for other memory the library's own general `free`. Undefined if there is none, or if
 * the library has several: a leak is better than the wrong allocator.
 */
export function usualRelease(owned: CType, { declared, disposals }: Library): Freer | undefined {
  const id = objectId(owned);
  if (id !== undefined) return disposals.get(id)?.release;
  const [first, second] = generalDeallocators(declared).filter(({ name }) => releaseBy(name, owned, declared));
  if (!first) return { kind: "free" };
  return second && wordCount(second) === wordCount(first) ? undefined : { kind: "function", name: first.name };
}

const deallocators = new WeakMap<Declared, readonly FunctionDeclaration[]>();
const wordCount = ({ name }: FunctionDeclaration) => destructorVerb(name)?.others.length ?? 0;

/** The functions like `lib_free(void *)`, with the plainest name first. */
function generalDeallocators(declared: Declared): readonly FunctionDeclaration[] {
  const found =
    deallocators.get(declared) ??
    declared.model.functions
      .filter(({ name, params: [only, second] }) => {
        const isUntyped = only && !second && (isVoidPointer(only.type) || isTextPointer(only.type));
        return isUntyped && /^(free|dealloc)$/.test(destructorVerb(name)?.verb ?? "");
      })
      .sort((a, b) => wordCount(a) - wordCount(b));
  deallocators.set(declared, found);
  return found;
}
