/** Trampolines for C++: the same steps as C's, behind the exact signature that C++ declares. */

import { implied, type ValueNotes } from "../../infer/annotations.js";
import { asConst, declarable } from "../../mappings/cpp/context.js";
import { whyFails, whySignatureFails } from "../../mappings/cpp/registry.js";
import { isOutputStream } from "../../mappings/cpp/streams.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, type FunctionType, type Parameter, pointerTo, targetOf, unqualified } from "../../model/types.js";
import { type CallbackDialect, type PlannedCallback, planCallback } from "../callback.js";
import type { Step } from "../plan.js";
import type { CppScope } from "./scope.js";

function isReference(type: CType): boolean {
  return type.kind === "pointer" && type.reference !== undefined;
}

/** C++'s own objects may be moved from only if it passed them by value. */
function lowered(parameter: Parameter): Parameter {
  const { type, binding } = parameter;
  return type.kind === "standard" && binding === "const" ? { ...parameter, type: asConst(type) } : parameter;
}

/** Converts `object`, and assigns it to what `variable` points to. */
function assignBack(target: CType, variable: string, object: string, scope: CppScope): Step[] {
  const input = scope.input(target);
  const name = `${variable}_changed`;
  const locals = [`frl::span ${name}`, ...(input.locals?.(name) ?? [])];
  return [
    { kind: "do", code: locals.map((local) => `${local};`).join("\n") },
    { kind: "check", failed: `${input.convert(object, name)} < 0` },
    { kind: "do", code: `*${variable} = ${input.value(name)};` },
  ];
}

function flushStream(variable: string, file: string): Step[] {
  const text = `${variable}_text`;
  return [
    { kind: "do", code: `frl::span ${text};` },
    { kind: "check", failed: `frl_get_written(${file}, &${text}) < 0` },
    { kind: "do", code: `${variable}->write(static_cast<const char *>(frl_data(&${text})), frl_count_of(&${text}));` },
  ];
}

/** A str cannot be changed, so a callback with no result of its own may return the new value of its one such string. */
function isReturnedString(parameter: CType, { params, result }: FunctionType): boolean {
  const strings = params.filter(({ type }) => {
    const target = targetOf(type);
    return target?.kind === "standard" && target.family === "string" && !target.isConst;
  });
  return result.kind === "void" && strings.length === 1 && strings[0]?.type === parameter;
}

/** What the callable did to the object that stood for a non-const reference goes back to C++. */
function writeBack(type: CType, callee: FunctionType, variable: string, object: string, scope: CppScope): Step[] {
  const target = targetOf(type);
  if (target?.kind !== "standard" || target.isConst) return [];
  if (isOutputStream(type)) return [{ kind: "if", condition: variable, steps: flushStream(variable, object) }];
  if (isReturnedString(type, callee)) {
    const returned = `${scope.names.run}.returned`;
    const steps = assignBack(target, variable, returned, scope);
    return [{ kind: "if", condition: `${variable} && frl_is_string(${returned})`, steps }];
  }
  const isMutable = ["vector", "sequence", "array", "map", "set"].includes(target.family);
  if (!isMutable || whyFails(target, "in", scope)) return [];
  return [{ kind: "if", condition: variable, steps: assignBack(target, variable, object, scope) }];
}

function returnStatement(type: FunctionType, scope: CppScope): string {
  const { result } = scope.names;
  if (type.result.kind === "void") return "return;";
  const value = `frl::result_of(${result})`;
  if (isReference(type.result)) return `return frl::dereference(${value});`;
  if (!type.resultBinding) return `return ${value};`;
  // A reference needs something to refer to once this function has returned.
  const slot = `frl::slot<${spell(assignable(type.result), scope.lookup)}>`;
  return `static thread_local ${slot} lasting;\nreturn lasting.emplace(${value});`;
}

function dialectFor(type: FunctionType, mayThrow: boolean, scope: CppScope): CallbackDialect {
  const { lookup, names } = scope;
  const written = (own: CType, text: string | undefined): string => declarable(text ?? spell(own, lookup));
  return {
    resultType: written(type.result, type.writtenResult),
    declareParameter: ({ type: own, written: text }, variable) =>
      `${written(own, text)} ${variable}${isReference(own) ? "_object" : ""}`,
    prelude: ({ type: own }, variable) =>
      isReference(own) ? [`${spell(assignable(own), lookup, variable)} = frl::address(${variable}_object)`] : [],
    declareResult: `frl::slot<${spell(assignable(type.result), lookup)}> ${names.result};`,
    storeResult: (value) => `${names.result}.emplace(${value});`,
    afterCall: ({ type: own }, variable, object) => writeBack(own, type, variable, object, scope),
    ending: { mayThrow, returns: returnStatement(type, scope) },
  };
}

/** For a function pointer, whose caller may be C, and so gets no exception. */
export function planPointerCallback(
  type: FunctionType,
  notes: ValueNotes,
  scope: CppScope,
): PlannedCallback | undefined {
  if (whySignatureFails(type, "out", scope)) return undefined;
  return planCallback({ ...type, params: type.params.map(lowered) }, notes, scope, dialectFor(type, false, scope));
}

/** For a `std::function` or an override. Its closure follows the declared parameters. */
export function planThrowingCallback(
  type: FunctionType,
  notes: ValueNotes,
  scope: CppScope,
): PlannedCallback | undefined {
  if (whySignatureFails(type, "out", scope)) return undefined;
  const closure: Parameter = { name: "closure", type: pointerTo({ ...unqualified, kind: "void" }), attributes: [] };
  const extended = { ...type, params: [...type.params.map(lowered), closure] };
  const exchanged = ({ type: own }: Parameter): ValueNotes => {
    const isScalarReference =
      own.kind === "pointer" &&
      own.reference &&
      !["record", "standard", "array", "function", "pointer"].includes(own.target.kind);
    return isScalarReference ? { dir: implied("inout") } : {};
  };
  const params = type.params.map((parameter, index) => ({ ...exchanged(parameter), ...notes.callback?.params[index] }));
  const own = {
    ...notes,
    userData: implied({ parameter: 0, received: type.params.length }),
    callback: { params, returns: notes.callback?.returns ?? {} },
  };
  return planCallback(extended, own, scope, dialectFor(type, !type.isNoexcept, scope));
}
