/** Class objects: by value, by reference, and from `new`. */

import type { ValueNotes } from "../../infer/annotations.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, type PointerType, pointerTo, type RecordType } from "../../model/types.js";
import { cFlags } from "../c-text.js";
import { classHint, pointerHint } from "../elements.js";
import { anything, type Hint, none, union } from "../hint.js";
import { fallibleCall, type Input, type Origin, type Output, spanInput, statement } from "../mapping.js";
import type { CppMappingContext } from "./context.js";

export function typedData(target: CType, span: string, context: CppMappingContext): string {
  return `static_cast<${spell(pointerTo(target), context.lookup)}>(frl_data(&${span}))`;
}

export function isCopyable(type: CType, context: CppMappingContext): boolean {
  if (type.kind === "record") return context.traits(type.id).isCopyable;
  if (type.kind !== "standard" || ["shared_ptr", "function", "span"].includes(type.family)) return true;
  return (
    !["unique_ptr", "istream", "ostream"].includes(type.family) && type.args.every((each) => isCopyable(each, context))
  );
}

export function mayBorrow(type: CType, context: CppMappingContext): boolean {
  if (type.kind === "record") return context.traits(type.id).mayBorrow;
  if (type.kind !== "standard") return type.kind === "pointer";
  if (["string_view", "span", "initializer_list"].includes(type.family)) return true;
  return (
    !["shared_ptr", "unique_ptr", "function"].includes(type.family) &&
    type.args.some((each) => mayBorrow(each, context))
  );
}

/** How a reference parameter gets its object: C++ only looks at it, works on it, copies it, or moves from it. */
export function accessOf({ target, reference }: PointerType, context: CppMappingContext): "read" | "write" | "move" {
  if (reference === "rvalue") return isCopyable(target, context) ? "read" : "move";
  return target.isConst ? "read" : "write";
}

/** Whether the argument may be anything that one of the class's constructors takes. */
function takesConversions(type: PointerType, context: CppMappingContext): boolean {
  const { target } = type;
  return accessOf(type, context) === "read" && target.kind === "record" && context.isConvertible(target.id);
}

export function referenceFlags(type: PointerType, context: CppMappingContext): string {
  return cFlags({
    FRL_REFERENCE: true,
    FRL_WRITABLE: accessOf(type, context) !== "read",
    FRL_CONVERTIBLE: takesConversions(type, context),
  });
}

/** Gives a pointer, which the call dereferences. With `isCopied`, C++ cannot keep the object itself. */
export function referenceInput(type: PointerType, isCopied: boolean, context: CppMappingContext): Input {
  const { target } = type;
  const flags = referenceFlags(type, context);
  const own: Hint =
    target.kind === "record" ? classHint(target.id, context) : union(pointerHint(target, context), anything);
  const spelled = spell(assignable(target), context.lookup);
  const isMoved = accessOf(type, context) === "move";
  const isConstRef = target.isConst && target.kind === "record";
  return spanInput(
    (source, span) => `frl_get_reference(${source}, &${span}, ${context.typeRef(target)}, ${flags})`,
    takesConversions(type, context) ? union(own, anything) : own,
    {
      ...(target.kind === "record" && {
        convertDataOnly: (source: string, span: string) =>
          `frl_get_reference_data(${source}, &${span}, ${context.typeRef(target)}, ${flags})`,
      }),
      value: (span) => typedData(target, span, context),
      supply: (span, expression) =>
        isConstRef || type.reference === "rvalue"
          ? fallibleCall(`frl::lend_default<${spelled}>(&${span}, ${expression})`)
          : statement(`frl_lend_raw(&${span}, frl::address(${expression}));`),
      lendsMemory: !isCopied || mayBorrow(target, context),
      handover: isMoved
        ? { check: (span) => `frl_check_movable(&${span})`, after: (span) => `frl_close_moved(&${span});` }
        : undefined,
    },
  );
}

/** An object inside another value. One that can only be moved is left empty, and closed. */
export function classInput(type: RecordType, context: CppMappingContext): Input {
  const reference = isCopyable(type, context) ? "lvalue" : "rvalue";
  const target = { ...assignable(type), isConst: reference === "lvalue" };
  const input = referenceInput({ ...pointerTo(target), reference }, true, context);
  return {
    ...input,
    value: (span) => (reference === "lvalue" ? `*${input.value(span)}` : `std::move(*${input.value(span)})`),
  };
}

function borrowing(object: string, origin: Origin, type: RecordType, context: CppMappingContext): string {
  const owner = mayBorrow(type, context) ? origin.owner() : "NULL";
  if (owner === "NULL") return object;
  const isView = context.traits(type.id).isTriviallyDestructible;
  return `${isView ? "frl_borrowing_from" : "frl_depending_on"}(${object}, ${owner})`;
}

/** The variable is moved from, unless it is const. A const one that cannot be copied is borrowed. */
export function classOutput(type: RecordType, context: CppMappingContext): Output {
  const name = spell(assignable(type), context.lookup);
  const ref = context.typeRef(type);
  const hint = classHint(type.id, context);
  const { isCopyable: copies, isMovable, isDestructible } = context.traits(type.id);
  if (!isDestructible || !(type.isConst ? copies : isMovable))
    return {
      wrap: (value, { owner }) =>
        `frl_from_pointer(frl::address(${value}), ${ref}, ${type.isConst ? "FRL_CONST" : 0}, NULL, ${owner()})`,
      hint,
    };
  const make = (value: string): string =>
    context.classKind(type.id) === "object"
      ? `frl_from_new(new ${name}(${type.isConst ? value : `std::move(${value})`}), ${ref}, 0, frl::destroy<${name}>)`
      : `frl_from_record(${ref}, frl::address(${value}))`;
  return {
    wrap: (value, origin) => borrowing(make(value), origin, type, context),
    hint,
    isReference: mayBorrow(type, context),
  };
}

/** A pointer that `delete` frees. It may stand for a result by value, which can refer to its call's arguments. */
export function newOutput(
  type: PointerType,
  target: RecordType,
  notes: ValueNotes,
  context: CppMappingContext,
): Output {
  const name = spell(assignable(target), context.lookup);
  const isByValue = notes.free?.isImplied === true;
  const isShared = isByValue && context.traits(target.id).sharesFromThis;
  if (isShared) context.include("ferrule_memory.hpp");
  const wrap: Output["wrap"] = (value, origin) => {
    const owner = origin.owner();
    const flags = target.isConst ? "FRL_CONST" : 0;
    const owned = `frl_from_new(${value}, ${context.typeRef(target)}, ${flags}, frl::destroy<${name}>)`;
    const object = isShared ? `frl::shared_from_birth(${owned}, ${value})` : owned;
    return owner === "NULL" ? object : `frl_borrowing_from(${object}, ${owner})`;
  };
  const hint = union(classHint(target.id, context), type.nullability !== "nonnull" && none);
  return { wrap, hint, takesOwnership: true, isReference: !isByValue || mayBorrow(target, context) };
}
