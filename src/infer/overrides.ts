/** The TOML that changes a decision. */
import type { Claim } from "../evidence/claims.js";
import type { NoteKey } from "../evidence/notes.js";

/** `keptBy` as the file spells it: `kept-by`. */
export function tomlKey(key: NoteKey): string {
  return key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

export function quotedKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : JSON.stringify(key);
}

/** A setting as it could be written. JSON's strings, numbers, booleans and lists are all valid TOML. */
export function settingLine(key: string, value: unknown): string {
  const text = Array.isArray(value)
    ? `[${value.map((item) => JSON.stringify(item)).join(", ")}]`
    : JSON.stringify(value);
  return `${key} = ${text}`;
}

/** The line that undoes a claim about the slot at `path`. */
export function undoLine(path: string, found: Claim): string {
  // The end of a range is the only value that is ever guessed.
  if (found.key === "value") return settingLine(`${path}.as`, "pointer");
  const [key, value] = undoing(found);
  return settingLine(`${path}.${key}`, value);
}

function undoing({ key, value }: Claim): [string, unknown] {
  switch (key) {
    case "shape":
    case "limit":
    case "mayOverflow":
      return ["shape", []];
    case "dir":
    case "cleared":
      return ["dir", "in"];
    case "as":
      return [key, "str"];
    case "nullable":
      return [key, !value];
    case "scope":
      return [key, "kept"];
    case "keptForGood":
    case "retained":
      return ["kept-by", false];
    case "disowned":
      return ["consumed", false];
    default:
      return [tomlKey(key), false];
  }
}
