/** The steps just before and just after a call that keep its arguments alive, or hand them over to C. */
import { isKeptCallback } from "../../mappings/functions.js";
import { calleeOf, targetOf } from "../../model/types.js";
import type { Frame } from "./frame.js";
import { type Argument, hasSpan, inputOf, isVisible } from "./roles.js";
import { planSpareRoom } from "./spare-room.js";

function isTicket({ notes }: Argument): boolean {
  return notes.as?.value === "object";
}

export function isConsumed(argument: Argument): boolean {
  const { notes, role } = argument;
  return (
    notes.consumed?.value === true && role.kind === "input" && role.input.lendsMemory === true && isVisible(argument)
  );
}

function callbacksOf(frame: Frame): Argument[] {
  return frame.args.filter((argument) => isVisible(argument) && calleeOf(argument.valueType));
}

/** An out-parameter does not exist before the call, so it gives NULL, and an argument tied to it is never released. */
function spanRef(frame: Frame, index: number | undefined): string {
  const holder = index === undefined ? undefined : frame.argument(index);
  return holder && hasSpan(holder) ? frame.span(holder) : "NULL";
}

/** Whether C frees a consumed argument during the call. Otherwise C keeps it, and whatever it refers to. */
function isDestroyed(frame: Frame, { notes }: Argument): boolean {
  const { result, params } = frame.target.signature;
  return !notes.keptBy && result.kind !== "pointer" && (notes.consumed?.source !== "config" || params.length === 1);
}

/** The spans of the call's other arguments, as an array and its length. */
export function otherSpans(frame: Frame, argument: Argument): string {
  const others = frame.args.filter((other) => other !== argument && hasSpan(other));
  const list = others.map((other) => frame.span(other)).join(", ");
  return others.length > 0 ? `FRL_LIST(frl_span *, ${list}), ${others.length}` : "NULL, 0";
}

/** The checks come first, so that a refusal leaves every argument as it was. */
function planRefusals(frame: Frame): void {
  for (const argument of frame.args.filter((each) => isConsumed(each) || each.role.kind === "cleared")) {
    const { valueType, notes } = argument;
    const target = frame.scope.typeRef(targetOf(valueType) ?? valueType);
    frame.steps.push({
      kind: "check",
      failed: `frl_check_consumable(${frame.span(argument)}, ${target}, ${otherSpans(frame, argument)}) < 0`,
      raise: frame.blame(argument, notes.consumed ?? notes.cleared),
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

/** The setting that would stop a callback or buffer from piling up, if it is kept on a guess. */
function pileRemedy({ notes, valueType, key }: Argument): string | undefined {
  const isStated = notes.keptBy !== undefined && notes.keptBy.source !== "convention";
  if (calleeOf(valueType)) return isStated || notes.scope ? undefined : `${key}.scope = "call"`;
  // An object that is added to a container is meant to stay.
  const isItem = notes.retained ? notes.retained.value.isItem : targetOf(valueType)?.kind === "record";
  return isStated || isItem ? undefined : `${key}.kept-by = false`;
}

function pileRemedyText(frame: Frame, argument: Argument): string {
  const remedy = pileRemedy(argument);
  return remedy === undefined ? "NULL" : frame.settingText(remedy);
}

function planRetaining(frame: Frame, argument: Argument, { by, hook }: { by?: number; hook?: number }): void {
  if (!inputOf(argument)?.lendsMemory) return;
  const release = frame.args[hook ?? -1];
  const unlessCopied = release && hasSpan(release) ? `frl_code_of(${frame.span(release)}) != (frl_code)-1 && ` : "";
  const retain = `frl_retain(${frame.span(argument)}, ${spanRef(frame, by)}, ${argument.notes.disowned ? 1 : 0}, ${pileRemedyText(frame, argument)})`;
  frame.steps.push({ kind: "check", failed: `${unlessCopied}${retain} < 0` });
}

function planKeeping(frame: Frame): void {
  for (const argument of frame.args.filter((each) => isVisible(each) && hasSpan(each) && !isConsumed(each))) {
    const { notes, valueType } = argument;
    const isKept = calleeOf(valueType) ? isKeptCallback(notes) : notes.keptBy !== undefined || notes.keptForGood?.value;
    if (isKept) {
      const holder = spanRef(frame, notes.keptBy?.value);
      const keep =
        notes.keptBy?.source === "convention" && holder !== "NULL" ? "frl_keep_while_owned" : "frl_keep_with";
      frame.steps.push({
        kind: "check",
        failed: `${keep}(${frame.span(argument)}, ${holder}, ${pileRemedyText(frame, argument)}) < 0`,
      });
    }
    if (notes.retained) planRetaining(frame, argument, notes.retained.value);
    if (isTicket(argument) && notes.consumed?.value)
      frame.steps.push({ kind: "check", failed: `frl_give_ticket(${frame.span(argument)}) < 0` });
  }
}

export function planBeforeCall(frame: Frame): void {
  planRefusals(frame);
  planKeeping(frame);
  planSpareRoom(frame);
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
  for (const argument of frame.args) {
    const { variable, notes, role } = argument;
    if (isConsumed(argument))
      frame.do(
        `frl_consumed(${frame.span(argument)}, ${isDestroyed(frame, argument) ? 1 : 0}, ${spanRef(frame, notes.keptBy?.value)});`,
      );
    else if (role.kind === "cleared") frame.do(`frl_cleared(${frame.span(argument)}, ${variable}_pointer);`);
    else if (notes.disowned && inputOf(argument)?.lendsMemory)
      frame.do(
        `frl_disown(${frame.span(argument)}, ${spanRef(frame, notes.disowned.value.adoptedBy)}, ${frame.settingText(notes.disowned.override)});`,
      );
  }
}
