/** A pointer to numbers pairs with the rows and columns beside it. */

import { isTextPointer, targetOf } from "../../model/types.js";
import { type Call, label, referenceTo, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { variableRows } from "../kinds.js";
import { arrayKind, hasStride, isInteger, mayGiveShape } from "./array-kinds.js";
import { isColumnsName, isRowsName, isSizeName } from "./length-names.js";
import { GRID_WORDS, OPERAND_NAMES } from "./word-lists.js";
import { bareWordsOf, wordAmong } from "./words.js";

export function matrixShapes(call: Call): Claim[] {
  const integers = call.slots.filter(isInteger);
  const rows = integers.find(({ name }) => isRowsName(name));
  const columns = integers.find(({ name }) => isColumnsName(name));
  if (!rows || !columns || Math.abs(rows.index - columns.index) !== 1 || hasStride(call)) return [];
  if (call.slots.some((slot) => isInteger(slot) && slot !== rows && slot !== columns && isSizeName(slot.name)))
    return [];

  const before = gridsFrom(Math.min(rows.index, columns.index) - 1, -1, call);
  const beside = before.length > 0 ? before : gridsFrom(Math.max(rows.index, columns.index) + 1, 1, call);
  const areAlike =
    beside.length === 1 || beside.every(({ name }) => bareWordsOf(name).some((word) => OPERAND_NAMES.has(word)));
  const matrices = areAlike ? beside : beside.filter(({ name }) => wordAmong(name, GRID_WORDS));
  const withVariableRows = call.slots.filter((slot) => rowsOf(slot).join() === columns.name);
  const canBeShaped = (slot: Slot) => mayGiveShape(rows, slot) && mayGiveShape(columns, slot);
  return [...matrices, ...withVariableRows].filter(canBeShaped).map((slot) => {
    const reason = `${label(rows)} and ${label(columns)} are named like the two sides of ${label(slot)}`;
    return claim(slot, "shape", [referenceTo(rows), referenceTo(columns)], reason);
  });
}

function gridsFrom(index: number, step: 1 | -1, call: Call): Slot[] {
  const slot = call.slots[index];
  const kind = slot && arrayKind(slot, call);
  const isGrid = slot && (kind === "numbers" || (kind === "bytes" && !isTextPointer(slot.type)));
  return isGrid ? [slot, ...gridsFrom(index + step, step, call)] : [];
}

function rowsOf({ type }: Slot): string[] {
  const target = targetOf(type);
  return target ? variableRows(target) : [];
}
