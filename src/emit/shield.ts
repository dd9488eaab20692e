/** Keeps the user's names apart from those of generated code, and of the headers that only it includes. */
import type { ModulePlan } from "../plan/module-plan.js";

/** What the support code of a C++ module brings into its unit, by way of the standard library too. */
export interface SupportNames {
  readonly macros: readonly string[];
  /** Every word that it uses. */
  readonly words: readonly string[];
  /** The words of its C headers, which declare in the global namespace. */
  readonly globals: readonly string[];
}

export interface Shield {
  /** With this the support code follows the user's headers, which then compile as they do alone. Else it precedes them. */
  readonly support?: SupportNames | undefined;
  /** Names that the user's headers declare, and that the headers which only ferrule includes have to declare under another. */
  readonly hidden: readonly string[];
  /** Macros of the user's that are words of generated code too. */
  readonly suspended: readonly string[];
}

export const noShield: Shield = { hidden: [], suspended: [] };

/** A name of the compiler's or the runtime's, or one that generated code needs from `<stddef.h>`. */
export const isReserved = (name: string) => /^(_|FRL_|frl_|ferrule_|NULL$|offsetof$)/.test(name);

/** `<stddef.h>` is the one header that `ferrule.h` includes. */
export const isStddefType = (name: string) => /^(size|ptrdiff|wchar|max_align)_t$/.test(name);

/** The types that `ferrule.h` has to declare under other names. */
export const restatedTypes = ({ hidden }: Shield) => hidden.filter(isStddefType);

/** The macros of `ferrule.h` that the user's headers define or declare for themselves. */
export function redefinedMacros({ userNames, macroNames }: ModulePlan): string[] {
  return userNames.filter((name) => name === "_Bool" || (/^(NULL|offsetof)$/.test(name) && macroNames.includes(name)));
}

export const hiddenName = (name: string) => `ferrule_hidden_${name}`;
export const hiding = (names: readonly string[]) => names.map((name) => `#define ${name} ${hiddenName(name)}`);
export const undefining = (names: readonly string[]) => names.map((name) => `#undef ${name}`);
export const suspending = (names: readonly string[]) =>
  names.flatMap((name) => [`#pragma push_macro("${name}")`, `#undef ${name}`]);
export const restoring = (names: readonly string[]) => names.map((name) => `#pragma pop_macro("${name}")`);

/** Surrounds `text` with macros that rename these names, so that its declarations do not clash with the user's. */
export function withHidden(names: readonly string[], text: string): string {
  return [...hiding(names), text, ...undefining(names)].join("\n");
}

const withoutStrings = (code: string) => code.replace(/"(?:[^"\\\n]|\\.)*"/g, " ");

export function wordsOf(code: string): Set<string> {
  return new Set(withoutStrings(code).match(/\b[A-Za-z_]\w*/g));
}

/** The words of the code, without the names of members. */
export function freeWordsOf(code: string): Set<string> {
  return wordsOf(withoutStrings(code).replace(/(\.|->|\w::)\w+/g, " "));
}
