/** Plans the wrapper of one function, from its arguments to its result. */

import { cString } from "../../mappings/c-text.js";
import { support } from "../../mappings/hint.js";
import { assignable, spell } from "../../model/spelling.js";
import type { FixedName, FunctionPlan, PythonSignature } from "../plan.js";
import type { Scope } from "../scope.js";
import { clearingSteps } from "./failure.js";
import { Frame, type Target } from "./frame.js";
import { lightenConversions, planInputs } from "./inputs.js";
import { planAfterCall, planBeforeCall } from "./lifetimes.js";
import { type ExposedParameter, orderParameters } from "./parameters.js";
import { planResults } from "./results.js";
import { type Argument, assignRoles, inputOf } from "./roles.js";
import { operandsOf, planVectorized, scalarResultHint, vectorParameters } from "./vectorized.js";

export const wrapperNames: readonly FixedName[] = [
  "self",
  "function",
  "args",
  "count",
  "keywords",
  "call",
  "result",
  "results",
  "returned",
  "size",
];
const kernelNames: readonly FixedName[] = ["worker", "data", "steps", "uniforms"];

export interface WrapperOptions {
  readonly deprecation?: string | undefined;
  /** The callee is the Pointer that was called, which arrives as `self`. */
  readonly isIndirect?: boolean;
}

export interface Wrapper
  extends Pick<
    FunctionPlan,
    "signature" | "scalarSignature" | "isMethod" | "countHint" | "body" | "returns" | "kernel"
  > {
  /** The id of the record whose method it is. */
  readonly receiver: string | undefined;
  readonly args: readonly Argument[];
  /** Parameters that C could reach past, each with the reason. */
  readonly unchecked: readonly { readonly argument: Argument; readonly reason: string }[];
}

export function receiverOf([first]: readonly ExposedParameter[]): string | undefined {
  const argument = first?.argument;
  if (argument?.index !== 0 || first?.parameter.default !== undefined || argument.role.kind !== "input")
    return undefined;
  const { type, notes } = argument;
  const isObject =
    type.kind === "pointer" &&
    inputOf(argument)?.storage === "span" &&
    !notes.shape &&
    !notes.terminated &&
    notes.as?.value !== "int";
  return isObject && type.target.kind === "record" ? type.target.id : undefined;
}

/** The last steps before C runs. */
export function planEntering(frame: Frame): void {
  const { notes } = frame.target;
  const call = `&${frame.scope.names.call}`;
  frame.steps.push(...clearingSteps(notes.error?.value));
  frame.do(notes.nogil?.value ? `frl_enter_nogil(${call});` : `frl_enter(${call}, ${frame.functionRef});`);
}

function planCall(frame: Frame, callee: string): void {
  const { signature, notes } = frame.target;
  const { names, lookup } = frame.scope;
  const suffix = notes.nogil?.value ? "_nogil" : "";
  const call = `${callee}(${frame.args.map((argument) => frame.passed(argument)).join(", ")});`;
  frame.locals.push(`frl_call ${names.call}`);
  planEntering(frame);
  const code =
    signature.result.kind === "void" ? call : `${spell(assignable(signature.result), lookup, names.result)} = ${call}`;
  frame.do(code);
  frame.do(`frl_leave${suffix}(&${names.call});`);
}

/** The Pointer's own code, cast to the type that `target.callee` spells. */
function planIndirectCallee(frame: Frame): string {
  const span = frame.local("callee");
  frame.spans.push(span);
  frame.steps.push({ kind: "check", failed: `frl_get_callee(${frame.scope.names.self}, &${span}) < 0` });
  return `((${frame.target.callee})frl_code_of(&${span}))`;
}

function planPlain(
  frame: Frame,
  options: WrapperOptions,
): Pick<Wrapper, "signature" | "returns"> & { objectCount: number } {
  planInputs(frame, frame.args);
  const callee = options.isIndirect ? planIndirectCallee(frame) : frame.target.callee;
  planBeforeCall(frame);
  planCall(frame, callee);
  planAfterCall(frame);
  const { objectCount, returns, hint } = planResults(frame);
  lightenConversions(frame);
  return {
    signature: { parameters: frame.exposed.map(({ parameter }) => parameter), returns: hint },
    returns,
    objectCount,
  };
}

function planLooping(
  frame: Frame,
): Pick<Wrapper, "signature" | "scalarSignature" | "returns" | "kernel"> & { objectCount: number } {
  const { kernel, returns, hint } = planVectorized(frame);
  const operands = operandsOf(frame.args);
  const parameters = frame.exposed.map(({ parameter, argument }) =>
    argument && operands.includes(argument) ? { ...parameter, hint: support("ArrayLike") } : parameter,
  );
  const scalarSignature: PythonSignature = {
    parameters: frame.exposed.map(({ parameter }) =>
      parameter.name === "out" ? { ...parameter, hint: { kind: "none" } } : parameter,
    ),
    returns: scalarResultHint(frame),
  };
  return { signature: { parameters, returns: hint }, scalarSignature, returns, kernel, objectCount: 0 };
}

export function uncheckedAmong(args: readonly Argument[]): Wrapper["unchecked"] {
  return args.flatMap((argument) => {
    if (argument.notes.mayOverflow) return [{ argument, reason: "nothing says how much of it C writes" }];
    const reason = argument.notes.value ? undefined : inputOf(argument)?.unchecked;
    return reason === undefined ? [] : [{ argument, reason }];
  });
}

export function planWrapper(target: Target, options: WrapperOptions, scope: Scope): Wrapper {
  const isVectorized = target.notes.vectorize?.value === true;
  const extras = isVectorized ? vectorParameters : [];
  const local = scope.localNames(isVectorized ? [...wrapperNames, ...kernelNames] : wrapperNames);
  const args = assignRoles(
    target.cName,
    target.signature,
    target.notes,
    extras.map(({ name }) => name),
    local,
    scope,
  );
  const exposed = orderParameters(args, extras);
  const receiver = options.isIndirect ? undefined : receiverOf(exposed);
  const frame = new Frame(target, args, exposed, receiver !== undefined, local, scope);
  if (options.deprecation !== undefined)
    frame.steps.push({
      kind: "check",
      failed: `frl_warn_deprecated(${frame.functionRef}, ${cString(options.deprecation)}) < 0`,
    });

  const { objectCount, ...planned } = isVectorized ? planLooping(frame) : planPlain(frame, options);
  const unchecked = uncheckedAmong(args);
  const { locals, spans, steps, isMethod } = frame;
  return {
    ...planned,
    isMethod,
    countHint: frame.countHint(),
    body: { locals, spans, objectCount, steps, hasCall: !isVectorized },
    receiver,
    args,
    unchecked,
  };
}
