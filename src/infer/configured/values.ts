/** The keys of one parameter, result or field, as decisions. */

import type { ParameterName, Setting, ValueKey, ValueKeys, ValueTable } from "../../config/config.js";
import { type Group, RESULT, type Slot } from "../../evidence/call.js";
import { isCppValue } from "../../evidence/cpp-kinds.js";
import type { Declared } from "../../evidence/declared.js";
import { isDataPointer } from "../../evidence/kinds.js";
import { closureReceiver } from "../../evidence/names/user-data.js";
import { type Note, type NoteKey, type NoteValue, RULED_OUT } from "../../evidence/notes.js";
import { targetOf } from "../../model/types.js";
import type { Expression } from "../annotations.js";
import { objection } from "../fit/check.js";
import { roleFault } from "../fit/slot.js";
import {
  attempt,
  type Configuring,
  configured,
  expressionIn,
  misfitOn,
  parameterNamed,
  refuse,
  releaseNamed,
} from "./settings.js";

/** In the order in which faults are looked for, so that a cause comes before its consequences. */
const NOTE_KEYS = {
  dir: "dir",
  shape: "shape",
  terminated: "terminated",
  next: "next",
  "user-data": "userData",
  scratch: "scratch",
  value: "value",
  default: "default",
  order: "order",
  used: "used",
  as: "as",
  free: "free",
  owner: "owner",
  consumed: "consumed",
  "adopted-by": "adoptedBy",
  "kept-by": "keptBy",
  nullable: "nullable",
  drop: "drop",
  destroy: "destroy",
  scope: "scope",
  "on-error": "onError",
} as const satisfies Record<ValueKey, NoteKey>;

/** `consumed` says whether C takes the argument, so neither value leaves room for evidence that C adopts it. */
const TAKINGS = ["adoptedBy", "ref"] as const;
const denial = (note: Note<unknown>): Note<unknown> => ({ ...note, value: RULED_OUT });

export interface RankedTable {
  readonly table: ValueTable;
  readonly rank: number;
}

/** `tables` run from the weakest to the one that wins. */
export function configuredNotes(
  slot: Slot,
  group: Group,
  tables: readonly RankedTable[],
  context: Configuring,
): Pick<Slot, "notes" | "verdicts"> {
  if (tables.length === 0) return { notes: {} };
  const chosen = new Map<NoteKey, Note<unknown>>();
  const resolvers = resolversFor(slot, group, context.declared);
  for (const key of Object.keys(NOTE_KEYS) as ValueKey[]) {
    for (const { table, rank } of tables) {
      const setting: Setting<unknown> | undefined = table.settings[key];
      if (!setting) continue;
      const note = attempt(context.trial, { place: setting.place, path: slot.path, rank }, () => {
        const fault = roleFault(NOTE_KEYS[key], slot);
        if (fault) refuse(misfitOn(slot, group, key, fault));
        const resolver = resolvers[key];
        const value = resolver ? resolver(setting.value as never) : setting.value;
        return configured(`${slot.path}.${key}`, setting, value ?? RULED_OUT);
      });
      if (!note) continue;
      chosen.set(NOTE_KEYS[key], note);
      // `kept-by = true` names no holder, and either answer leaves nothing for a weaker source to add.
      const isForGood = setting.value === true;
      if (key === "kept-by") chosen.set("keptForGood", { ...note, value: isForGood || RULED_OUT });
      if (key === "consumed") for (const other of TAKINGS) chosen.set(other, denial(note));
      if (key === "adopted-by" && note.value === RULED_OUT) chosen.set("disowned", note);
    }
  }
  const denials = [...chosen].filter(([key, { value }]) => value === RULED_OUT && isListedDenial(key, chosen));
  return {
    notes: Object.fromEntries([...chosen].map(([key, note]) => [key, note.value === RULED_OUT ? null : note])),
    ...(denials.length > 0 && { verdicts: Object.fromEntries(denials.map(([key, note]) => [key, { ...note, key }])) }),
  };
}

/** One setting may rule out two keys, but is listed once. */
function isListedDenial(key: NoteKey, chosen: ReadonlyMap<NoteKey, Note<unknown>>): boolean {
  if (key === "keptBy") return chosen.get("keptForGood")?.value !== true;
  if (key === "adoptedBy") return !chosen.has("consumed");
  return key !== "keptForGood" && key !== "disowned" && key !== "ref";
}

/** For the keys whose values hold names. `null` rules the note out. */
type Resolvers = {
  readonly [Key in ValueKey]?: (value: ValueKeys[Key]) => NoteValue<(typeof NOTE_KEYS)[Key]> | null;
};

function resolversFor(slot: Slot, group: Group, declared: Declared): Resolvers {
  const returnsValue = group.returns?.role === "result" && group.returns.type.kind !== "void";
  const expression = (source: string, hasResult = false): Expression =>
    expressionIn(source, { slots: group.slots, hasResult: hasResult && returnsValue }, group, declared);
  const demand = (key: ValueKey, fits: unknown, because: string): void => {
    if (!fits) refuse(misfitOn(slot, group, key, objection(because)));
  };
  const sibling = (key: ValueKey, wanted: ParameterName | false): number | null => {
    if (key === "user-data" || key === "destroy") demand(key, slot.callback, "it is not a function pointer");
    demand(key, slot.type.kind === "pointer" || isCppValue(slot.type, group.lookup), "it is not a pointer");
    return wanted === false ? null : parameterNamed(group, wanted).index;
  };
  // An array that exists before the call cannot be sized by its result, so there the name is free for a parameter.
  const mayFollowCall = slot.role === "result" || targetOf(slot.type)?.kind === "pointer";
  return {
    shape(extents) {
      demand("shape", slot.type.kind === "pointer" || slot.type.kind === "array", "it is not a pointer");
      return extents.length === 0 ? null : extents.map((extent) => expression(extent, mayFollowCall));
    },
    used: (source) => expression(source, true),
    value: (source) => expression(source),
    default: (source) => expression(source),
    "on-error": (source) => expressionIn(source, { slots: [], hasResult: false }, group, declared),
    owner: (wanted) => sibling("owner", wanted),
    "kept-by": (wanted) => sibling("kept-by", wanted !== true && wanted),
    "adopted-by"(wanted) {
      const index = sibling("adopted-by", wanted !== true && wanted !== "returns" && wanted);
      return wanted === true ? "global" : wanted === "returns" ? RESULT : index;
    },
    destroy: (wanted) => sibling("destroy", wanted),
    "user-data"(wanted) {
      const parameter = sibling("user-data", wanted);
      if (parameter === null) return null;
      const receiver = slot.callback && closureReceiver(slot.callback, group.slots[parameter]?.name ?? "");
      demand("user-data", receiver, "the callback has no void * of its own through which to get it back");
      return receiver ? { parameter, received: receiver.index } : null;
    },
    free(name) {
      if (name === false) return { kind: "never" };
      const owned = slot.role === "result" ? slot.type : targetOf(slot.type);
      demand("free", owned && isDataPointer(owned), "it is not a data pointer that C hands out");
      return releaseNamed(name, owned ?? slot.type, declared);
    },
  };
}
