/** A vectorised function: a wrapper that gathers the operands, and a kernel that loops over them without the GIL. */
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { cannotVectorize } from "../../diagnostics/planning.js";
import type { ValueNotes } from "../../infer/annotations.js";
import { extentList } from "../../mappings/c-text.js";
import { anything, builtin, bundle, type Hint, none, support, union } from "../../mappings/hint.js";
import { numpyHint, scalarHint } from "../../mappings/scalars.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, isScalar, pointerTo } from "../../model/types.js";
import { parametersIn, quote, type Resolver, renderExpression, renderExtent } from "../expressions.js";
import type { KernelPlan, PythonParameter, Step } from "../plan.js";
import { clearingSteps, errorCodeOf, failureStep } from "./failure.js";
import type { Frame } from "./frame.js";
import { planInputs } from "./inputs.js";
import { type Argument, isPassedByAddress, isShapedInput, isVisible } from "./roles.js";

/** As the runtime's FRL_MAX_OPERANDS and FRL_MAX_SCRATCH. */
const limits = { operands: 32, scratch: 16 };

export const vectorParameters: readonly PythonParameter[] = [
  { name: "out", hint: union(anything, none), passing: "keyword-only", default: "None" },
  { name: "threads", hint: union(builtin("int"), none), passing: "keyword-only", default: "None" },
];

/** Numbers are broadcast, except those that give the shape of an array that every call shares. */
export function operandsOf(args: readonly Argument[]): Argument[] {
  const fixed = args.filter(isShapedInput).flatMap(({ notes }) => parametersIn(...(notes.shape?.value ?? [])));
  return args.filter((each) => isVisible(each) && isScalar(each.valueType) && !fixed.includes(each.index));
}

interface Result {
  readonly variable: string;
  readonly type: CType;
}

function storedType(type: CType, notes: ValueNotes): CType {
  return notes.as?.value === "bool"
    ? { kind: "bool", isConst: false, isVolatile: false, typedefs: [], qualifiedByTypedef: false }
    : type;
}

function resultsOf(frame: Frame): Result[] {
  const { signature, notes } = frame.target;
  const hasResult = signature.result.kind !== "void" && !notes.returns.drop?.value;
  const outputs = frame.args.filter((each) => isPassedByAddress(each) && !each.notes.drop?.value);
  return [
    ...(hasResult ? [{ variable: frame.scope.names.result, type: storedType(signature.result, notes.returns) }] : []),
    ...outputs.map((each) => ({ variable: each.variable, type: storedType(each.valueType, each.notes) })),
  ];
}

/** Gives the kernel's own arguments their values: fixed ones, outputs and scratch, each after what it needs. */
function planDerived(frame: Frame, derived: readonly Argument[], resolve: Resolver): Step[] {
  const { lookup, names } = frame.scope;
  const steps: Step[] = [];
  const pending = new Set(derived);
  const scratch = derived.filter(({ role }) => role.kind === "allocated");
  const derive = (index: number): void => {
    const argument = frame.argument(index);
    if (!pending.delete(argument)) return;
    const { notes, variable, valueType, type } = argument;
    const shape = scratch.includes(argument) ? (notes.shape?.value ?? []) : [];
    parametersIn(notes.value?.value, ...shape).forEach(derive);
    if (shape.length === 0) {
      const value = notes.value ? `(${renderExpression(notes.value.value, resolve)})` : "0";
      steps.push({
        kind: "do",
        code: `${spell(assignable(valueType), lookup, variable)} = ${value};`,
        quoted: quote(notes.value, notes.value?.value),
      });
      return;
    }
    const size = valueType.kind === "void" ? "1" : `sizeof(${spell(valueType, lookup)})`;
    const memory = `frl_scratch(${names.worker}, ${scratch.indexOf(argument)}, ${size}, ${shape.length}, ${extentList(shape.map((extent) => renderExtent(extent, resolve)))})`;
    steps.push({
      kind: "do",
      code: `${spell(assignable(type), lookup, variable)} = (${spell(assignable(type), lookup)})${memory};`,
      quoted: quote(notes.shape, ...shape),
    });
    steps.push({ kind: "check", failed: `!${variable}`, raise: "-1" });
  };
  for (const { index } of derived) derive(index);
  return steps;
}

function planCall(frame: Frame, resolve: Resolver): Step[] {
  const { signature, notes, callee } = frame.target;
  const { names, lookup } = frame.scope;
  const call = `${callee}(${frame.args.map((each) => `${isPassedByAddress(each) ? "&" : ""}${each.variable}`).join(", ")});`;
  const hasResult = signature.result.kind !== "void";
  const steps: Step[] = [
    {
      kind: "do",
      code: hasResult ? `${spell(assignable(signature.result), lookup, names.result)} FRL_UNUSED = ${call}` : call,
    },
  ];
  if (!notes.error) return steps;
  const rule = notes.error.value;
  // A plain call starts with errno clear, and so must each of these if the rule looks at it.
  if (/\berrno\b/.test(rule.when.text)) steps.unshift({ kind: "do", code: "errno = 0;" });
  steps.unshift(...clearingSteps(rule));
  const status = errorCodeOf(rule, frame);
  const code = status ? `${frame.scope.typeRef(status.type)}, &${status.variable}` : "NULL, NULL";
  const message = rule.message ? `FRL_MESSAGE(${renderExpression(rule.message, resolve)})` : "NULL";
  const raise = rule.osError
    ? `frl_kernel_${rule.osError}(${names.worker})`
    : `frl_kernel_error(${names.worker}, ${code}, ${message})`;
  return [...steps, failureStep(notes.error, renderExpression(rule.when, resolve), raise, "-1")];
}

