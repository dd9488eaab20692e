/**
 * The notation of the API's tables. A table lists functions under the way in which they return. An entry is a name,
 * then perhaps a letter for each argument in brackets, then perhaps the result's type after a colon: `PyList_New:list`.
 * Braces stand for several names. Without letters, the first argument is `u` and the others are `-`.
 *
 * | Letter | The argument is |
 * |---|---|
 * | `u`, `-`, `f` | used, and may not be NULL; allowed to be NULL; a cause of failure if NULL |
 * | `T`, `L`, `D` | used, and must be a tuple; a list; a dict |
 * | `t` | a tuple, or NULL |
 * | `k`, `K` | kept by the first argument, with a reference of its own; the same, and a cause of failure if NULL |
 * | `c` | kept by the result, and allowed to be NULL |
 * | `s`, `S` | stolen; stolen on success only |
 * | `i`, `I`, `d`, `x` | given a reference; the same unless NULL; released; the same unless NULL |
 * | `g` | given a reference on success only |
 * | `n`, `N`, `b` | where a new reference is written on success; the same, or NULL; where a borrowed one is |
 * | `p` | where a pointer into the first argument is written |
 * | `r` | a reference that is replaced, by NULL on failure |
 * | `e`, `F`, `v` | kept in a way that is not followed; freed; memory that the result is an array over |
 * | `E` | memory that is moved, on success only |
 * | `o` | an array of references that is only read |
 * | `a`, `R` | a `Py_buffer` that is filled; released |
 */
import type { Contract, Effect, Odds, Outcome, Product } from "./contract.js";
import { ANY, anyBut, atLeast, between, exactly, NONZERO, type Range, ZERO } from "./range.js";

export const NEW: Product = { range: NONZERO, source: "new", resource: "object" };
export const BORROWED: Product = { range: NONZERO, source: "borrowed", resource: "object" };
export const NULL: Product = { range: ZERO };
export const ANYTHING: Product = { range: ANY };
const FRESH: Product = { ...NEW, isFresh: true };
const ITEM: Product = { ...BORROWED, lender: 0 };
const INSIDE: Product = { range: NONZERO, lender: 0 };
const MEMORY: Product = { range: NONZERO, source: "new", resource: "memory", isFresh: true };

type Ending = Omit<Outcome, "effects"> & { readonly isEmpty?: boolean };
const gives = (result: Product | Range): Ending => ({
  result: "low" in result ? { range: result } : result,
  exception: "same",
});
const fails = (value: number, failure: Odds): Ending => ({
  result: { range: exactly(value) },
  exception: "set",
  failure,
});
const nothing = (value: number): Ending => ({ ...gives(exactly(value)), isEmpty: true });
const pure = (...endings: Ending[]) => ({ endings, isPure: true });
const plain = (...endings: Ending[]) => ({ endings, isPure: false });

const RETURNS = {
  /** A new reference, or NULL with an exception. */
  new: plain(gives(NEW), fails(0, "real")),
  /** The same, for an object that did not exist before, and that only a lack of memory can deny. */
  made: plain(gives(FRESH), fails(0, "memory")),
  converted: plain(gives(FRESH), fails(0, "real")),
  imported: plain(gives({ ...NEW, isKept: true }), fails(0, "real")),
  interned: plain(gives({ ...NEW, isKept: true }), fails(0, "memory")),
  newSurely: plain(gives({ ...NEW, isKept: true }), fails(0, "remote")),
  newOrNull: plain(gives({ ...NEW, isKept: true }), nothing(0)),
  next: plain(gives(NEW), nothing(0), fails(0, "real")),
  zeroed: plain(gives({ ...FRESH, fill: "zero" }), fails(0, "memory")),
  unfilled: plain(gives({ ...FRESH, fill: "garbage" }), fails(0, "memory")),
  item: pure(gives(ITEM), fails(0, "remote")),
  itemSurely: pure(gives(ITEM)),
  /** A borrowed item, or NULL with no exception. */
  lookup: plain(gives(ITEM), { ...nothing(0), failure: "real" }),
  lookupOrError: plain(gives(ITEM), nothing(0), fails(0, "real")),
  borrowed: plain(gives(BORROWED), fails(0, "remote")),
  borrowedOrNull: plain(gives(BORROWED), { ...nothing(0), failure: "remote" }),
  /** A pointer into the first argument. */
  inside: plain(gives(INSIDE), fails(0, "real")),
  insideSurely: pure(gives(INSIDE)),
  items: pure(gives({ ...INSIDE, holdsItems: true })),
  pointer: plain(gives(NONZERO), fails(0, "remote")),
  state: pure(gives(NONZERO), fails(0, "remote")),
  /** NULL sets no exception. */
  memory: plain(gives(MEMORY), { ...nothing(0), failure: "memory" }),
  /** New memory, or NULL with an exception. */
  copy: plain(gives(MEMORY), fails(0, "memory")),
  /** 0, or -1 with an exception. */
  status: plain(gives(ZERO), fails(-1, "real")),
  statusMemory: plain(gives(ZERO), fails(-1, "memory")),
  statusSurely: plain(gives(ZERO), fails(-1, "remote")),
  truth: plain(gives(between(0, 1)), fails(-1, "real")),
  truthSurely: plain(gives(between(0, 1)), fails(-1, "remote")),
  size: plain(gives(atLeast(0)), fails(-1, "real")),
  sizeSurely: pure(gives(atLeast(0)), fails(-1, "remote")),
  /** Any number, or -1 with an exception. */
  number: plain(gives(ANY), fails(-1, "real")),
  hash: plain(gives(anyBut(-1)), fails(-1, "real")),
  /** 1, or 0 with an exception. */
  success: plain(gives(exactly(1)), fails(0, "real")),
  /** 1 with its outputs, 0 without, or -1 with an exception. */
  found: plain(gives(exactly(1)), nothing(0), fails(-1, "real")),
  more: plain(gives(exactly(1)), nothing(0)),
  first: plain(gives({ range: ANY, sameAs: 0 })),
  raises: plain({ result: NULL, exception: "set" }),
  clears: plain({ result: ANYTHING, exception: "cleared" }),
  mayRaise: plain({ result: ANYTHING, exception: "unknown" }),
  occurred: plain({ ...gives({ ...BORROWED, isKept: true }), whenRaised: true }, { ...gives(ZERO), whenRaised: false }),
  /** It cannot fail, and its result is not followed. */
  harmless: plain(gives(ANY)),
  voidMemory: plain(gives(ANY), { result: ANYTHING, exception: "set", failure: "memory" }),
  pure: pure(gives(ANY)),
  count: pure(gives(atLeast(0))),
  never: plain(),
};

