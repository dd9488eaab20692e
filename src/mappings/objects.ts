/** Python objects that C handles: as `PyObject *`, or travelling as `void *`. */

import { isClosedByCall, type ValueNotes } from "../infer/annotations.js";
import { anything, builtin } from "./hint.js";
import { type Input, type Output, type Position, spanInput, valueInput } from "./mapping.js";

export const pyObjectInput: Input = valueInput(
  (source, name) => `frl_get_object(${source}, &${name})`,
  builtin("object"),
);

export function pyObjectOutput(position: Position): Output {
  if (position === "callback") return { wrap: (value) => `frl_from_borrowed_object(${value})`, hint: anything };
  return { wrap: (value) => `frl_from_object(${value})`, hint: anything, takesOwnership: true };
}

export const ticketInput: Input = spanInput((source, span) => `frl_get_ticket(${source}, &${span})`, builtin("object"));

export function ticketOutput(notes: ValueNotes): Output {
  return { wrap: (value) => `frl_from_ticket(${value}, ${isClosedByCall(notes) ? 1 : 0})`, hint: anything };
}
