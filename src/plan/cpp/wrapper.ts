/** Plans the wrapper of one C++ call, with C's steps for all that the two languages share. */

import type { FunctionNotes, Resizing } from "../../infer/annotations.js";
import { cString } from "../../mappings/c-text.js";
import { isCopyable } from "../../mappings/cpp/classes.js";
import { type Hint, none } from "../../mappings/hint.js";
import { assignable, spell } from "../../model/spelling.js";
import { isScalar, pointerTo, type Signature } from "../../model/types.js";
import { Frame } from "../call/frame.js";
import { adoptedBy, isAdopted, lendingFlag } from "../call/handover.js";
import { lightenConversions, planInputs } from "../call/inputs.js";
import { planAfterCall, planBeforeCall } from "../call/lifetimes.js";
import { orderParameters } from "../call/parameters.js";
import { planFailures, planResults, type Results } from "../call/results.js";
import { type Argument, assignRoles, inputOf, isVisible } from "../call/roles.js";
import { planEntering, uncheckedAmong, type Wrapper, wrapperNames } from "../call/wrapper.js";
import type { Step } from "../plan.js";
import { callWithDefaults, deriveDefault } from "./defaults.js";
import { watchElements } from "./elements.js";
import { watchHoldings } from "./holdings.js";
import { lower } from "./lowering.js";
import type { OverloadPlan } from "./plan.js";
import type { CppScope } from "./scope.js";

export interface Construction {
  /** Why only a Python subclass can be constructed this way, if that is so. */
  readonly needsSubclass: string | undefined;
  /** Given the new object's pointer, an expression that hands it to the Python object. */
  adopt(pointer: string): string;
  /** The arguments that stay alive with the new object. */
  keeps(argument: Argument): boolean;
  /** The new object may also keep a reference to a converted argument, such as a `std::string`. */
  readonly keepsTemporaries: boolean;
  /** The new object is a copy, and so refers to whatever stays alive with its original. */
  readonly sharesKept: boolean;
}

export interface CppCall {
  readonly id: string;
  /** The function's name in the configuration. */
  readonly name: string;
  readonly signature: Signature;
  readonly notes: FunctionNotes;
  /** Its first parameter arrives as `self`. */
  readonly isMethod: boolean;
  /** C++ text for the call. References are objects here, not pointers. */
  invoke(args: readonly string[], frame: Frame): string;
  /** Steps for just before the call. */
  readonly prepare?: (frame: Frame) => void;
  readonly deprecation?: string | undefined;
  readonly construction?: Construction | undefined;
  /** The class of `self`, if the call returns `self` as `+=` does. */
  readonly returnsSelf?: Hint | undefined;
  /** The Python name of a virtual function. `super().f()` has to reach C++'s version, and not the override again. */
  readonly virtualName?: string | undefined;
  /** What the call probably does to the vectors in its first argument. */
  readonly resizing?: Resizing | undefined;
  /** The call may destroy objects that its first argument owns. */
  readonly removes?: boolean | undefined;
}

export interface CppWrapper extends Wrapper {
  readonly patterns: OverloadPlan["patterns"];
}

function passed(frame: Frame, argument: Argument, scope: CppScope): string {
  const { type, index } = argument;
  const value = frame.passed(argument, true);
  if (type.kind !== "pointer" || !type.reference) {
    const isRvalue = frame.target.signature.params[index]?.binding === "rvalue" && type.kind !== "standard";
    return isRvalue ? `static_cast<${spell(assignable(type), scope.lookup)}>(${value})` : value;
  }
  const object = frame.addressed(argument) ?? `*${value}`;
  if (type.reference === "lvalue") return object;
  // The Python object stays whole if a copy can stand in for it.
  return isCopyable(type.target, scope)
    ? `${spell(assignable(type.target), scope.lookup)}(std::as_const(${object}))`
    : `std::move(${object})`;
}

/** A number that the new object may keep a reference to cannot stay on the stack. Gives what the call is to pass. */
function lastingNumber(frame: Frame, argument: Argument, value: string, kept: string[]): string {
  const { type, index, name } = argument;
  const isConstReference = frame.target.signature.params[index]?.binding === "const";
  const referred = type.kind === "pointer" && type.reference === "lvalue" ? type.target : isConstReference && type;
  if (!referred || !isScalar(referred)) return value;
  const [span, pointer] = [frame.local(`${name}_kept`), frame.local(`${name}_lasting`)];
  kept.push(span);
  frame.spans.push(span);
  frame.locals.push(spell(pointerTo(assignable(referred)), frame.scope.lookup, pointer));
  frame.steps.push({ kind: "check", failed: `frl::lend_room(&${span}, ${pointer}) < 0` });
  return isConstReference ? `std::as_const(*${pointer} = ${value})` : `(*${pointer} = ${value})`;
}

function planHandovers(frame: Frame, call: CppCall): { before: Step[]; after: Step[] } {
  const heir = (): string => (call.isMethod ? frame.span(frame.argument(0)) : "NULL");
  const handovers = frame.args.flatMap((argument) => {
    const handover = isVisible(argument) ? inputOf(argument)?.handover : undefined;
    return handover ? [{ ...handover, argument, variable: frame.inspect(argument) }] : [];
  });
  for (const { check, variable, argument } of handovers)
    frame.steps.push({ kind: "check", failed: `${check(variable)} < 0`, raise: frame.blame(argument) });
  return {
    before: handovers.flatMap(({ commit, variable }) => (commit ? [{ kind: "do", code: commit(variable) }] : [])),
    after: handovers.map(({ after, variable }) => ({ kind: "do", code: after(variable, heir) })),
  };
}