export type Table = { readonly [Way in keyof typeof RETURNS]?: string };

const USED: Effect = { dereferences: true };
const TYPES: Record<string, string> = { T: "tuple", t: "tuple", L: "list", D: "dict" };
const ALWAYS: Record<string, Effect> = {
  u: USED,
  T: USED,
  L: USED,
  D: USED,
  s: { gain: -1, steals: true },
  i: { gain: 1, dereferences: true },
  I: { gain: 1 },
  d: { gain: -1, dereferences: true },
  x: { gain: -1 },
  e: { escapes: true },
  F: { frees: true },
  o: { isUntouched: true },
  R: { buffer: "release" },
};
const ON_SUCCESS: Record<string, Effect> = {
  f: { when: NONZERO },
  k: { dereferences: true, keeper: 0 },
  K: { when: NONZERO, keeper: 0 },
  c: { keeper: -1 },
  S: { when: NONZERO, gain: -1, steals: true },
  g: { gain: 1, dereferences: true },
  n: { output: NEW },
  N: { output: { ...NEW, range: ANY } },
  b: { output: ITEM },
  p: { output: INSIDE },
  r: { output: NEW, replaces: true },
  E: { escapes: true },
  a: { buffer: "acquire" },
};
const OTHERWISE: Record<string, Effect> = { k: USED, r: { output: NULL, replaces: true }, n: { output: NULL } };

function contractOf(way: keyof Table, letters: readonly string[], type: string | undefined): Contract {
  const { endings, isPure } = RETURNS[way];
  const over = letters.includes("v") ? letters.indexOf("v") : undefined;
  const outcomes = endings.map(({ isEmpty, ...ending }): Outcome => {
    const succeeds = !ending.failure && !isEmpty;
    const effects = letters.map((letter) => ALWAYS[letter] ?? (succeeds ? ON_SUCCESS : OTHERWISE)[letter]);
    return { ...ending, result: succeeds ? { ...ending.result, type, over } : ending.result, effects };
  });
  return { outcomes, isPure, types: letters.map((letter) => TYPES[letter]) };
}

function expand(pattern: string): string[] {
  const [, before, choices, after] = /^(.*?)\{(.*?)\}(.*)$/s.exec(pattern) ?? [];
  return choices === undefined ? [pattern] : choices.split(",").flatMap((each) => expand(before + each.trim() + after));
}

export function readTables(tables: readonly Table[]): Map<string, Contract> {
  const contracts = new Map<string, Contract>();
  for (const [way, text] of tables.flatMap((table) => Object.entries(table))) {
    for (const [, pattern = "", letters = "u", type] of text.matchAll(
      /((?:\w|\{[^}]*\})+)(?:\((\S*)\))?(?::(\w+))?/g,
    )) {
      const contract = contractOf(way as keyof Table, [...letters], type);
      for (const name of expand(pattern)) {
        if (contracts.has(name)) throw new Error(`${name} is in the API's tables twice`);
        contracts.set(name, contract);
      }
    }
  }
  return contracts;
}
