/** Structs and unions by value. */
import { assignable, spell } from "../model/spelling.js";
import type { RecordType } from "../model/types.js";
import { classHint, holdsPointers } from "./elements.js";
import { type Context, type Input, type Output, spanInput } from "./mapping.js";

export function recordInput(type: RecordType, context: Context): Input {
  const name = spell(assignable(type), context.lookup);
  return spanInput(
    (source, span) => `fr_get_record(${source}, &${span}, ${context.typeRef(type)})`,
    classHint(type.id, context),
    {
      value: (span) => `FR_BY_VALUE(${name}, &${span})`,
      supply: (span, expression) => `fr_lend_record(&${span}, ${context.typeRef(type)}, (${name}[]){${expression}})`,
      lendsMemory: holdsPointers(type, context),
    },
  );
}

export function recordOutput(type: RecordType, context: Context): Output {
  return {
    wrap: (value) => `fr_from_record(${context.typeRef(type)}, &${value})`,
    hint: classHint(type.id, context),
    isReference: holdsPointers(type, context),
  };
}
