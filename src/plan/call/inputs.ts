/** The steps before the call: converting what Python passed, then deriving and checking the rest. */

import type { Decision, Expression } from "../../infer/annotations.js";
import { cString, extentList } from "../../mappings/c-text.js";
import type { Input } from "../../mappings/mapping.js";
import { formOf } from "../../mappings/pointers-out.js";
import { assignable, spell } from "../../model/spelling.js";
import { targetOf } from "../../model/types.js";
import { parametersIn, quote, renderExpression, renderExtent, soleParameter } from "../expressions.js";
import type { Step } from "../plan.js";
import type { Frame } from "./frame.js";
import { type Argument, hasSpan, inputOf, isNullableNumber, isOptional, isShapedInput, isVisible } from "./roles.js";
import { planRoomChecks } from "./room.js";

function declare(frame: Frame, argument: Argument): void {
  const { role, variable, valueType } = argument;
  const zero = frame.scope.dialect ? "{}" : "0";
  frame.locals.push(...(inputOf(argument)?.locals?.(variable) ?? []));
  if (hasSpan(argument)) frame.spans.push(variable);
  else if (role.kind === "output") frame.declare(valueType, variable, zero);
  // The compiler cannot see that exactly one of two branches sets an optional one.
  else if (role.kind === "input")
    frame.declare(valueType, variable, isOptional(argument) || isNullableNumber(argument) ? zero : undefined);
  if (role.kind === "cleared") frame.declare(valueType, `${variable}_pointer`);
}

function conversion(frame: Frame, argument: Argument, convert: Input["convert"]): Step {
  const source = frame.sourceOf(argument);
  const isGiven = isOptional(argument) ? source : isNullableNumber(argument) && `${source} != frl_none_object`;
  const failed = `${isGiven ? `${isGiven} && ` : ""}${convert(source, argument.variable)} < 0`;
  return { kind: "check", failed, raise: frame.blame(argument, argument.notes.userData) };
}

/** The step that gives an argument the value of a C expression, in place of one from Python. */
export function supplyStep(frame: Frame, argument: Argument, input: Input, expression: string): Step {
  const { code, canFail } = input.supply(frame.inspect(argument), expression);
  return canFail ? { kind: "check", failed: `${code} < 0` } : { kind: "do", code };
}

function supply(frame: Frame, argument: Argument, input: Input, decision: Decision<Expression>): Step {
  const expression = `(${renderExpression(decision.value, frame.resolve)})`;
  return { ...supplyStep(frame, argument, input, expression), quoted: quote(decision, decision.value) };
}

function takeLength(frame: Frame, length: Argument): Step {
  const { size } = frame.scope.names;
  if (!frame.hasSize) frame.locals.push(`frl_ptrdiff ${size}`);
  frame.hasSize = true;
  const typeName = spell(assignable(length.valueType), frame.scope.lookup);
  const measuring = length.measures.map(({ array, axis }, position): Step => {
    const measured = frame.argument(array);
    const known = position === 0 ? "FRL_NULL_EXTENT" : size;
    return {
      kind: "do",
      code: `${size} = frl_extent_of(${frame.span(measured)}, ${measured.notes.shape?.value.length}, ${axis}, ${known});`,
    };
  });
  const array = frame.argument(length.measures[0]?.array ?? 0);
  const guess = array.notes.shape;
  const inBytes: Step[] = guess?.value.some(({ bytesIn }) => bytesIn === length.index)
    ? [
        {
          kind: "do",
          code: `if (${size} > 0) ${size} *= sizeof(${spell(assignable(targetOf(array.type) ?? array.type), frame.scope.lookup)});`,
        },
      ]
    : [];
  const steps: Step[] = [
    ...measuring,
    ...inBytes,
    { kind: "do", code: `${length.variable} = (${typeName})frl_length_value(${size});` },
    {
      kind: "check",
      failed: `frl_check_length(${size}, ${length.variable}, ${cString(typeName)}) < 0`,
      raise: frame.blame(length, guess),
    },
  ];
  return { kind: "if", condition: `!${frame.sourceOf(length)}`, steps };
}

export function extentsOf(frame: Frame, shape: readonly Expression[] = []): string[] {
  return shape.map((extent) => renderExtent(extent, frame.resolve));
}

