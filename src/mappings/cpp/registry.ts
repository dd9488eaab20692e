/** Chooses the family of a type in a C++ module. A type that C has too is left to C's mappings. */
import type { ValueNotes } from "../../infer/annotations.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, isScalar, type PointerType, type Signature, type StandardType } from "../../model/types.js";
import { none, union } from "../hint.js";
import type { Input, InputSite, Output, Position } from "../mapping.js";
import { mapCInput, mapCOutput, whyUnmappable } from "../registry.js";
import { signatureOf } from "./callables.js";
import { classInput, classOutput, isCopyable, newOutput, referenceInput } from "./classes.js";
import type { CppMappingContext } from "./context.js";
import { uniqueParameter, whyPointerFails } from "./smart-pointers.js";
import { familyOf, indirectInput, indirectOutput, standardInput, standardOutput } from "./standard.js";
import { isOutputStream, isStream, streamInput, streamOutput } from "./streams.js";

export type Direction = "in" | "out";

const opposite = { in: "out", out: "in" } as const;

/** Parameters go in the given direction, and the result in the other. */
export function whySignatureFails(
  { params, result }: Signature,
  direction: Direction,
  context: CppMappingContext,
): string | undefined {
  const reasons = [
    ...params.map(({ type }) => (isOutputStream(type) ? undefined : whyFails(type, direction, context))),
    whyFails(result, opposite[direction], context),
  ];
  return reasons.find((reason) => reason !== undefined);
}

function whyStandardFails(type: StandardType, direction: Direction, context: CppMappingContext): string | undefined {
  const { family, spelling, args } = type;
  const rejection = context.whyRejected(type) ?? familyOf(type).whyFails?.(type);
  if (rejection) return rejection;
  if (!familyOf(type)[direction === "in" ? "get" : "from"])
    return `${spelling} can only be a reference or pointer parameter`;
  if (family === "function") return whySignatureFails(signatureOf(type), opposite[direction], context);
  const [first] = args;
  if (family === "unique_ptr" || family === "shared_ptr") {
    const reason = whyPointerFails(type, direction === "in");
    if (reason !== undefined || first?.kind === "record") return reason;
  }

  if (family === "span" && direction === "in" && first?.kind === "standard")
    return `${spelling} cannot refer to Python's memory`;
  return args.map((each) => whyFails(each, direction, context)).find((reason) => reason !== undefined);
}

/** Why a value of this type cannot cross in that direction, or undefined if it can. */
export function whyFails(type: CType, direction: Direction, context: CppMappingContext): string | undefined {
  if (type.kind === "standard") return whyStandardFails(type, direction, context);
  if (type.kind === "record" && context.lookup.record(type.id).fields) {
    const { isMovable, isDestructible } = context.traits(type.id);
    const canPass = isDestructible && (direction === "out" || isMovable || isCopyable(type, context));
    return canPass ? undefined : `${spell(assignable(type), context.lookup)} cannot be passed by value`;
  }
  if (type.kind !== "pointer") return whyUnmappable(type, context.lookup);
  const { target } = type;
  if (target.kind === "unsupported" && type.reference) return whyUnmappable(target, context.lookup);
  if (target.kind !== "standard" || (direction === "in" && isStream(target))) return undefined;
  const isChanged = direction === "in" && !target.isConst;
  return whyFails(target, direction, context) ?? (isChanged ? whyFails(target, "out", context) : undefined);
}

/** C converts `void *` by itself; C++ has to be told. */
function typed(input: Input, type: CType, context: CppMappingContext): Input {
  if (input.valueForm !== "untyped") return input;
  const value = (variable: string): string => `((${spell(assignable(type), context.lookup)})${input.value(variable)})`;
  return { ...input, value, valueForm: "cast" };
}

function pointerInput(
  type: PointerType,
  notes: ValueNotes,
  site: InputSite,
  context: CppMappingContext,
): Input | undefined {
  const { target, reference } = type;
  const isLasting = site.parameter?.isLasting === true;
  if (target.kind === "standard")
    return isStream(target)
      ? streamInput(type, target, notes.nullable?.value === true, isLasting, context)
      : indirectInput(type, target, notes, isLasting, context);
  return reference && target.kind !== "function"
    ? referenceInput(type, site.parameter?.isCopied === true, context)
    : undefined;
}

export function mapCppInput(type: CType, notes: ValueNotes, site: InputSite, context: CppMappingContext): Input {
  if (type.kind === "record") return classInput(type, context);
  if (type.kind === "standard") {
    const ownsObject = type.family === "unique_ptr" && type.args[0]?.kind === "record";
    if (ownsObject && site.parameter && !notes.dir) return uniqueParameter(type, notes, context);
    return standardInput(type, notes, site.parameter?.isLasting === true, context);
  }
  const special = type.kind === "pointer" ? pointerInput(type, notes, site, context) : undefined;
  return special ?? typed(mapCInput(type, notes, site, context), type, context);
}

export function mapCppOutput(
  type: CType,
  notes: ValueNotes,
  position: Position,
  mayLieInBuffer: boolean,
  context: CppMappingContext,
): Output {
  if (type.kind === "record") return classOutput(type, context);
  if (type.kind === "standard") return standardOutput(type, notes, context);
  if (isScalar(type) || type.kind !== "pointer") return mapCOutput(type, notes, position, context);
  const { target } = type;
  if (isOutputStream(type)) return streamOutput;
  if (target.kind === "standard") return indirectOutput(type, target, notes, context);
  if (target.kind === "record" && notes.free?.value.kind === "delete" && !notes.shape)
    return newOutput(type, target, notes, context);
  const output = mapCOutput(type, notes, position, context, mayLieInBuffer);
  const isNeverNull = type.reference !== undefined && output.hint.kind === "union";
  return isNeverNull ? { ...output, hint: union(...output.hint.options.filter((option) => option !== none)) } : output;
}
