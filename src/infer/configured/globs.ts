/** A glob is written with some functions in mind, and reaches others. These checks find where that would do harm. */
import type { FunctionTable, ValueTable } from "../../config/config.js";
import { globMakesOneByteOutput, globSparesDestructor } from "../../diagnostics/config.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { type Call, label, type Slot } from "../../evidence/call.js";
import { claim } from "../../evidence/claims.js";
import { findParameter } from "../../evidence/expressions.js";
import { objectId } from "../../evidence/kinds.js";
import { objectArguments } from "../../evidence/objects.js";
import { isByte, isWideChar, targetOf } from "../../model/types.js";
import { withClaims } from "../resolve.js";
import { isGlob } from "./tables.js";

/** The globs among `tables` that describe this parameter, each with its table for it. */
function globsFor(slot: Slot, call: Call, tables: readonly FunctionTable[]) {
  return tables
    .filter(({ key }) => isGlob(key))
    .flatMap((glob) => glob.params.map((own): { glob: FunctionTable; own: ValueTable } => ({ glob, own })))
    .filter(({ own }) => findParameter(call.slots, own.key) === slot);
}

/** Under `[function."id_*"]`, `params.out.dir = "out"` suits `id_count(int *out)`, but not `id_format(char *out)`. */
export function withOneByteOutputsMarked(
  call: Call,
  tables: readonly FunctionTable[],
): { call: Call; warnings: Diagnostic[] } {
  const marked = call.slots.flatMap((slot) => {
    const { dir, shape } = slot.notes;
    const target = targetOf(slot.type);
    const isCharacters = target !== undefined && (isByte(target) || isWideChar(target));
    // `shape = []` is how the user says that one value is right.
    if (!isCharacters || !dir?.place || dir.value === "in" || shape !== undefined) return [];
    const isFromGlob = globsFor(slot, call, tables).some(({ own }) => own.settings.dir?.place === dir.place);
    return isFromGlob ? [{ slot, place: dir.place }] : [];
  });
  const claims = marked.map(({ slot }) =>
    claim(slot, "mayOverflow", true, `a glob makes ${label(slot)} an output of one character, but C may write more`),
  );
  return {
    call: withClaims(call, claims, "configuration"),
    warnings: marked.map(({ slot, place }) => globMakesOneByteOutput(place, call.name, slot.path)),
  };
}

/** The parameters that a glob keeps from being an object which the call frees: by `consumed = false`, say, or `dir`. */
export function objectsHiddenByGlobs(call: Call, tables: readonly FunctionTable[]) {
  const objects = objectArguments(call);
  return call.slots
    .filter((slot) => objectId(slot.type) && (slot.notes.consumed?.value === false || !objects.includes(slot)))
    .flatMap((slot) => globsFor(slot, call, tables).map((found) => ({ ...found, slot })));
}

export type HiddenObject = ReturnType<typeof objectsHiddenByGlobs>[number];

export function withoutTablesFor(hidden: readonly HiddenObject[], tables: readonly FunctionTable[]): FunctionTable[] {
  const isKept = (table: ValueTable) => hidden.every(({ own }) => own !== table);
  return tables.map((table) => ({ ...table, params: table.params.filter(isKept) }));
}

export function sparedDestructorWarning({ own, slot }: HiddenObject, call: Call): Diagnostic {
  return globSparesDestructor(own.place, call.name, slot.path);
}
