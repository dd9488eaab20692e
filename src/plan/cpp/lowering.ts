/** Restates a C++ signature in the terms that the planning of a C call already has. */

import { type FunctionNotes, implied, type ValueNotes } from "../../infer/annotations.js";
import { isCopyable } from "../../mappings/cpp/classes.js";
import { asConst } from "../../mappings/cpp/context.js";
import type { PassedParameter } from "../../mappings/mapping.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, type Parameter, pointerTo, type Signature } from "../../model/types.js";
import { soleParameter } from "../expressions.js";
import type { CppScope } from "./scope.js";

/** A class by value is copied, or moved, from a reference. A const standard type is one that C++ only looks at. */
export function loweredParameter(parameter: Parameter, isLasting: boolean, scope: CppScope): PassedParameter {
  const { type, binding } = parameter;
  if (type.kind === "standard")
    return { ...parameter, type: binding === "const" ? asConst(type) : assignable(type), isLasting };
  if (type.kind !== "record") return { ...parameter, isLasting };
  const copies = isCopyable(type, scope);
  const target = copies ? asConst(assignable(type)) : assignable(type);
  return { ...parameter, type: { ...pointerTo(target), reference: copies ? "lvalue" : "rvalue" }, isCopied: true };
}

/** A standard type that C++ gives by reference stays C++'s, so it is copied and not moved from. */
export function loweredResult({ result, resultBinding }: Pick<Signature, "result" | "resultBinding">): CType {
  return result.kind === "standard" && (resultBinding === "const" || resultBinding === "lvalue")
    ? asConst(result)
    : result;
}

export interface Lowered {
  readonly signature: Signature;
  readonly notes: FunctionNotes;
  /** The statement that makes the call and names its result. */
  capture(name: string, call: string): string;
}

/** A length that an array gives is always passed, so its C++ default is never needed. */
function withDefaults({ params }: Signature, notes: readonly ValueNotes[]): ValueNotes[] {
  const lengths = notes.flatMap(({ shape }) => shape?.value ?? []).map(soleParameter);
  return params.map((parameter, index) => {
    const own = notes[index] ?? {};
    const isOptional =
      parameter.default && !own.default && !own.value && own.dir?.value !== "out" && !lengths.includes(index);
    const isNull = parameter.default?.isNull === true;
    const text = isNull ? "NULL" : (parameter.default?.text ?? "");
    return {
      ...own,
      ...(isOptional && { default: implied({ text, parts: [] }) }),
      ...(isNull && !own.nullable && { nullable: implied(true) }),
    };
  });
}

export function lower(signature: Signature, notes: FunctionNotes, keepsArguments: boolean, scope: CppScope): Lowered {
  const isKept = ({ lifetime }: ValueNotes = {}): boolean => lifetime?.keep?.value.pins === true;
  const params = signature.params.map((parameter, index) =>
    loweredParameter(parameter, keepsArguments || isKept(notes.params[index]), scope),
  );
  const result = loweredResult(signature);
  const hasSelf = signature.params[0]?.name === "self";
  const isView = result.kind === "standard" && result.isConst && hasSelf;
  const lowered = (type: CType, returns: ValueNotes, capture: Lowered["capture"]): Lowered => ({
    signature: { ...signature, params, result: type },
    notes: { ...notes, params: withDefaults(signature, notes.params), returns },
    capture,
  });
  const declare = (type: CType, name: string): string => spell(assignable(type), scope.lookup, name);

  if (result.kind === "void") return lowered(result, notes.returns, (_, call) => `${call};`);
  if (result.kind === "standard")
    return lowered(
      result,
      { ...(isView && { owner: implied(0) }), ...notes.returns },
      (name, call) => `auto &&${name} = ${call};`,
    );
  if (result.kind === "pointer" && result.reference)
    return lowered(
      result,
      notes.returns,
      (name, call) =>
        `${declare(result, name)} = frl::${result.reference === "rvalue" ? "address_of_moved" : "address"}(${call});`,
    );
  if (result.kind !== "record" || scope.classKind(result.id) !== "object")
    return lowered(assignable(result), notes.returns, (name, call) => `${declare(result, name)} = ${call};`);
  // Constructed in place, it needs neither a copy nor a move.
  const pointer = { ...pointerTo(assignable(result)), nullability: "nonnull" as const };
  return lowered(
    pointer,
    { ...notes.returns, free: implied({ kind: "delete" }) },
    (name, call) => `${declare(pointer, name)} = new ${declare(result, "")}(${call});`,
  );
}
