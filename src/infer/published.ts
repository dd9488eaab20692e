/** Restates a verdict in the keys and values of `ferrule.toml`, for the report. */
import { type Group, RESULT, type Slot } from "../evidence/call.js";
import { type NoteKey, type NoteValues, RULED_OUT, type Verdict } from "../evidence/notes.js";
import { withoutUnderscores } from "../model/spelling.js";
import type { PublishedDecision } from "./annotations.js";
import { tomlKey } from "./overrides.js";

/** The keys that only inference uses, each with the setting that says the same. */
const SETTINGS: Partial<Record<NoteKey, string>> = {
  cleared: "consumed",
  disowned: "adopted-by",
  keptForGood: "kept-by",
  retained: "kept-by",
  limit: "shape",
};

type Printers = { readonly [Key in NoteKey]?: (value: NoteValues[Key], name: (index: number) => unknown) => unknown };

const text = (expression: { readonly text: string }) => expression.text;
const parameter = (index: number, name: (index: number) => unknown) => name(index);

const PRINTERS: Printers = {
  shape: (extents) => extents.map(text),
  limit: (extent) => [extent.text],
  used: text,
  default: text,
  value: text,
  onError: text,
  free: (release) => (release.kind === "function" ? release.name : release.kind !== "never" && release.kind),
  ref: ({ take }) => take,
  owner: parameter,
  keptBy: parameter,
  destroy: parameter,
  userData: ({ parameter: carrier }, name) => name(carrier),
  adoptedBy: (by, name) => by === "global" || name(by),
  disowned: ({ adoptedBy }, name) => adoptedBy === undefined || name(adoptedBy),
  retained: ({ by }, name) => by === undefined || name(by),
};

export function published(verdict: Verdict, slot: Slot, group: Group): PublishedDecision {
  const { key, value, source, certainty, reason } = verdict;
  const name = (index: number) => {
    const other = group.slots[index];
    return index === RESULT ? "returns" : withoutUnderscores(other?.name ?? "") || (other?.position ?? index + 1);
  };
  const print = PRINTERS[key];
  // C adopts the reference that is made for an argument.
  const isAdopted = key === "disowned" && value === RULED_OUT && slot.notes.ref && slot.notes.sharedWith;
  return {
    target: slot.name === "" ? slot.path : slot.path.replace(/[^.]*$/, () => slot.name),
    key: SETTINGS[key] ?? tomlKey(key),
    value: isAdopted ? true : value === RULED_OUT ? false : print ? print(value as never, name) : value,
    source,
    certainty,
    reason,
  };
}
