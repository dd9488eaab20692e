/** Turns extents that are written as C text into a claim. */
import { isScalar } from "../model/types.js";
import { type Group, mentionedBy, type Slot } from "./call.js";
import { type Claim, claim } from "./claims.js";
import type { Declared } from "./declared.js";
import { resolveExpression } from "./expressions.js";
import type { Expression } from "./notes.js";

/** An extent that reads through a pointer, as `*count` does, is left alone: that pointer may be NULL. */
export function shaped(
  slot: Slot,
  sources: readonly string[],
  reason: string,
  group: Group,
  declared: Declared,
): Claim[] {
  const extents = sources
    .map((source) => resolveExpression(source, { slots: group.slots, hasResult: false }, declared))
    .filter((extent): extent is Expression => "parts" in extent && extent.text !== "*")
    .filter((extent) => mentionedBy(extent, group).every(({ type }) => isScalar(type)));
  return extents.length === sources.length ? [claim(slot, "shape", extents, reason)] : [];
}
