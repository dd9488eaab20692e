/** What a source of evidence gives: claims, for or against. Only inference decides which of them hold. */
import type { Slot } from "./call.js";
import type { Declared } from "./declared.js";
import { type NoteKey, type NoteValue, type Release, RULED_OUT } from "./notes.js";
import type { Source } from "./sources.js";

/** One note that a rule proposes for the slot with that index. */
export type Claim = {
  [Key in NoteKey]: {
    readonly index: number;
    readonly key: Key;
    readonly value: NoteValue<Key> | typeof RULED_OUT;
    readonly reason: string;
    /** Anything else would corrupt memory, so the claim overrules an annotation, and may change the signature. */
    readonly preventsCrash?: true;
  };
}[NoteKey];

export function claim<Key extends NoteKey>(slot: Slot, key: Key, value: NoteValue<Key>, reason: string): Claim {
  return { index: slot.index, key, value, reason } as Claim;
}

export function against(slot: Slot, key: NoteKey, reason: string): Claim {
  return { index: slot.index, key, value: RULED_OUT, reason } as Claim;
}

/** How the objects of one type end. */
export interface Disposal {
  readonly release: Exclude<Release, { kind: "never" }>;
  readonly source: Source;
  /** The destructor gives up one reference, and frees the object only with the last. */
  readonly isCounted: boolean;
  /** A setting, an attribute or a name shows the destructor, and not only a body. */
  readonly isEvident: boolean;
  /** The families of constructors that end otherwise than by `release`, each with its destructor if that is certain. */
  readonly counterparts: ReadonlyMap<string, string | undefined>;
}

/** Why a function is taken to free its parameter at `index`. */
export interface Freeing {
  readonly index: number;
  readonly source: Source;
  readonly reason: string;
}

/** What a rule about lifetimes knows of the whole library. */
export interface Library {
  readonly declared: Declared;
  /** By record id. */
  readonly disposals: ReadonlyMap<string, Disposal>;
  /** By function name. */
  readonly freeing: ReadonlyMap<string, Freeing>;
}

export function preventingCrash(made: Claim): Claim {
  return { ...made, preventsCrash: true };
}
