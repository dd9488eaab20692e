/** `optional`, `variant` and `monostate`; `pair` and `tuple`; `reference_wrapper`. */
import { assignable } from "../../model/spelling.js";
import { type StandardType, unqualified } from "../../model/types.js";
import { cString } from "../c-text.js";
import { builtin, none, printHint, union } from "../hint.js";
import { block } from "./context.js";
import { appendLine, argument, type Family, finishList, fromPart, getPart, memberOf, startList } from "./family.js";

const monostate: StandardType = {
  ...unqualified,
  kind: "standard",
  family: "monostate",
  spelling: "std::monostate",
  args: [],
};

export const monostates: Family = {
  get: () => ["out.emplace();", "return 0;"],
  from: () => ["return frl_none();"],
  takes: () => none,
  gives: () => none,
  pattern: () => ({ match: "NONE" }),
};

export const optionals: Family = {
  get(type, context) {
    const item = getPart(argument(type), "value", "item", undefined, context);
    return [
      "out.emplace();",
      "if (value == frl_none_object) return 0;",
      ...item.lines,
      `(*out).emplace(${item.value});`,
      ...item.after,
      "return 0;",
    ];
  },
  from(type, context, { as }) {
    const item = fromPart(memberOf(type, argument(type)), "(*value)", context, as ? { as } : {});
    return [`return value ? ${item} : frl_none();`];
  },
  takes: (type, context) => union(context.input(assignable(argument(type))).hint, none),
  gives: (type, context, notes) =>
    union(context.output(memberOf(type, argument(type)), notes.as ? { as: notes.as } : {}).hint, none),
  pattern: (type) => ({ match: "ONE_OF", parts: [monostate, argument(type)] }),
};

export const variants: Family = {
  get(type, context, notes) {
    const cases = type.args.flatMap((each, index) => {
      const item = getPart(each, "value", "item", undefined, context);
      return block(`case ${index}:`, [
        ...item.lines,
        `out.emplace(std::in_place_index<${index}>, ${item.value});`,
        ...item.after,
        "return 0;",
      ]);
    });
    const expected = cString(printHint(variants.takes(type, context, notes)));
    return [`switch (frl_choose(value, ${context.patternRef(type)}, ${expected})) {`, ...cases, "}", "return -1;"];
  },
  from: (type, context) => [
    ...type.args.map(
      (each, index) =>
        `if (auto *item = std::get_if<${index}>(&value)) return ${fromPart(memberOf(type, each), "(*item)", context)};`,
    ),
    "return frl_none();",
  ],
  takes: (type, context) => union(...type.args.map((each) => context.input(assignable(each)).hint)),
  gives: (type, context) => union(...type.args.map((each) => context.output(memberOf(type, each)).hint)),
  pattern: ({ args }) => ({ match: "ONE_OF", parts: args }),
};

export const tuples: Family = {
  get(type, context) {
    const items = type.args.map((each, index) =>
      getPart(each, `frl_item(&items, ${index})`, `item${index}`, `${index}`, context),
    );
    return [
      "frl::span items;",
      `if (frl_get_items(value, &items, FRL_MATCH_TUPLE, ${items.length}) < 0) return -1;`,
      ...items.flatMap(({ lines }) => lines),
      `out.emplace(${items.map((item) => item.value).join(", ")});`,
      ...items.flatMap(({ after }) => after),
      "return 0;",
    ];
  },
  from: (type, context) => [
    ...startList,
    ...type.args.map((each, index) => appendLine(fromPart(memberOf(type, each), `std::get<${index}>(value)`, context))),
    finishList("TUPLE"),
  ],
  takes: (type, context) => builtin("tuple", ...type.args.map((each) => context.input(assignable(each)).hint)),
  gives: (type, context) => builtin("tuple", ...type.args.map((each) => context.output(memberOf(type, each)).hint)),
  pattern: ({ args }) => ({ match: "TUPLE", parts: args }),
};

export const referenceWrappers: Family = {
  get(type, context) {
    const item = getPart(argument(type), "value", "item", undefined, context);
    return [...item.lines, `out.emplace(*${item.value});`, "return 0;"];
  },
  from: (type, context) => [`return ${fromPart(argument(type), "frl::address(value.get())", context)};`],
  takes: (type, context) => context.input(argument(type)).hint,
  gives: (type, context) => context.output(argument(type)).hint,
  pattern: (type) => ({ match: "ONE_OF", parts: [argument(type)] }),
};
