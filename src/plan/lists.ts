/**
 * Plans the tuple for a macro that is a list in braces. The macro initialises a struct that has a member of each item's
 * own type, so the compiler computes every value and converts none.
 */
import { elementHint, isTextUnit } from "../mappings/elements.js";
import { anything, builtin, type Hint, union } from "../mappings/hint.js";
import type { ListItem } from "../model/declarations.js";
import { spell } from "../model/spelling.js";
import type { CType } from "../model/types.js";
import type { ConstantPlan } from "./plan.js";
import type { Planner } from "./planner.js";

/** One row of the table of constants. A `tuple` is followed by the rows of its items; an `array` holds its own. */
export type ListRow =
  | { readonly kind: "tuple"; readonly count: number }
  | { readonly kind: "array"; readonly count: number; readonly typeRef: string; readonly place: string }
  | { readonly kind: "string" | "value"; readonly typeRef: string; readonly place: string };

export interface ListPlan extends ConstantPlan {
  readonly rows: readonly ListRow[];
}

export function isList(plan: ConstantPlan): plan is ListPlan {
  return "rows" in plan;
}

interface Layout {
  readonly declaration: string;
  readonly rows: readonly ListRow[];
  readonly hint: Hint;
}

/** The hint of a longer tuple does not list each item. */
const MOST_LISTED_ITEMS = 8;

/** A pointer constant may be ffi.NULL, and is meant for whichever parameter its library says. */
export function constantHint(type: CType, planner: Planner): Hint {
  if (type.kind === "array" && isTextUnit(type.element)) return builtin("str");
  return type.kind === "pointer" ? anything : elementHint(type, planner);
}

function tupleHint(items: readonly Hint[]): Hint {
  if (items.length <= MOST_LISTED_ITEMS) return builtin("tuple", ...items);
  return builtin("tuple", union(...items), { kind: "ellipsis" });
}

/** `name` is what the declaration declares, and `place` is C text for that object. */
function layOut(item: ListItem, name: string, place: string, planner: Planner): Layout {
  const { lookup } = planner;
  if (item.kind !== "list") {
    const row: ListRow =
      item.kind === "array"
        ? { kind: "string", typeRef: planner.typeRef(item.element), place }
        : { kind: "value", typeRef: planner.typeRef(item), place };
    return { declaration: spell(item, lookup, name), rows: [row], hint: constantHint(item, planner) };
  }
  const [first] = item.items;
  const count = item.items.length;
  const isNumber = first?.kind === "integer" || first?.kind === "real";
  if (isNumber && item.items.every((each) => each.kind !== "list" && spell(each, lookup) === spell(first, lookup))) {
    return {
      declaration: spell(first, lookup, `${name}[${count}]`),
      rows: [{ kind: "array", count, typeRef: planner.typeRef(first), place }],
      hint: tupleHint(Array(count).fill(constantHint(first, planner))),
    };
  }
  const members = item.items.map((each, at) => layOut(each, `frl_${at}`, `${place}.frl_${at}`, planner));
  return {
    declaration: `struct { ${members.map(({ declaration }) => `${declaration};`).join(" ")} } ${name}`,
    rows: [{ kind: "tuple", count }, ...members.flatMap(({ rows }) => rows)],
    hint: tupleHint(members.map(({ hint }) => hint)),
  };
}

export function listStorage(
  items: readonly ListItem[],
  symbol: string,
  planner: Planner,
): Pick<ListPlan, "storage" | "hint" | "rows"> {
  const { declaration, rows, hint } = layOut({ kind: "list", items }, symbol, symbol, planner);
  return { storage: { kind: "variable", typeRef: "NULL", symbol, declaration: `const ${declaration}` }, hint, rows };
}
