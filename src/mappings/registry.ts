/** Chooses the family that a type belongs to. */
import type { ValueNotes } from "../infer/annotations.js";
import type { Lookup } from "../model/lookup.js";
import { spell } from "../model/spelling.js";
import { type CType, isPyObjectPointer, isScalar } from "../model/types.js";
import { functionInput, functionOutput } from "./functions.js";
import type { Input, InputSite, MappingContext, Output, Position } from "./mapping.js";
import { pyObjectInput, pyObjectOutput, ticketInput, ticketOutput } from "./objects.js";
import { pointerInput } from "./pointers-in.js";
import { pointerOutput } from "./pointers-out.js";
import { recordInput, recordOutput } from "./records.js";
import { scalarInput, scalarOutput } from "./scalars.js";

/** Why a value of this type cannot cross, or undefined if it can. */
export function whyUnmappable(type: CType, lookup: Lookup): string | undefined {
  if (type.kind === "array") return whyUnmappable(type.element, lookup);
  if (type.kind === "unsupported") return `${type.spelling} has no Python form`;
  const isIncomplete = type.kind === "record" && lookup.record(type.id).fields === undefined;
  return isIncomplete ? `${spell(type, lookup)} is an incomplete type` : undefined;
}

/** For a type that `whyUnmappable` accepts. */
export function mapCInput(type: CType, notes: ValueNotes, site: InputSite, context: MappingContext): Input {
  if (isScalar(type)) return scalarInput(type, notes, context);
  if (type.kind === "record") return recordInput(type, notes, context);
  if (type.kind !== "pointer") throw new Error(`no mapping takes a ${type.kind}`);
  if (isPyObjectPointer(type)) return pyObjectInput;
  if (type.target.kind === "function") return functionInput(type, type.target, notes, site.callbackName, context);
  if (notes.as?.value === "object") return ticketInput;
  return pointerInput(type, notes, site.isBesideLength ?? false, context);
}

export function mapCOutput(
  type: CType,
  notes: ValueNotes,
  position: Position,
  context: MappingContext,
  mayLieInBuffer = false,
): Output {
  if (isScalar(type)) return scalarOutput(type, notes, context);
  if (type.kind === "record") return recordOutput(type, context);
  if (type.kind !== "pointer") throw new Error(`no mapping gives a ${type.kind}`);
  if (isPyObjectPointer(type)) return pyObjectOutput(position);
  if (type.target.kind === "function" && notes.as?.value !== "int") return functionOutput(type.target, context);
  if (notes.as?.value === "object") return ticketOutput(notes);
  return pointerOutput(type, notes, position, mayLieInBuffer, context);
}

export function mapInput(type: CType, notes: ValueNotes, site: InputSite, context: MappingContext): Input {
  return context.dialect?.input(type, notes, site) ?? mapCInput(type, notes, site, context);
}

export function mapOutput(
  type: CType,
  notes: ValueNotes,
  position: Position,
  context: MappingContext,
  mayLieInBuffer = false,
): Output {
  return (
    context.dialect?.output(type, notes, position, mayLieInBuffer) ??
    mapCOutput(type, notes, position, context, mayLieInBuffer)
  );
}
