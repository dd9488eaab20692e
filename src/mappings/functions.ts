/** Function pointers. */

import type { ValueNotes } from "../infer/annotations.js";
import type { Lookup } from "../model/lookup.js";
import { assignable, spell } from "../model/spelling.js";
import type { CType, FunctionType, PointerType, Signature } from "../model/types.js";
import { cFlags } from "./c-text.js";
import { anything, none, support, union } from "./hint.js";
import { type Input, type MappingContext, type Output, spanInput, statement } from "./mapping.js";

const functionPointer = support("Pointer", anything);

/** A callback that C may hold for good can be shared between calls, so that registering it again costs nothing. */
export function isKeptCallback(notes: ValueNotes): boolean {
  return (notes.scope?.value ?? "kept") === "kept" && !(notes.destroy && notes.userData);
}

/** With no `name`, only a C function will do. */
export function functionInput(
  pointer: PointerType,
  type: FunctionType,
  notes: ValueNotes,
  name: string | undefined,
  context: MappingContext,
): Input {
  const callback = name === undefined ? undefined : context.callback(type, notes, pointer.typedefs[0] ?? name);
  const isNullable = notes.nullable?.value === true;
  // A function that is seen not to keep its callback may still compare it with one that was kept.
  const isShared = isKeptCallback(notes) || (notes.scope?.value === "call" && notes.scope.certainty === "derived");
  const flags = cFlags({ FRL_NULLABLE: isNullable, FRL_SHARED_CLOSURE: callback && isShared });
  const spelled = spell(assignable(pointer), context.lookup);
  return spanInput(
    (source, span) =>
      `frl_get_callback(${source}, &${span}, ${context.typeRef(type)}, ${callback?.ref ?? "NULL"}, ${flags})`,
    union(callback?.hint, functionPointer, isNullable && none),
    {
      value: (span) => `(${spelled})frl_code_of(&${span})`,
      supply: (span, expression) =>
        statement(`frl_lend_code(&${span}, (frl_code)FRL_LIST(FRL_TYPEOF(${spelled}), ${expression})[0]);`),
    },
  );
}

export function functionOutput(type: FunctionType, context: MappingContext): Output {
  context.allowCalls(type);
  return {
    wrap: (value) => `frl_from_code((frl_code)${value}, ${context.typeRef(type)})`,
    hint: union(functionPointer, none),
  };
}

/** The same text for any two signatures that can be called alike, in any module. */
export function signatureKey(
  { result, resultBinding, params, isVariadic, convention = "" }: Signature,
  lookup: Lookup,
): string {
  const keys = params.map(({ type, binding }) => `${typeKey(type, lookup)}${binding ? "&" : ""}`);
  return `${typeKey(result, lookup)}${resultBinding ? "&" : ""}${convention}(${[...keys, ...(isVariadic ? ["..."] : [])].join(",")})`;
}

function typeKey(type: CType, lookup: Lookup): string {
  switch (type.kind) {
    case "pointer":
      return `${typeKey(type.target, lookup)}*`;
    case "array":
      return `${typeKey(type.element, lookup)}[${type.length ?? ""}]`;
    case "function":
      return signatureKey(type, lookup);
    case "handle":
      return "void*";
    case "enum":
      return lookup.enum(type.id).integer.name;
    case "record":
      return recordIdentity(type.id, lookup);
    default:
      return spell({ ...assignable(type), typedefs: [] }, lookup);
  }
}

/** The name by which other modules know a struct. */
export function recordIdentity(id: string, lookup: Lookup): string {
  const { tag, typedefs, namedAfter, cpp } = lookup.record(id);
  if (cpp) return cpp.qualifiedName;
  const parent = namedAfter?.parent === undefined ? "" : `${recordIdentity(namedAfter.parent, lookup)}.`;
  return tag ?? typedefs[0] ?? `${parent}${namedAfter?.name ?? ""}`;
}
