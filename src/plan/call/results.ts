/** The steps after the call: taking over what C returned, raising its failures, and building Python's result. */

import { type ErrorRule, type Expression, isConfigured, type ValueNotes } from "../../infer/annotations.js";
import { classHint, elementHint, holdsPointers } from "../../mappings/elements.js";
import { bundle, type Hint, none, union } from "../../mappings/hint.js";
import { noOwner, type Output } from "../../mappings/mapping.js";
import { formHint, formOf, shapedObject } from "../../mappings/pointers-out.js";
import { mapOutput } from "../../mappings/registry.js";
import { type CType, isByte, isPyObjectPointer, isScalar, targetOf } from "../../model/types.js";
import { parametersIn, quote, renderExtent, soleParameter, soleReference } from "../expressions.js";
import { errorCodeOf, failureStep, renderAfterCall } from "./failure.js";
import type { Frame } from "./frame.js";
import { adoptedBy, elementsSuffix, isAdopted, lendingFlag, referenceFunctions } from "./handover.js";
import { extentsOf } from "./inputs.js";
import { isConsumed } from "./lifetimes.js";
import { type Argument, hasSpan, inputOf, lvalueOf } from "./roles.js";
import { planSpareRoomChecks } from "./spare-room.js";

interface Returned {
  readonly label: string;
  readonly value: string;
  readonly notes: ValueNotes;
  readonly output: Output;
  readonly isDropped: boolean;
  readonly argument?: Argument;
}

/** Inferred ownership needs a destructor that can be called. Without one, Python does not own the object. */
function withUsableDestructor(notes: ValueNotes, frame: Frame): ValueNotes {
  const { free, ...rest } = notes;
  return free && !isConfigured(free) && !frame.scope.canFree(free.value) ? rest : notes;
}

/** How many elements of an output array C has written. By default that is the capacity, if C can change it. */
function usedOf({ notes }: Argument, frame: Frame): Expression | undefined {
  const outermost = notes.shape?.value.at(notes.order?.value === "F" ? -1 : 0);
  const role = outermost && frame.args[soleParameter(outermost) ?? -1]?.role;
  return notes.used?.value ?? (role?.kind === "input" && role.isExchanged ? outermost : undefined);
}

function allocatedOutput(argument: Argument, frame: Frame): Output {
  const { valueType, notes } = argument;
  const { scope } = frame;
  const wrap = (): string => `frl_from_allocated(${frame.span(argument)})`;
  if (!notes.shape && valueType.kind === "record") return { wrap, hint: classHint(valueType.id, scope) };
  if (!notes.shape)
    return { wrap, finish: (object) => `frl_first_element(${object})`, hint: elementHint(valueType, scope) };
  const form = formOf(valueType, notes, "allocated", scope) ?? "VIEW";
  return {
    wrap,
    finish: (object, measures) => shapedObject(object, form, notes, measures, form === "STR" && !notes.used),
    hint: formHint(valueType, form, notes.shape.value.length, scope),
  };
}

function unlessNull(output: Output, isNull: string | undefined): Output {
  if (isNull === undefined) return output;
  return {
    ...output,
    wrap: (value, origin) => `(${isNull} ? frl_none() : ${output.wrap(value, origin)})`,
    hint: union(output.hint, none),
  };
}

export function isReturned({ role, notes, valueType }: Argument): boolean {
  if (role.kind === "allocated") return !notes.scratch?.value;
  if (role.kind !== "input") return role.kind === "output";
  return role.isExchanged || (notes.dir?.value === "inout" && !notes.shape && targetOf(valueType)?.kind === "record");
}

