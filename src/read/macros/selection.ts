/** Chooses the macros that are worth expanding. */
import type { Scope } from "../scope.js";
import type { UnitIndex } from "../unit-index.js";
import type { Macro, MacroTable } from "./definitions.js";

/**
 * Why a macro matters.
 * - `own`: the library defines it, or would have without a `-D`.
 * - `shadow`: it has the name of one of the library's declarations.
 * - `imposed`: it comes from `-D` or `--include` and the library uses its name, so it may rename a declaration.
 */
export type Interest = "own" | "shadow" | "imposed";

export function selectMacros(table: MacroTable, index: UnitIndex, scope: Scope): Map<Macro, Interest> {
  const isOwnName = (name: string): boolean => {
    const member = index.enumMembers.get(name);
    const declarations = index.functions.get(name) ?? index.variables.get(name) ?? (member ? [member] : []);
    return declarations.some(({ position }) => scope.isOwn(position));
  };
  const ownTextHas = (before: string, name: string): boolean => {
    const pattern = new RegExp(`${before}\\b${name.replaceAll("$", "\\$")}\\b`);
    return scope.ownFiles.some(({ bytes }) => pattern.test(bytes));
  };
  const selected = new Map<Macro, Interest>();
  for (const [name, { position }] of table.cursors) {
    let interest: Interest | undefined;
    const isImposed = scope.isImposed(position);
    // One with no position is predefined, or comes from the compiler's flags.
    const isFromFlags = !position && !name.startsWith("_");
    if (scope.isOwn(position) || (isImposed && ownTextHas("#\\s*define\\s+", name))) interest = "own";
    else if (isOwnName(name)) interest = "shadow";
    else if ((isImposed || isFromFlags) && ownTextHas("", name)) interest = "imposed";
    const macro = interest && table.get(name);
    if (macro && interest) selected.set(macro, interest);
  }
  return selected;
}
