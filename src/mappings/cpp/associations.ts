/** `map` and `set`, ordered or not. */
import { assignable } from "../../model/spelling.js";
import type { CType, StandardType } from "../../model/types.js";
import { builtin, type Hint, support, union } from "../hint.js";
import { asConst, block, type CppMappingContext } from "./context.js";
import { appendLine, argument, type Family, finishList, fromPart, getPart, memberOf, startList } from "./family.js";

/** A list cannot be a key, so there it is a tuple. */
function keyHint(type: CType, context: CppMappingContext): Hint {
  const hint = context.output(asConst(type)).hint;
  if (hint.kind !== "builtin" || (hint.name !== "list" && hint.name !== "set")) return hint;
  return hint.name === "set" ? builtin("frozenset", ...hint.args) : builtin("tuple", ...hint.args, builtin("..."));
}

/** Python cannot hash most classes that compare by value. A map or a set of those goes as a list. */
function hasHashableKeys(type: StandardType, context: CppMappingContext): boolean {
  const isHashable = (key: CType): boolean =>
    key.kind === "record" ? context.isHashable(key.id) : key.kind !== "standard" || key.args.every(isHashable);
  return isHashable(argument(type));
}

function mapMatch(type: StandardType, context: CppMappingContext): "MAP" | "PAIRS" {
  return hasHashableKeys(type, context) ? "MAP" : "PAIRS";
}

export const maps: Family = {
  get(type, context) {
    const key = getPart(argument(type), "frl_item(&items, index)", "key", "index / 2", context);
    const item = getPart(argument(type, 1), "frl_item(&items, index + 1)", "item", "index / 2", context);
    return [
      "frl::span items;",
      `if (frl_get_items(value, &items, FRL_MATCH_${mapMatch(type, context)}, -1) < 0) return -1;`,
      "out.emplace();",
      ...block("for (frl_ptrdiff index = 0; index < frl_count_of(&items); index += 2)", [
        ...key.lines,
        ...item.lines,
        `(*out).emplace(${key.value}, ${item.value});`,
        ...key.after,
        ...item.after,
      ]),
      "return 0;",
    ];
  },
  from(type, context) {
    const parts = [
      fromPart(asConst(argument(type)), "entry.first", context),
      fromPart(memberOf(type, argument(type, 1)), "entry.second", context),
    ];
    return [
      ...startList,
      ...block("for (auto &entry : value)", parts.map(appendLine)),
      finishList(mapMatch(type, context)),
    ];
  },
  takes(type, context) {
    const item = context.input(assignable(argument(type, 1))).hint;
    const pair = () => builtin("tuple", context.input(assignable(argument(type))).hint, item);
    // A mapping's key type is invariant, so it has to be exactly what a caller is likely to have.
    const mapping = support("Mapping", keyHint(argument(type), context), item);
    return union(mapping, !hasHashableKeys(type, context) && support("Sequence", pair()));
  },
  gives(type, context) {
    const item = context.output(memberOf(type, argument(type, 1))).hint;
    return hasHashableKeys(type, context)
      ? builtin("dict", keyHint(argument(type), context), item)
      : builtin("list", builtin("tuple", context.output(asConst(argument(type))).hint, item));
  },
  pattern: (type, context) => ({ match: mapMatch(type, context), parts: type.args }),
};

export const sets: Family = {
  get(type, context) {
    const item = getPart(argument(type), "frl_item(&items, index)", "item", "index", context);
    return [
      "frl::span items;",
      "if (frl_get_items(value, &items, FRL_MATCH_SET, -1) < 0) return -1;",
      "out.emplace();",
      ...block("for (frl_ptrdiff index = 0; index < frl_count_of(&items); index++)", [
        ...item.lines,
        `(*out).insert(${item.value});`,
        ...item.after,
      ]),
      "return 0;",
    ];
  },
  from: (type, context) => [
    ...startList,
    ...block("for (auto &element : value)", [appendLine(fromPart(asConst(argument(type)), "element", context))]),
    finishList(hasHashableKeys(type, context) ? "SET" : "SEQUENCE"),
  ],
  takes(type, context) {
    const { hint } = context.input(assignable(argument(type)));
    return union(support("Set", hint), support("Sequence", hint));
  },
  gives: (type, context) =>
    hasHashableKeys(type, context)
      ? builtin("set", keyHint(argument(type), context))
      : builtin("list", context.output(asConst(argument(type))).hint),
  pattern: ({ args }) => ({ match: "SET", parts: args }),
};
