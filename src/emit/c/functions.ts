/** Prints wrappers: declare, convert, call, convert back, and clean up at one exit. */
import { cString } from "../../mappings/c-text.js";
import type { FixedNames, FunctionPlan, KernelPlan, PythonParameter } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { canFail, jumpTo, writeEachSpan, writeLocals, writeSteps } from "./steps.js";
import { comment, docstring, textSignature } from "./text.js";

interface Counts {
  readonly positionalOnly: number;
  readonly required: number;
  readonly positional: number;
  readonly total: number;
}

function countsOf(parameters: readonly PythonParameter[]): Counts {
  const count = (test: (parameter: PythonParameter) => boolean): number => parameters.filter(test).length;
  return {
    positionalOnly: count(({ passing }) => passing === "positional-only"),
    required: count((parameter) => parameter.default === undefined),
    positional: count(({ passing }) => passing !== "keyword-only"),
    total: parameters.length,
  };
}

export function wrapperParameters({ self, args, count, keywords }: FixedNames): string {
  return `PyObject *${self}, PyObject *const *${args}, frl_ptrdiff ${count}, PyObject *${keywords}`;
}

export function opening(symbol: string, names: FixedNames): string {
  return `static PyObject *${symbol}(${wrapperParameters(names)})`;
}

/** The test that sends a call to the slow path. */
function needsBinding({ signature, isMethod }: FunctionPlan, { count, keywords }: FixedNames): string {
  const { required, positional, total } = countsOf(signature.parameters);
  const [least, most] = isMethod ? [required - 1, positional - 1] : [required, positional];
  const range =
    least === most
      ? `${count} != ${least}`
      : least === 0
        ? `${count} > ${most}`
        : `${count} < ${least} || ${count} > ${most}`;
  return `${keywords} || ${total === positional ? range : `((${range}) && ${count} != FRL_ALL_BOUND)`}`;
}

/** Sends a call whose arguments are not simply in order to the slow path. */
export function writeBindingCheck(
  writer: Writer,
  plan: FunctionPlan,
  names: FixedNames,
  entry = `FRL_FUNCTION(${plan.id})`,
): void {
  const { self, args, count, keywords } = names;
  const bind = plan.isMethod ? "frl_bind_method" : "frl_bind";
  writer.line(`if (FRL_UNLIKELY(${needsBinding(plan, names)}))`);
  writer.indented(() => writer.line(`return ${bind}(${entry}, ${self}, ${args}, ${count}, ${keywords});`));
}

/** `entry` is C text for the `frl_function`, if that is not the plan's own. */
export function writeBody(writer: Writer, plan: FunctionPlan, names: FixedNames, entry?: string): void {
  const { body } = plan;
  const { results, returned, done } = names;
  const hasCleanUp = body.spans.length > 0 || body.objectCount > 0;
  writeLocals(writer, body);
  if (body.objectCount > 0) writer.line(`PyObject *${results}[${body.objectCount}] = {NULL};`);
  if (hasCleanUp) writer.line(`PyObject *${returned} = NULL;`);
  writer.gap();
  writeBindingCheck(writer, plan, names, entry);
  if (!hasCleanUp) {
    writeSteps(writer, body.steps, (raise) => [`return ${raise ?? "NULL"};`]);
    writer.line(`return ${plan.returns};`);
    return;
  }
  writeEachSpan(writer, body, "frl_prepare");
  writeSteps(writer, body.steps, jumpTo(done));
  writer.line(`${returned} = ${plan.returns};`);
  if (canFail(body.steps)) writer.outdented(`${done}:`);
  if (body.objectCount > 0) writer.line(`frl_discard(${results}, ${body.objectCount});`);
  writeEachSpan(writer, body, "frl_release");
  writer.line(`return ${returned};`);
}

export function writeKernel(writer: Writer, id: string, kernel: KernelPlan, names: FixedNames): void {
  const { worker, data, steps, count, uniforms } = names;
  const parameters = `frl_worker *${worker} FRL_UNUSED, void *const *${data} FRL_UNUSED,\n    const frl_ptrdiff *${steps} FRL_UNUSED, frl_ptrdiff ${count}, void *const *${uniforms} FRL_UNUSED`;
  const fail = (raise: string | undefined): string[] => [`return ${raise};`];
  const isCpp = writer.language === "c++";
  writer.block(
    `static int ferrule_kernel_${id}(${parameters})${isCpp ? " try" : ""}`,
    () => {
      writeSteps(writer, kernel.setUp, fail);
      writer.block(`for (; ${count} > 0; ${count}--)`, () => writeSteps(writer, kernel.steps, fail));
      writer.line("return 0;");
    },
    isCpp ? `} catch (...) {\n    return frl::fail_kernel(${worker});\n}` : "}",
  );
  const types = [...kernel.inputTypes, ...kernel.outputTypes];
  writer.gap();
  writer.line(`static const frl_type *const ferrule_operands_${id}[] = {${types.join(", ") || "NULL"}};`);
  writer.line(
    `static const frl_loop ferrule_loop_${id} = {FRL_FUNCTION(${id}), ferrule_kernel_${id}, ${kernel.inputTypes.length}, ${kernel.outputTypes.length}, ferrule_operands_${id}};`,
  );
  writer.gap();
}

/** A method holds the body, and the plain function only moves its first argument into place. */
export function writeForwarder(writer: Writer, { id }: FunctionPlan, names: FixedNames): void {
  const { self, args, count, keywords } = names;
  writer.gap();
  writer.block(opening(`ferrule_wrap_${id}`, names), () => {
    writer.line(`return frl_forward(${self}, ${args}, ${count}, ${keywords}, FRL_FUNCTION(${id}));`);
  });
}

/** The function that holds the body. */
export function symbolOf({ id, isMethod }: FunctionPlan): string {
  return `ferrule_${isMethod ? "method" : "wrap"}_${id}`;
}

export function writeFunction(writer: Writer, plan: FunctionPlan, names: FixedNames): void {
  writer.gap();
  writer.owned(plan.key, () => {
    writer.line(comment(plan.prototype));
    if (plan.kernel) writeKernel(writer, plan.id, plan.kernel, names);
    writer.block(opening(symbolOf(plan), names), () => writeBody(writer, plan, names));
    if (plan.isMethod) writeForwarder(writer, plan, names);
  });
}

/** A C++ member is reached only as a method, and its docstring is that of all its overloads. */
export function writeFunctionEntry(writer: Writer, plan: FunctionPlan, isMember = false): void {
  const { parameters } = plan.signature;
  const { positionalOnly, required, positional, total } = countsOf(parameters);
  const doc = isMember
    ? "NULL"
    : docstring(textSignature(plan.name, parameters, "module"), plan.doc + (plan.caution ?? ""));
  const code = `${isMember && plan.isMethod ? "NULL" : `ferrule_wrap_${plan.id}`}, ${plan.isMethod ? `ferrule_method_${plan.id}` : "NULL"}`;
  const native = plan.native ? `${plan.native.address}, ${cString(plan.native.signature)}` : "NULL, NULL";
  const countHint = plan.countHint === undefined ? "NULL" : cString(plan.countHint);
  writer.owned(plan.key, () => {
    writer.line(`{${cString(plan.name)},\n ${doc},`);
    writer.line(
      ` ${code}, ${cString(parameters.map(({ name }) => name).join(" "))}, ${positionalOnly}, ${required}, ${positional}, ${total}, ${native}, ${countHint}, NULL},`,
    );
  });
}
