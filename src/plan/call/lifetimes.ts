/** The steps just before and just after a call that keep its arguments alive, or hand them over to C. */

import { type Decision, isClosedByCall, isGuess, type Keeping } from "../../infer/annotations.js";
import { isKeptCallback } from "../../mappings/functions.js";
import { calleeOf, targetOf } from "../../model/types.js";
import type { Frame } from "./frame.js";
import { holderSpan, planAdoptions, planOwnershipChecks, planSharing } from "./handover.js";
import { type Argument, hasSpan, inputOf, isVisible } from "./roles.js";
import { planSpareRoom } from "./spare-room.js";

function isTicket({ notes }: Argument): boolean {
  return notes.as?.value === "object";
}

/** Whether the call closes the Python object that is passed for the argument. */
export function isConsumed(argument: Argument): boolean {
  const { notes, role } = argument;
  return isClosedByCall(notes) && role.kind === "input" && role.input.lendsMemory === true && isVisible(argument);
}

function callbacksOf(frame: Frame): Argument[] {
  return frame.args.filter((argument) => isVisible(argument) && calleeOf(argument.valueType));
}

/** The spans of the call's other arguments, as an array and its length. */
export function otherSpans(frame: Frame, argument: Argument): string {
  const others = frame.args.filter((other) => other !== argument && hasSpan(other));
  const list = others.map((other) => frame.span(other)).join(", ");
  return others.length > 0 ? `FRL_LIST(frl_span *, ${list}), ${others.length}` : "NULL, 0";
}

/** Whether the call only frees a block of memory, as `free` does, and so can be put off while that is in use. */
function isDeallocation({ args, target }: Frame, { notes, valueType }: Argument): boolean {
  const isOnlyJob = args.length === 1 && target.signature.result.kind === "void";
  return isOnlyJob && notes.lifetime?.transfer?.value.kind === "freed" && targetOf(valueType)?.kind !== "record";
}

/** The checks come first, so that a refusal leaves every argument as it was. */
function planRefusals(frame: Frame): void {
  for (const argument of frame.args.filter((each) => isConsumed(each) || each.role.kind === "cleared")) {
    const { valueType, notes } = argument;
    const target = frame.scope.typeRef(targetOf(valueType) ?? valueType);
    const refusal = frame.blame(argument, notes.lifetime?.transfer);
    frame.steps.push({
      kind: "check",
      failed: `frl_check_consumable(${frame.span(argument)}, ${target}, ${otherSpans(frame, argument)}) < 0`,
      raise: isDeallocation(frame, argument)
        ? `${frame.scope.names.returned} = frl_free_later(${frame.span(argument)}) ? frl_none() : ${refusal}`
        : refusal,
    });
  }
  const invalidated = frame.args[frame.target.notes.invalidates?.value ?? -1];
  if (!invalidated || !hasSpan(invalidated)) return;
  frame.steps.push({
    kind: "check",
    failed: `frl_invalidate(${frame.span(invalidated)}, ${otherSpans(frame, invalidated)}) < 0`,
    raise: frame.blame(invalidated),
  });
}

/** C text for the setting that would stop a callback or buffer from piling up, if that is not meant to happen. */
function pileRemedy(frame: Frame, { notes, valueType, key }: Argument): string {
  const keep = notes.lifetime?.keep;
  if (keep && !isGuess(keep)) return "NULL";
  if (calleeOf(valueType)) return notes.scope ? "NULL" : frame.settingText(`${key}.scope = "call"`);
  return keep?.value.isItem ? "NULL" : frame.settingText(`${key}.kept-by = false`);
}

/** Keeps the argument alive, and stops it from being closed. */
function planPinning(frame: Frame, argument: Argument, keep: Decision<Keeping> | undefined): void {
  const holder = holderSpan(frame, keep?.value.by);
  const keeping = isGuess(keep) && holder !== "NULL" ? "frl_keep_while_owned" : "frl_keep_with";
  const failed = `${keeping}(${frame.span(argument)}, ${holder}, ${pileRemedy(frame, argument)}) < 0`;
  frame.steps.push({ kind: "check", failed });
}

/** Keeps the argument alive, but lets a handle be closed. */
function planRetaining(frame: Frame, argument: Argument, { by, hook }: Keeping): void {
  if (!inputOf(argument)?.lendsMemory) return;
  const release = frame.args[hook ?? -1];
  const unlessCopied = release && hasSpan(release) ? `frl_code_of(${frame.span(release)}) != (frl_code)-1 && ` : "";
  const isAdopted = argument.notes.lifetime?.transfer?.value.kind === "adopted";
  const retain = `frl_retain(${frame.span(argument)}, ${holderSpan(frame, by)}, ${isAdopted ? 1 : 0}, ${pileRemedy(frame, argument)})`;
  frame.steps.push({ kind: "check", failed: `${unlessCopied}${retain} < 0` });
}

function planKeeping(frame: Frame): void {
  for (const argument of frame.args.filter((each) => isVisible(each) && hasSpan(each) && !isConsumed(each))) {
    const { notes, valueType } = argument;
    const keep = notes.lifetime?.keep;
    if (calleeOf(valueType) ? isKeptCallback(notes) : keep?.value.pins) planPinning(frame, argument, keep);
    if (keep && !keep.value.pins) planRetaining(frame, argument, keep.value);
    if (isTicket(argument) && isClosedByCall(notes))
      frame.steps.push({ kind: "check", failed: `frl_give_ticket(${frame.span(argument)}) < 0` });
  }
}

export function planBeforeCall(frame: Frame): void {
  planOwnershipChecks(frame);
  planRefusals(frame);
  planKeeping(frame);
  planSpareRoom(frame);
  planSharing(frame);
  for (const argument of frame.args.filter(isConsumed)) frame.do(`frl_consume(${frame.span(argument)});`);
  for (const argument of callbacksOf(frame)) {
    const { notes } = argument;
    const isOnce = notes.scope?.value === "once";
    if (isOnce || (notes.destroy && notes.userData))
      frame.do(`frl_keep_until_released(${frame.span(argument)}, ${isOnce ? 1 : 0});`);
    frame.do(`frl_lend_callback(${frame.span(argument)}, &${frame.scope.names.call});`);
  }
}

export function planAfterCall(frame: Frame): void {
  for (const argument of callbacksOf(frame))
    frame.do(`frl_recall_callback(${frame.span(argument)}, &${frame.scope.names.call});`);
  planAdoptions(frame);
  for (const argument of frame.args) {
    const { variable, notes, role } = argument;
    const transfer = notes.lifetime?.transfer;
    if (!transfer) continue;
    const { kind, by } = transfer.value;
    if (isConsumed(argument))
      frame.do(`frl_consumed(${frame.span(argument)}, ${kind === "freed" ? 1 : 0}, ${holderSpan(frame, by)});`);
    else if (role.kind === "cleared") frame.do(`frl_cleared(${frame.span(argument)}, ${variable}_pointer);`);
    else if (kind === "adopted" && isGuess(transfer) && inputOf(argument)?.lendsMemory)
      frame.do(
        `frl_disown(${frame.span(argument)}, ${holderSpan(frame, by)}, ${frame.settingText(transfer.override)});`,
      );
  }
}
