/** What inference gives to the later stages: a decision for each question about each value. */
import type { Diagnostic, Place } from "../diagnostics/diagnostic.js";
import type { Expression, Note, NoteKey, PassingValues, PrecautionValues, Release } from "../evidence/notes.js";
import { type CType, type Signature, targetOf } from "../model/types.js";

export type { Expression, ExpressionPart, Release, Resizing } from "../evidence/notes.js";

/** A note without its source, so that later stages can act only on its certainty. */
export interface Decision<T> extends Omit<Note<T>, "source"> {
  /** The language itself settles it, so it has no reason and no override. */
  readonly isImplied?: true;
}

export function implied<T>(value: T): Decision<T> {
  return { value, certainty: "stated", reason: "", override: "", isFirm: true, isImplied: true };
}

export function isGuess(decision: Decision<unknown> | undefined): boolean {
  return decision?.certainty === "guessed";
}

/** Whether the user has set it in the configuration. */
export function isConfigured(decision: Decision<unknown> | undefined): boolean {
  return decision?.place !== undefined;
}

/** How an argument stops being Python's to free. */
export interface Transfer {
  /**
   * - `freed`: the call frees the object.
   * - `taken`: C takes the object over with all that it refers to, and Python can no longer use it.
   * - `adopted`: C frees the object later, and Python can go on using it.
   * - `freed-if-nulled`: the call frees the object if it writes NULL through the `T **`.
   */
  readonly kind: "freed" | "taken" | "adopted" | "freed-if-nulled";
  /** The parameter that holds the object afterwards. */
  readonly by?: number | "result" | undefined;
}

/** How long C goes on using an argument after the call. */
export interface Keeping {
  /** The parameter whose end releases the argument. */
  readonly by: number | "forever";
  /** A pinned object cannot be closed while it is kept. */
  readonly pins: boolean;
  /** The callback parameter that releases the argument. Passing -1 there asks C for a copy, and nothing is kept. */
  readonly hook?: number | undefined;
  /** The holder is a container, which is meant to keep more with each call. */
  readonly isItem: boolean;
}

/** What a call does to the life of one argument. The two can occur together. */
export interface Lifetime {
  readonly transfer?: Decision<Transfer>;
  readonly keep?: Decision<Keeping>;
}

/** Whether the call always closes the argument, because C frees it or takes it over. */
export function isClosedByCall({ lifetime }: ValueNotes): boolean {
  const kind = lifetime?.transfer?.value.kind;
  return kind === "freed" || kind === "taken";
}

/** The notes of a value that an assignment stores in the parameter `by`, or in a global. */
export function storedIn(by: Keeping["by"], type: CType): ValueNotes {
  return { lifetime: { keep: implied({ by, pins: true, isItem: targetOf(type)?.kind === "record" }) } };
}

export interface Room {
  /** Their product is the number of elements. With no factor, C touches one object or nothing. */
  readonly factors: readonly Expression[];
  /** A negative length is known to be a mistake. Elsewhere it may mean "up to the terminator". */
  readonly refusesNegative: boolean;
}

type Decisions<Values> = { readonly [Key in keyof Values]?: Decision<Values[Key]> };

/** A decision in the keys and values of `ferrule.toml`. */
export interface PublishedDecision {
  /** `returns` or `params.NAME`. */
  readonly target: string;
  readonly key: string;
  /** `false` for something that is ruled out. */
  readonly value: unknown;
  readonly source: "configuration" | "type" | "attribute" | "annotation" | "body" | "comment" | "name";
  readonly certainty: "stated" | "derived" | "guessed";
  readonly reason: string;
}

/** One verdict, as the report lists it. */
export interface ListedNote extends Note<unknown> {
  readonly key: NoteKey;
  readonly published: PublishedDecision;
  /** `recorded` holds, but acting on it would change the signature. `unsaid` is a setting that only rules a key out. */
  readonly status: "applied" | "recorded" | "unsaid" | "overruled";
}

/** Something about a function that rests on a guess, and the setting that would settle it. */
export interface Doubt {
  readonly reason: string;
  readonly setting: string;
}

/** All that is known about one parameter, result or field beyond its type. */
export interface ValueNotes extends Decisions<PassingValues & PrecautionValues> {
  readonly lifetime?: Lifetime;
  /** C is known not to refer to the argument after the call, not even from the result. */
  readonly isLetGo?: true;
  /** How much of the argument C may touch, where `shape` does not say. */
  readonly room?: Decision<Room>;
  /** Of an output `T **`: C writes many pointers through it, and not one pointer to an array of its own. */
  readonly fillsTable?: true;
  /** On a function pointer: its own parameters and result, with its typedef's table merged in. */
  readonly callback?: SignatureNotes;
  /** For the report alone: the evidence behind the decisions. */
  readonly listed?: readonly ListedNote[];
}

export interface SignatureNotes {
  /** One for each parameter. */
  readonly params: readonly ValueNotes[];
  readonly returns: ValueNotes;
}

export interface ErrorRule {
  readonly when: Expression;
  readonly message?: Expression | undefined;
  readonly messagePlace?: Place | undefined;
  /** Where the code of an `OSError` comes from. Without one, `ffi.Error` is raised. */
  readonly osError: "errno" | "winerror" | undefined;
}

export interface FunctionNotes extends SignatureNotes {
  readonly name?: Decision<string>;
  readonly skip?: Decision<boolean>;
  readonly nogil?: Decision<boolean>;
  readonly error?: Decision<ErrorRule>;
  readonly invalidates?: Decision<number>;
  readonly vectorize?: Decision<boolean>;
  /** Empty if every length, owner and lifetime is stated or derived. Absent for what the headers do not declare. */
  readonly doubts?: readonly Doubt[];
}

export interface RecordNotes {
  readonly name?: Decision<string>;
  /** What `close()` calls. It is there with `auto-free = false` too. */
  readonly destructor?: Decision<Exclude<Release, { kind: "never" }>>;
  readonly fields: ReadonlyMap<string, ValueNotes>;
}

/** Has an entry for every function (by name) and every record (by id) of the model. */
export interface Annotations {
  readonly functions: ReadonlyMap<string, FunctionNotes>;
  readonly records: ReadonlyMap<string, RecordNotes>;
  /** Python names that the configuration gives to enums, by id. */
  readonly enumNames: ReadonlyMap<string, Decision<string>>;
  /** With `false`, a value that is owned on a guess is freed by `close()` alone. */
  readonly autoFree: boolean;
  /** What a `std::vector` becomes where it has no `as`. */
  readonly vectors: "list" | "array";
  readonly warnings: readonly Diagnostic[];
  /** The precautions for a call of something that the model has no function for, such as a function pointer. */
  ofUndeclared(signature: Signature): FunctionNotes;
}