function collectReturned(frame: Frame): Returned[] {
  const { signature, notes } = frame.target;
  const outputs = frame.args.filter(isReturned);
  const sizing = parametersIn(
    ...(notes.returns.shape?.value ?? []),
    ...outputs.flatMap((each): readonly (Expression | undefined)[] =>
      each.role.kind === "allocated" ? [usedOf(each, frame)] : (each.notes.shape?.value ?? []),
    ),
  );
  const mayLieInBuffer = frame.args.some((each) => {
    const target = hasSpan(each) ? targetOf(each.type) : undefined;
    return target && (target.kind === "void" || (isByte(target) && (!target.isConst || each.notes.shape)));
  });
  const map = (type: CType, own: ValueNotes): Output =>
    mapOutput(type, withUsableDestructor(own, frame), "result", frame.scope, mayLieInBuffer);

  const returned = outputs.map((argument): Returned => {
    const { role, valueType, notes: own, index } = argument;
    // On an output, `nullable` is about the argument, and not about what C writes through it.
    const { nullable: _, ...written } = own;
    const isInPlace = role.kind === "input" && !role.isExchanged;
    const output =
      role.kind === "allocated"
        ? allocatedOutput(argument, frame)
        : isInPlace
          ? allocatedOutput({ ...argument, valueType: targetOf(valueType) ?? valueType }, frame)
          : unlessNull(map(valueType, written), frame.nullTest(argument));
    const isDropped = own.drop?.value ?? (isScalar(valueType) && role.kind !== "allocated" && sizing.includes(index));
    return { label: `output '${argument.name}'`, value: lvalueOf(argument), notes: own, output, isDropped, argument };
  });
  if (signature.result.kind === "void") return returned;
  const result = {
    label: "result",
    value: frame.scope.names.result,
    notes: notes.returns,
    output: map(signature.result, notes.returns),
  };
  return [{ ...result, isDropped: notes.returns.drop?.value === true }, ...returned];
}

function wrapped({ output, value, notes, argument }: Returned, frame: Frame): string {
  const owner = frame.args[notes.owner?.value ?? -1];
  const origin = {
    owner: () => (owner && hasSpan(owner) ? `frl_owner_of(${frame.span(owner)})` : "NULL"),
    autoFree: frame.scope.annotations.autoFree,
  };
  const isFilledStruct = argument?.role.kind === "allocated" && holdsPointers(argument.valueType, frame.scope);
  // In C++ a result by value has become a pointer by now.
  const isCopy =
    frame.scope.model.language === "c++" || (argument?.valueType ?? frame.target.signature.result).kind !== "pointer";
  const lenders = frame.args.filter(
    (each) =>
      each !== argument &&
      (each === owner || mayBeReferredTo(each, isCopy)) &&
      (each.role.kind === "allocated" || inputOf(each)?.lendsMemory),
  );
  const keep = isFilledStruct ? "frl_keeping_for_output" : "frl_keeping";
  let object = output.wrap(value, origin);
  if (notes.adoptable) object = `frl_adoptable(${object})`;
  for (const lender of output.isReference || isFilledStruct ? lenders : [])
    object = `${keep}(${object}, ${frame.span(lender)})`;
  for (const adopted of output.takesOwnership ? adoptedBy(frame, argument) : [])
    object = `frl_adopting${elementsSuffix(adopted)}(${object}, ${frame.span(adopted)}, ${lendingFlag(adopted)})`;
  const counting = frame.scope.annotations.autoFree && referenceFunctions(notes, frame.scope);
  return counting ? `frl_with_reference(${object}, ${counting.join(", ")})` : object;
}

/**
 * Whether a result could point into the argument, and so has to keep it alive. A result by value may be a copy of an
 * argument that is let go, and then needs all that this keeps.
 */
function mayBeReferredTo(argument: Argument, isCopy: boolean): boolean {
  const { notes } = argument;
  const isLetGo = notes.isLetGo && !isCopy;
  return !isConsumed(argument) && !isAdopted(argument) && !isLetGo && !notes.ref && !notes.sharedWith;
}

