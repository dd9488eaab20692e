/** What the bodies show about the functions that are bound, as plain data that can be cached. */
import type { Extent } from "../effects/summary.js";
import type { Spot } from "../syntax/tree.js";

/** Where a pointer that a function hands out comes from, on every path that gives one. */
export type Provenance =
  /** The caller gets the only reference. `family` names the allocator. With `holdsNew`, it points to other new blocks. */
  | { readonly kind: "new"; readonly family: string; readonly holdsNew: boolean; readonly hasEnd: boolean }
  /** The caller gets one more reference to a counted object, or one that is never freed. */
  | { readonly kind: "reference" }
  /** An argument owned the object, and no longer points to it. */
  | { readonly kind: "detached" }
  /** It points into that argument. With `isShifted`, it may point to another element than the first. */
  | { readonly kind: "argument"; readonly index: number; readonly isShifted?: boolean }
  /** That argument leads to it. `isOwned` means that the argument's destructor frees it. */
  | { readonly kind: "borrowed"; readonly index: number; readonly isOwned: boolean }
  | { readonly kind: "static" }
  /** It is a global's value, which another call may replace. */
  | { readonly kind: "global" }
  | { readonly kind: "unclear" };

/** An object in which an argument is stored. */
export interface Holder {
  /** A parameter's index. An output stands for the object that it receives. */
  readonly by: number | "result" | "global";
  /** Whether a destructor frees that field. */
  readonly frees: "always" | "sometimes" | "never";
  /** The function has taken a reference of its own for it. */
  readonly hasOwnReference: boolean;
}

export interface Access {
  /** Of what the definition's parameter points to. */
  readonly elementSize: number;
  readonly extents: readonly Extent[];
  /** Nothing bounds some access, or it may come before the start. */
  readonly isUnbounded: boolean;
  /** It is read up to a zero. */
  readonly isTerminated: boolean;
  /** It is read at an index that no parameter bounds, and never compared with zero. */
  readonly isScannedBlindly: boolean;
  /** Its own elements are compared with zero, so a loop may stop before its bound. */
  readonly seeksZeroWithinBound: boolean;
  readonly hasMembers: boolean;
  /** It is cast to a larger struct, whose further fields are touched. */
  readonly isDowncast: boolean;
  /** An array in it is indexed with no constant bound, as by a length in another field. */
  readonly hasOpenIndex: boolean;
  /** Something is read before it is written. */
  readonly isRead: boolean;
  readonly isWritten: boolean;
  /** Nothing but zero is ever stored in it. */
  readonly isOnlyReset: boolean;
  /** The most bytes, from its start, that one way through the function writes. */
  readonly writtenBytes: number;
  /** A pointer that is stored in it is followed or freed. */
  readonly followsPointers: boolean;
}

export interface ParameterFacts {
  readonly access: Access;
  readonly takesNull: "handled" | "ignored" | "no";
  /** `moved`: it is freed whenever there is a result, as by `realloc`. */
  readonly freed: "always" | "moved" | "sometimes" | "never";
  readonly freedAs: readonly string[];
  /** Freeing it means giving up one of its references. */
  readonly countsDown: boolean;
  /** It has one more reference afterwards, which nothing stores. */
  readonly gainsReference: boolean;
  readonly holders: readonly Holder[];
  /** A smart pointer takes it over: one that the object keeps, or one that may end with the call. */
  readonly smartPointer: "member" | "local" | undefined;
  /** It reaches code that cannot be followed, or what it points to is stored elsewhere. */
  readonly escapes: boolean;
  /** The result or an output may point into it. */
  readonly isHandedBack: boolean;
  /** The structs that the function may free among those that it leads to, without freeing the argument itself. */
  readonly freesParts: readonly string[];
  /** Everything that it points to as an array is freed with it. */
  readonly freesElements: boolean;
  /** A field that owns a struct is overwritten, so that struct may have left its owner. */
  readonly detachesParts: boolean;
  /** The pointer fields that are followed with no test for NULL. */
  readonly neededFields: readonly string[];
  /** The function aborts unless earlier calls have left it in the right state. */
  readonly isAsserted: boolean;
  readonly isCalled: boolean;
  /** Of a callback: by its own parameter, the function's parameter that is always passed there. */
  readonly receives: Readonly<Record<number, number>>;
  /** What it is left pointing to, if it is a `T **`. */
  readonly output: Provenance | undefined;
  readonly places: { readonly touched?: Spot; readonly freed?: Spot; readonly stored?: Spot };
}

export interface FunctionFacts {
  readonly at: Spot;
  /** A C++ member has `this` first, even a static one or a constructor. */
  readonly parameters: readonly ParameterFacts[];
  readonly result: Provenance | undefined;
  /** The integer parameters that index the library's memory with no test, and those that can make it abort. */
  readonly uncheckedIndexes: readonly number[];
  readonly fatalValues: readonly number[];
  /** The first call with the function's arguments that could not be followed. */
  readonly unfollowed: string | undefined;
  readonly isRecursive: boolean;
  /** How many places in the library call it, which tells its usual deallocator from the others. */
  readonly callCount: number;
}

export interface BodyFacts {
  /** By the name in the model. */
  readonly functions: Readonly<Record<string, FunctionFacts>>;
  /** The fields that some function needs, and that some constructor leaves unset. */
  readonly unsetFields: readonly string[];
  /** Some struct frees another that it points to. */
  readonly hasOwningStructs: boolean;
}
