/** The TOML that changes a decision. */

import type { Slot } from "../evidence/call.js";
import type { Claim } from "../evidence/claims.js";
import { type NoteKey, RULED_OUT } from "../evidence/notes.js";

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

/** The line that undoes a claim about the slot. */
export function undoLine({ path, role }: Slot, { key, value }: Claim): string {
  const [setting, undone] = value === RULED_OUT ? restoring(key) : undoing(key, value, role);
  return settingLine(`${path}.${setting}`, undone);
}

function undoing(key: NoteKey, value: unknown, role: Slot["role"]): [string, unknown] {
  switch (key) {
    case "shape":
    case "limit":
    case "mayOverflow":
      return ["shape", []];
    case "dir":
    case "cleared":
      return ["dir", "in"];
    // The end of a range is the only value that is ever inferred.
    case "value":
      return ["as", "pointer"];
    case "as":
      return [key, "str"];
    case "nullable":
    case "consumed":
      return [key, !value];
    case "scope":
      return [key, value === "kept" ? "call" : "kept"];
    case "keptForGood":
    case "retained":
      return ["kept-by", false];
    case "disowned":
      return ["consumed", false];
    case "ref":
      return [role === "result" ? "free" : "consumed", false];
    default:
      return [tomlKey(key), false];
  }
}

/** What to set where evidence has wrongly ruled a key out. */
function restoring(key: NoteKey): [string, unknown] {
  if (key === "shape") return [key, ["<its length>"]];
  if (key === "dir") return [key, "out"];
  if (key === "free") return [key, "<its destructor>"];
  if (key === "owner") return [key, "<its owner>"];
  return [key === "disowned" ? "adopted-by" : tomlKey(key), true];
}
