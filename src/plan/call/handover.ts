/** The steps for what evidence says C does with an object: adopt it, count a reference to it, or detach its parts. */
import { isGuess, type ValueNotes } from "../../infer/annotations.js";
import type { Scope } from "../scope.js";
import type { Frame } from "./frame.js";
import { type Argument, hasSpan, inputOf, isVisible } from "./roles.js";

function objectsOf(frame: Frame): Argument[] {
  return frame.args.filter((each) => isVisible(each) && hasSpan(each) && inputOf(each)?.lendsMemory);
}

/** C text for the span of the parameter that holds something. An output does not exist yet, so it gives NULL. */
export function holderSpan(frame: Frame, index: number | string | undefined): string {
  const holder = typeof index === "number" ? frame.argument(index) : undefined;
  return holder && hasSpan(holder) ? frame.span(holder) : "NULL";
}

/** Whether the argument is adopted by more than a guess. */
export function isAdopted({ notes }: Argument): boolean {
  const transfer = notes.lifetime?.transfer;
  return transfer?.value.kind === "adopted" && !isGuess(transfer);
}

/** The arguments that the result, or else that output, adopts. */
export function adoptedBy(frame: Frame, output: Argument | undefined): Argument[] {
  const holder = output?.index ?? "result";
  return objectsOf(frame).filter((each) => isAdopted(each) && each.notes.lifetime?.transfer?.value.by === holder);
}

/** The runtime has a form of each step of adoption for a table whose objects are adopted. */
export const elementsSuffix = ({ notes }: Argument) => (notes.givesElements?.value ? "_elements" : "");

export const lendingFlag = ({ notes }: Argument) => (notes.lent?.value ? "FRL_LENT" : "0");

/** C text for the functions that take and release a reference, if both can be called. */
export function referenceFunctions({ ref }: ValueNotes, scope: Scope): string[] | undefined {
  const releases = ref && [ref.value.take, ref.value.release].map((name) => ({ kind: "function", name }) as const);
  return releases?.every((each) => scope.canFree(each)) ? releases.map((each) => scope.destructorRef(each)) : undefined;
}

export function planOwnershipChecks(frame: Frame): void {
  for (const argument of objectsOf(frame)) {
    const { notes } = argument;
    const check = (call: string) =>
      frame.steps.push({ kind: "check", failed: `${call} < 0`, raise: frame.blame(argument) });
    if (notes.madeByC?.value) check(`frl_check_made_by_c(${frame.span(argument)})`);
    if (notes.needsOwnership?.value) check(`frl_check_not_lent(${frame.span(argument)})`);
    if (notes.counted?.value && notes.lifetime?.transfer)
      frame.do(`frl_offer_spare_reference(${frame.span(argument)});`);
    if (!isAdopted(argument)) continue;
    const holder = holderSpan(frame, notes.lifetime?.transfer?.value.by);
    const target = argument.valueType.kind === "pointer" ? argument.valueType.target : argument.valueType;
    if (notes.givesElements?.value) check(`frl_check_adoptable_elements(${frame.span(argument)}, ${holder})`);
    else check(`frl_check_adoptable(${frame.span(argument)}, ${frame.scope.typeRef(target)}, ${holder})`);
  }
}

/** No step after these may fail before the call, since C now has its references. */
export function planSharing(frame: Frame): void {
  for (const argument of objectsOf(frame)) {
    const { notes } = argument;
    const [take] = referenceFunctions(notes, frame.scope) ?? [];
    if (take || notes.sharedWith)
      frame.do(
        `frl_share_reference(${frame.span(argument)}, ${holderSpan(frame, notes.sharedWith?.value)}, ${take ?? "NULL"});`,
      );
    if (notes.unsettles?.value) frame.do(`frl_unsettle(${frame.span(argument)});`);
  }
}

/** What a new object adopts is handed over when that object is wrapped, so only the rest is planned here. */
export function planAdoptions(frame: Frame): void {
  for (const argument of objectsOf(frame).filter(isAdopted)) {
    const by = argument.notes.lifetime?.transfer?.value.by;
    if (!isNewHolder(frame, by))
      frame.do(
        `frl_adopt${elementsSuffix(argument)}(${frame.span(argument)}, ${holderSpan(frame, by)}, ${lendingFlag(argument)});`,
      );
  }
}

function isNewHolder(frame: Frame, by: number | "result" | undefined): boolean {
  if (by === "result" && frame.target.isConstructor) return true;
  const output = typeof by === "number" && frame.argument(by).role.kind === "output" && frame.argument(by).notes;
  const { free } = (by === "result" ? frame.target.notes.returns : output) || {};
  return free !== undefined && free.value.kind !== "never" && (free.isFirm || frame.scope.canFree(free.value));
}