function planKernel(
  frame: Frame,
  operands: readonly Argument[],
  uniforms: readonly Argument[],
  results: readonly Result[],
): KernelPlan {
  const { names, lookup } = frame.scope;
  const resolve: Resolver = (reference) => {
    if (reference.kind !== "parameter") return frame.resolve(reference);
    const { variable, valueType, role } = frame.argument(reference.index);
    return { code: variable, isInteger: valueType.kind === "integer" && role.kind !== "allocated" };
  };
  const streams = [...operands.map(({ variable, valueType }) => ({ variable, type: valueType })), ...results].map(
    ({ variable, type }) => ({
      variable,
      type: assignable(type),
      cursor: frame.local(`${variable}_at`),
      step: frame.local(`${variable}_step`),
    }),
  );
  const setUp = [
    ...streams.flatMap(({ type, cursor, step }, index) => [
      `${spell(pointerTo(type), lookup, cursor)} = (${spell(pointerTo(type), lookup)})${names.data}[${index}];`,
      `frl_ptrdiff ${step} = ${names.steps}[${index}];`,
    ]),
    ...uniforms.map(
      ({ valueType, variable }, index) =>
        `${spell(assignable(valueType), lookup, variable)} = *(${spell(pointerTo(assignable(valueType)), lookup)})${names.uniforms}[${index}];`,
    ),
  ];
  const statement = (code: string): Step => ({ kind: "do", code });
  const derived = frame.args.filter((each) => !operands.includes(each) && !uniforms.includes(each));
  return {
    inputTypes: operands.map(({ valueType }) => frame.scope.typeRef(valueType)),
    outputTypes: results.map(({ type }) => frame.scope.typeRef(type)),
    setUp: setUp.map(statement),
    steps: [
      ...streams
        .slice(0, operands.length)
        .map(({ type, variable, cursor }) => statement(`${spell(type, lookup, variable)} = *${cursor};`)),
      ...planDerived(frame, derived, resolve),
      ...planCall(frame, resolve),
      ...streams.slice(operands.length).map(({ variable, cursor }) => statement(`*${cursor} = ${variable};`)),
      ...streams.map(({ cursor, step }) => statement(`${cursor} += ${step};`)),
    ],
  };
}

function planOperand(frame: Frame, operand: Argument): void {
  const { variable, valueType, notes } = operand;
  const type = frame.scope.typeRef(valueType);
  const convert: Step = {
    kind: "check",
    failed: `frl_get_operand(${frame.sourceOf(operand)}, &${variable}, ${type}) < 0`,
    raise: frame.blame(operand),
  };
  frame.spans.push(variable);
  if (!notes.default) {
    frame.steps.push(convert);
    return;
  }
  const value = `FRL_LIST(${spell(assignable(valueType), frame.scope.lookup)}, ${renderExpression(notes.default.value, frame.resolve)})`;
  const supply: Step = {
    kind: "do",
    code: `frl_lend_operand(&${variable}, ${value}, ${type});`,
    quoted: quote(notes.default, notes.default.value),
  };
  frame.steps.push({ kind: "if", condition: frame.sourceOf(operand), steps: [convert], otherwise: [supply] });
}

function refuseWhatCannotLoop(
  frame: Frame,
  operands: readonly Argument[],
  uniforms: readonly Argument[],
  resultCount: number,
): void {
  const shared = new Set(uniforms.map(({ index }) => index));
  const needed = [...operands, ...uniforms].flatMap(({ notes }) =>
    parametersIn(notes.default?.value, ...(notes.shape?.value ?? [])),
  );
  const why = needed.some((index) => !shared.has(index))
    ? "a default, or the shape of an array, depends on a value that differs from call to call"
    : operands.length + resultCount > limits.operands ||
        frame.args.filter(({ role }) => role.kind === "allocated").length > limits.scratch
      ? `it has more than ${limits.operands} numbers or ${limits.scratch} scratch arrays`
      : undefined;
  if (why) throw new FerruleError(cannotVectorize(frame.target.cName, why, frame.target.notes.vectorize?.place));
}

export function planVectorized(frame: Frame): { kernel: KernelPlan; returns: string; hint: Hint } {
  const operands = operandsOf(frame.args);
  const uniforms = frame.args.filter((each) => isVisible(each) && !operands.includes(each));
  const results = resultsOf(frame);
  refuseWhatCannotLoop(frame, operands, uniforms, results.length);
  planInputs(frame, uniforms);
  for (const operand of operands) planOperand(frame, operand);

  const array = (element: string, items: readonly string[]): string =>
    items.length > 0 ? `FRL_LIST(${element} *, ${items.join(", ")})` : "NULL";
  const shared = uniforms.map(
    (each) =>
      `(void *)FRL_LIST(FRL_TYPEOF(${spell(assignable(each.valueType), frame.scope.lookup)}), ${frame.resolve({ kind: "parameter", index: each.index }).code})`,
  );
  const extras = vectorParameters.map((_, index) =>
    frame.source(frame.exposed.length - vectorParameters.length + index),
  );
  const inputs = array(
    "frl_span",
    operands.map(({ variable }) => `&${variable}`),
  );
  return {
    kernel: planKernel(frame, operands, uniforms, results),
    returns: `frl_vectorize(&ferrule_loop_${frame.target.id}, ${inputs}, ${array("void", shared)}, ${extras.join(", ")})`,
    hint: bundle(results.map(({ type }) => support("NDArray", numpyHint(type, frame.scope)))),
  };
}

/** What a call with plain numbers gives. */
export function scalarResultHint(frame: Frame): Hint {
  return bundle(resultsOf(frame).map(({ type }) => scalarHint(type, frame.scope)));
}
