/** The keys of one parameter, result or field, as decisions. */
import type { ParameterName, Setting, ValueKey, ValueKeys, ValueTable } from "../../config/config.js";
import type { Group, Slot } from "../../evidence/call.js";
import { isCppValue } from "../../evidence/cpp-kinds.js";
import type { Declared } from "../../evidence/declared.js";
import { isDataPointer } from "../../evidence/kinds.js";
import { closureReceiver } from "../../evidence/names/user-data.js";
import type { NoteKey, Notes, NoteValue } from "../../evidence/notes.js";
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
  "kept-by": "keptBy",
  nullable: "nullable",
  drop: "drop",
  destroy: "destroy",
  scope: "scope",
  "on-error": "onError",
} as const satisfies Record<ValueKey, NoteKey>;

export interface RankedTable {
  readonly table: ValueTable;
  readonly rank: number;
}

/** `tables` run from the weakest to the one that wins. */
export function configuredNotes(slot: Slot, group: Group, tables: readonly RankedTable[], context: Configuring): Notes {
  if (tables.length === 0) return {};
  const notes: Partial<Record<NoteKey, unknown>> = {};
  const resolvers = resolversFor(slot, group, context.declared);
  for (const key of Object.keys(NOTE_KEYS) as ValueKey[]) {
    for (const { table, rank } of tables) {
      const setting: Setting<unknown> | undefined = table.settings[key];
      if (!setting) continue;
      const decision = attempt(context.trial, { place: setting.place, path: slot.path, rank }, () => {
        const fault = roleFault(NOTE_KEYS[key], slot);
        if (fault) refuse(misfitOn(slot, group, key, fault));
        const resolver = resolvers[key];
        const value = resolver ? resolver(setting.value as never) : setting.value;
        return value === null ? null : configured(`${slot.path}.${key}`, setting, value);
      });
      if (decision !== undefined) notes[NOTE_KEYS[key]] = decision;
    }
  }
  return notes as Notes;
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
    "kept-by": (wanted) => sibling("kept-by", wanted),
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
