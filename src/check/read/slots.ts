/** Initialisers of type and module slots, where the macro that names a slot, such as `Py_tp_init`, must be kept. */
import { operands } from "../../bodies/read/expressions.js";
import { wordAt } from "../../bodies/read/scope.js";
import type { Expr, List } from "../../bodies/syntax/tree.js";
import { BodyKind, type Tree, visiblePosition } from "../../clang/bodies.js";

/** Gives the number in `{Py_tp_init, f}` the name of its macro. */
export function withSlotName(list: List, tree: Tree): List {
  const items = list.items.map((item, index) => {
    const { field, value } = item;
    if (field !== "slot" || value.kind !== "number" || value.written !== undefined) return item;
    const part = operands(tree)[index] ?? tree;
    return { field, value: { ...value, written: wordAt(visiblePosition(operands(part).at(-1) ?? part)) ?? "" } };
  });
  return { ...list, items };
}

/** A `PySlot` of 3.15, as the `PyType_Slot` that it replaces. Its macros put the number first and the value last. */
export function slotItems(parts: readonly Tree[], read: (part: Tree | undefined) => Expr): List["items"] {
  const [first, last] = [parts[0], parts.at(-1)].map((part) => part && innermost(part));
  const id = read(first);
  if (!first || id.kind !== "number") return parts.map((part) => ({ field: undefined, value: read(part) }));
  return [
    { field: "slot", value: { ...id, written: wordAt(visiblePosition(first)) ?? "" } },
    { field: "value", value: read(last) },
  ];
}

/** An item's value, without the designators, conversions, parentheses and union's braces around it. */
function innermost(tree: Tree): Tree {
  const wraps = [BodyKind.Unexposed, BodyKind.Parentheses, BodyKind.List].some((kind) => kind === tree.kind);
  const inner = wraps ? operands(tree).at(-1) : undefined;
  return inner ? innermost(inner) : tree;
}