function raiseFor(rule: ErrorRule, frame: Frame): string {
  const { names } = frame.scope;
  if (rule.osError) return `frl_raise_${rule.osError}(&${names.call})`;
  const status = errorCodeOf(rule, frame);
  const code = status ? mapOutput(status.type, {}, "result", frame.scope).wrap(status.variable, noOwner) : "frl_none()";
  return `frl_raise_error(${frame.functionRef}, ${code}, ${rule.message ? `FRL_MESSAGE(${renderAfterCall(rule.message, names.call, frame.resolve)})` : "NULL"})`;
}

export function planFailures(frame: Frame): void {
  const { signature, notes } = frame.target;
  const call = `&${frame.scope.names.call}`;
  frame.steps.push({
    kind: "check",
    failed: `frl_callback_raised(${call})`,
    raise: `frl_raise_from_callback(${call})`,
  });
  const usesPython =
    frame.scope.model.preamble.includesPython ||
    [signature.result, ...signature.params.map(({ type }) => type)].some(isPyObjectPointer);
  if (usesPython) frame.steps.push({ kind: "check", failed: "frl_exception_is_set()" });
  planSpareRoomChecks(frame);
  if (!notes.error) return;
  const rule = notes.error.value;
  frame.steps.push(
    failureStep(
      notes.error,
      renderAfterCall(rule.when, frame.scope.names.call, frame.resolve),
      raiseFor(rule, frame),
      "NULL",
    ),
  );
}

function finished({ output, notes, value, argument }: Returned, object: string, frame: Frame): string {
  if (!output.finish) return object;
  const shape = notes.shape?.value ?? [];
  if (argument?.role.kind === "allocated") {
    // The shape is not computed again, since the call may have changed what it came from.
    const extents = shape.map((_, axis) => `frl_allocated_extent(&${value}, ${axis})`);
    const used = usedOf(argument, frame);
    return output.finish(object, { extents, used: used && renderExtent(used, frame.resolve) });
  }
  const shaped = output.finish(object, { extents: extentsOf(frame, shape) });
  // An extent may read through the pointer, or through another that the call also failed to set.
  const isComputed = shape.some((extent) => !soleReference(extent));
  return isComputed ? `(${value} ? ${shaped} : ${output.takesOwnership ? object : "frl_none()"})` : shaped;
}

export interface Results {
  readonly objectCount: number;
  readonly returns: string;
  readonly hint: Hint;
}

export function planResults(frame: Frame): Results {
  const all = collectReturned(frame);
  const kept = all.filter(({ isDropped }) => !isDropped);
  const hint = bundle(kept.map(({ output }) => output.hint));
  const { results, result } = frame.scope.names;
  if (all[0]?.value === result && all[0].isDropped) frame.do(`(void)${result};`);

  const [only] = kept;
  const owned = all.filter(({ output }) => output.takesOwnership);
  if (owned.length === 0 && kept.length <= 1 && !only?.output.finish) {
    planFailures(frame);
    return { objectCount: 0, returns: only ? wrapped(only, frame) : "frl_none()", hint };
  }

  // What Python owns becomes an object at once, so that any failure from here on frees it.
  const ordered = [...kept, ...owned.filter(({ isDropped }) => isDropped)];
  const cell = (each: Returned): string => `${results}[${ordered.indexOf(each)}]`;
  for (const each of owned) frame.steps.push({ kind: "do", code: `${cell(each)} = ${wrapped(each, frame)};` });
  planFailures(frame);
  for (const each of kept) {
    const object = finished(each, owned.includes(each) ? cell(each) : wrapped(each, frame), frame);
    const { shape, used } = each.notes;
    const quoted = used ? quote(used, used.value) : quote(shape, ...(shape?.value ?? []));
    frame.steps.push({
      kind: "check",
      failed: object === cell(each) ? `!${object}` : `!(${cell(each)} = ${object})`,
      raise: frame.blameValue(each.label),
      quoted,
    });
  }
  return { objectCount: ordered.length, returns: `frl_collect(${results}, ${kept.length})`, hint };
}
