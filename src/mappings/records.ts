/** Structs and unions by value. */

import type { ValueNotes } from "../infer/annotations.js";
import { assignable, spell } from "../model/spelling.js";
import { type CType, isScalar, type RecordType } from "../model/types.js";
import { classHint, holdsPointers } from "./elements.js";
import { fallibleCall, type Input, type MappingContext, type Output, spanInput, valueInput } from "./mapping.js";

/** A copy of anything larger would cost more than lending it. */
const MAX_COPIED_NUMBERS = 16;

/** Infinite unless the type is nothing but numbers that can be assigned. */
function countNumbers(type: CType, context: MappingContext): number {
  if (type.isConst) return Infinity;
  if (isScalar(type)) return 1;
  if (type.kind === "array") return (type.length || Infinity) * countNumbers(type.element, context);
  const fields = (type.kind === "record" && context.lookup.record(type.id).fields) || [];
  return fields.reduce((sum, field) => sum + countNumbers(field.type, context), 0) || Infinity;
}

export function recordInput(type: RecordType, notes: ValueNotes, context: MappingContext): Input {
  const isAlwaysGiven = !notes.default && !notes.value;
  if (isAlwaysGiven && countNumbers(assignable(type), context) <= MAX_COPIED_NUMBERS)
    return valueInput(
      (source, variable) => `frl_copy_record(${source}, &${variable}, ${context.typeRef(type)})`,
      classHint(type.id, context),
    );
  const name = spell(assignable(type), context.lookup);
  return spanInput(
    (source, span) => `frl_get_record(${source}, &${span}, ${context.typeRef(type)})`,
    classHint(type.id, context),
    {
      value: (span) => `FRL_BY_VALUE(${name}, &${span})`,
      supply: (span, expression) =>
        fallibleCall(`frl_lend_record(&${span}, ${context.typeRef(type)}, (${name}[]){${expression}})`),
      lendsMemory: holdsPointers(type, context),
    },
  );
}

export function recordOutput(type: RecordType, context: MappingContext): Output {
  return {
    wrap: (value) => `frl_from_record(${context.typeRef(type)}, &${value})`,
    hint: classHint(type.id, context),
    isReference: holdsPointers(type, context),
  };
}