function planWriteBacks(frame: Frame, moment: "before" | "after"): void {
  for (const argument of frame.args.filter(isVisible)) {
    const step = inputOf(argument)?.writeBack?.[moment];
    const source = frame.sourceOf(argument);
    if (step)
      frame.steps.push({ kind: "check", failed: step(source, frame.inspect(argument)), raise: frame.blame(argument) });
  }
}

function planConstructed(frame: Frame, construction: Construction, temporaries: readonly string[]): Results {
  const { results, result } = frame.scope.names;
  const kept = frame.args.filter(
    (argument) => inputOf(argument)?.lendsMemory && construction.keeps(argument) && !isAdopted(argument),
  );
  const spans = [...kept.map((argument) => frame.inspect(argument)), ...temporaries];
  let object = spans.reduce((inner, span) => `frl_keeping_for_new(${inner}, &${span})`, construction.adopt(result));
  for (const adopted of adoptedBy(frame, undefined))
    object = `frl_adopting(${object}, ${frame.span(adopted)}, ${lendingFlag(adopted)})`;
  if (construction.sharesKept) object = `frl_keeping_alike(${object}, ${frame.span(frame.argument(0))})`;
  frame.do(`${results}[0] = ${object};`);

  planFailures(frame);
  return { objectCount: 1, returns: `${results}.release()`, hint: none };
}

function planOutcome(frame: Frame, { construction, returnsSelf }: CppCall, temporaries: readonly string[]): Results {
  if (construction) return planConstructed(frame, construction, temporaries);
  if (!returnsSelf) return planResults(frame);
  planFailures(frame);
  return { objectCount: 0, returns: `frl_from_allocated(${frame.span(frame.argument(0))})`, hint: returnsSelf };
}

function planPreliminaries(frame: Frame, { deprecation, construction }: CppCall): void {
  if (construction?.needsSubclass !== undefined)
    frame.steps.push({
      kind: "check",
      failed: `frl_require_subclass(${frame.scope.names.self}, ${cString(construction.needsSubclass)}) < 0`,
    });
  if (deprecation !== undefined)
    frame.steps.push({
      kind: "check",
      failed: `frl_warn_deprecated(${frame.functionRef}, ${cString(deprecation)}) < 0`,
    });
}

export function planCppWrapper(call: CppCall, scope: CppScope): CppWrapper {
  const { names } = scope;
  const { signature, notes, capture } = lower(
    call.signature,
    call.notes,
    call.construction?.keepsTemporaries ?? false,
    scope,
  );
  const local = scope.localNames(wrapperNames);
  const args = assignRoles(call.name, signature, notes, [], local, scope);
  const exposed = orderParameters(args, []);
  const target = {
    id: call.id,
    cName: call.name,
    signature,
    notes,
    callee: "",
    needsTypedArguments: true,
    isConstructor: call.construction !== undefined,
  };
  const frame = new Frame(target, args, exposed, call.isMethod, local, scope);

  planPreliminaries(frame, call);
  planInputs(frame, args, (argument) => deriveDefault(frame, argument, scope));
  call.prepare?.(frame);
  planWriteBacks(frame, "before");
  const handovers = planHandovers(frame, call);
  const numbers: string[] = [];
  const values = args.map((argument) => {
    const value = passed(frame, argument, scope);
    return call.construction?.keepsTemporaries ? lastingNumber(frame, argument, value, numbers) : value;
  });
  const reviews = [...watchElements(frame, call.resizing, scope), ...(call.removes ? watchHoldings(frame, scope) : [])];
  planBeforeCall(frame);
  frame.steps.push(...handovers.before);

  const suffix = notes.nogil?.value ? "_nogil" : "";
  const invocation = callWithDefaults(frame, values, (given) => call.invoke(given, frame));
  if (call.virtualName !== undefined)
    frame.do(`frl::bypass ${local("bypass")}(${names.self}, ${cString(call.virtualName)});`);
  if (call.isMethod && scope.handles.size > 0)
    frame.do(`frl::subject ${local("subject")}(frl_owner_of(${frame.span(frame.argument(0))}));`);
  planEntering(frame);
  frame.do(capture(names.result, invocation));
  frame.do(`frl_leave${suffix}(&${names.call});`);

  const afterCall = frame.steps.length;
  frame.steps.push(...reviews);
  planAfterCall(frame);
  frame.steps.push(...handovers.after);
  const onThrow = frame.steps.slice(afterCall);
  const { objectCount, returns, hint } = planOutcome(frame, call, numbers);
  planWriteBacks(frame, "after");
  lightenConversions(frame);

  return {
    signature: { parameters: exposed.map(({ parameter }) => parameter), returns: hint },
    isMethod: call.isMethod,
    countHint: frame.countHint(),
    body: {
      locals: [...frame.locals, `frl_call ${names.call}`],
      spans: frame.spans,
      objectCount,
      steps: frame.steps,
      onThrow,
      hasCall: true,
    },
    returns,
    receiver: undefined,
    args,
    unchecked: uncheckedAmong(args),
    patterns: exposed.flatMap(({ argument }) =>
      argument ? [scope.patternRef(argument.valueType, argument.notes)] : [],
    ),
  };
}