function allocate(frame: Frame, argument: Argument): Step {
  const { variable, valueType, notes } = argument;
  const { scope } = frame;
  if (!notes.shape && valueType.kind === "record")
    return { kind: "check", failed: `frl_allocate_record(&${variable}, ${scope.typeRef(valueType)}) < 0` };
  const extents = notes.shape ? extentsOf(frame, notes.shape.value) : ["1"];
  const form =
    notes.scratch?.value || notes.drop?.value ? "DEFAULT" : (formOf(valueType, notes, "allocated", scope) ?? "DEFAULT");
  return {
    kind: "check",
    failed: `frl_allocate(&${variable}, ${scope.typeRef(valueType)}, ${extents.length}, ${extentList(extents)}, FRL_AS_${form}) < 0`,
    raise: frame.blame(argument, notes.shape),
    quoted: quote(notes.shape, ...(notes.shape?.value ?? [])),
  };
}

/** A length that was left out has to match every array exactly. One that was given need only fit. */
function checkShape(frame: Frame, array: Argument): Step {
  const shape = array.notes.shape?.value ?? [];
  const exactAxes = shape.flatMap((extent, axis) => {
    const length = frame.args[soleParameter(extent) ?? -1];
    return length?.measures.length ? [`(${frame.sourceOf(length)} ? 0 : ${2 ** axis}u)`] : [];
  });
  const flags = inputOf(array)?.shapeFlags;
  const check = `frl_check_shape(${frame.span(array)}, ${shape.length}, ${extentList(extentsOf(frame, shape))}, ${exactAxes.join(" | ") || "0"}, ${flags}) < 0`;
  // The array from which a length was just taken cannot fail to match it.
  const [only] = shape;
  const length = only && shape.length === 1 ? frame.args[soleParameter(only) ?? -1] : undefined;
  const failed = length?.measures[0]?.array === array.index ? `${frame.sourceOf(length)} && ${check}` : check;
  return {
    kind: "check",
    failed,
    raise: frame.blame(array, array.notes.shape),
    quoted: quote(array.notes.shape, ...shape),
  };
}

/** The step that gives a value to an argument that Python did not pass, and the arguments that it needs first. */
function derivation(frame: Frame, argument: Argument): { needs: number[]; step: Step } | undefined {
  const { notes, role, measures } = argument;
  const input = inputOf(argument);
  if (role.kind === "allocated")
    return { needs: parametersIn(...(notes.shape?.value ?? [])), step: allocate(frame, argument) };
  if (measures.length > 0) return { needs: measures.map(({ array }) => array), step: takeLength(frame, argument) };
  const decision = notes.value ?? notes.default;
  if (!input || !decision) return undefined;
  const step = supply(frame, argument, input, decision);
  return {
    needs: parametersIn(decision.value),
    step: notes.value ? step : { kind: "if", condition: `!${frame.sourceOf(argument)}`, steps: [step] },
  };
}

/** Plans the steps that give `args` their values. `ownSteps` may replace the derivation of an argument's value. */
export function planInputs(
  frame: Frame,
  args: readonly Argument[],
  ownSteps?: (argument: Argument) => readonly Step[] | undefined,
): void {
  for (const argument of args) declare(frame, argument);
  for (const argument of args) {
    const input = inputOf(argument);
    if (!input || !isVisible(argument)) continue;
    const step = conversion(frame, argument, input.convert);
    frame.conversions.set(argument, step);
    frame.steps.push(step);
  }

  const pending = new Set(args);
  const derive = (index: number): void => {
    const argument = frame.argument(index);
    if (!pending.delete(argument)) return;
    const own = ownSteps?.(argument);
    const found = own ? undefined : derivation(frame, argument);
    found?.needs.forEach(derive);
    frame.steps.push(...(own ?? (found ? [found.step] : [])));
  };
  // Arrays are checked before anything is allocated from their lengths.
  for (const array of args.filter(isShapedInput)) {
    [array.index, ...parametersIn(...(array.notes.shape?.value ?? []))].forEach(derive);
    frame.steps.push(checkShape(frame, array));
  }
  for (const { index } of args) derive(index);
  planRoomChecks(frame, args);
  for (const { role, variable } of args)
    if (role.kind === "cleared") frame.do(`${variable}_pointer = ${role.input.value(variable)};`);
}

/** Gives the quicker conversion to each argument of which the call needs only the address. This has to come last. */
export function lightenConversions(frame: Frame): void {
  for (const [argument, full] of frame.conversions) {
    const convert = inputOf(argument)?.convertDataOnly;
    if (convert && !frame.isInspected(argument))
      frame.steps[frame.steps.indexOf(full)] = conversion(frame, argument, convert);
  }
}
