/** Names, in whichever language. */
import type { Tagged } from "./declarations.js";

/** `wanted` with underscores added until it is free. */
export function unusedName(wanted: string, isTaken: (name: string) => boolean): string {
  let name = wanted;
  while (isTaken(name)) name += "_";
  return name;
}

/** The name by which the report and the configuration know a type. */
export function cNameOf({ typedefs, tag, namedAfter }: Tagged): string {
  const names = [...typedefs, ...(tag === undefined ? [] : [tag])];
  return names.find((name) => !name.startsWith("_")) ?? names[0] ?? namedAfter?.name ?? "(unnamed)";
}
