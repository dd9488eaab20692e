/** `unique_ptr`, `shared_ptr` and `weak_ptr`. */

import type { ValueNotes } from "../../infer/annotations.js";
import { assignable, spell } from "../../model/spelling.js";
import { isScalar, type StandardType } from "../../model/types.js";
import { cFlags } from "../c-text.js";
import { elementHint } from "../elements.js";
import { none, union } from "../hint.js";
import { type Input, spanInput, statement } from "../mapping.js";
import { asConst, block, type CppMappingContext } from "./context.js";
import { argument, type Family, fromPart, getPart } from "./family.js";

/** An empty smart pointer is an ordinary value, but a function that does not expect one crashes on it. */
function flagsOf(type: StandardType, notes: ValueNotes): string {
  return cFlags({ FRL_WRITABLE: !argument(type).isConst, FRL_NULLABLE: notes.nullable?.value });
}

const common: Pick<Family, "takes" | "gives" | "pattern"> = {
  takes: (type, context, notes) => union(elementHint(argument(type), context), notes.nullable?.value === true && none),
  gives: (type, context) => union(elementHint(argument(type), context), none),
  pattern: (type) => ({
    match: "POINTER",
    type: argument(type),
    flags: cFlags({ FRL_WRITABLE: !argument(type).isConst }),
  }),
};

function taken(type: StandardType, span: string, context: CppMappingContext): string {
  context.include("ferrule_memory.hpp");
  return `frl::take<${spell(argument(type), context.lookup)}>(&${span})`;
}

export const uniquePointers: Family = {
  ...common,
  get: (type, context, notes) => [
    "frl::span object;",
    `if (frl_get_instance(value, &object, ${context.typeRef(argument(type))}, ${flagsOf(type, notes)}) < 0) return -1;`,
    "if (frl_check_transferable(&object) < 0) return -1;",
    "frl_transfer(&object);",
    `out.emplace(${taken(type, "object", context)});`,
    "frl_transferred(&object, NULL);",
    "return 0;",
  ],
  from(type, context) {
    const target = argument(type);
    const [ref, flags] = [context.typeRef(target), target.isConst ? "FRL_CONST" : "0"];
    if (type.isConst) return [`return frl_from_pointer(value.get(), ${ref}, ${flags}, NULL, owner);`];
    if (!type.hasDeleter)
      return [
        `return frl_from_new(value.release(), ${ref}, ${flags}, frl::destroy<${spell(assignable(target), context.lookup)}>);`,
      ];
    context.include("ferrule_memory.hpp");
    return [`return frl::from_shared(std::shared_ptr<${spell(target, context.lookup)}>(std::move(value)), ${ref});`];
  },
};

/** As a parameter of its own, the object is given up only once every other argument has converted. */
export function uniqueParameter(type: StandardType, notes: ValueNotes, context: CppMappingContext): Input {
  context.include("ferrule_memory.hpp");
  const convert = (source: string, span: string): string =>
    `frl_get_instance(${source}, &${span}, ${context.typeRef(argument(type))}, ${flagsOf(type, notes)})`;
  const hint = common.takes(type, context, notes);
  const supply = (span: string, expression: string) => statement(`frl_lend_raw(&${span}, ${expression}.release());`);
  if (type.isConst)
    return spanInput(convert, hint, {
      value: (span) => `frl::lent<${type.spelling}>(&${span}).pointer`,
      supply,
      lendsMemory: true,
    });
  return spanInput(convert, hint, {
    value: (span) => `${type.spelling}(${taken(type, span, context)})`,
    supply,
    handover: {
      check: (span) => `frl_check_transferable(&${span})`,
      commit: (span) => `frl_transfer(&${span});`,
      after: (span, heir) => `frl_transferred(&${span}, ${heir()});`,
    },
  });
}

export const sharedPointers: Family = {
  ...common,
  get(type, context, notes) {
    context.include("ferrule_memory.hpp");
    return [`return frl::get_shared(value, out, ${context.typeRef(argument(type))}, ${flagsOf(type, notes)});`];
  },
  from(type, context) {
    context.include("ferrule_memory.hpp");
    return [`return frl::from_shared(value, ${context.typeRef(argument(type))});`];
  },
};

/** A smart pointer to a number or a standard type stands for a copy of its value. */
const boxedValues: Family = {
  get(type, context, notes) {
    const item = getPart(argument(type), "value", "item", undefined, context);
    const make = type.family === "unique_ptr" ? "make_unique" : "make_shared";
    return [
      ...block(`if (frl_is_null(value, ${notes.nullable?.value ? 1 : 0}))`, ["out.emplace();", "return 0;"]),
      ...item.lines,
      `out.emplace(std::${make}<${spell(assignable(argument(type)), context.lookup)}>(${item.value}));`,
      ...item.after,
      "return 0;",
    ];
  },
  from: (type, context) => [`return value ? ${fromPart(asConst(argument(type)), "(*value)", context)} : frl_none();`],
  takes: (type, context, notes) =>
    union(context.input(assignable(argument(type))).hint, notes.nullable?.value === true && none),
  gives: (type, context) => union(context.output(asConst(argument(type))).hint, none),
  pattern: (type) => ({ match: "ONE_OF", parts: [argument(type)] }),
};

export function orBoxedValue(ofClasses: Family): Family {
  const familyOf = (type: StandardType): Family => (argument(type).kind === "record" ? ofClasses : boxedValues);
  return {
    get: (type, ...rest) => familyOf(type).get?.(type, ...rest) ?? [],
    from: (type, ...rest) => familyOf(type).from?.(type, ...rest) ?? [],
    takes: (type, ...rest) => familyOf(type).takes(type, ...rest),
    gives: (type, ...rest) => familyOf(type).gives(type, ...rest),
    pattern: (type, ...rest) => familyOf(type).pattern(type, ...rest),
  };
}

/** Why a smart pointer cannot cross even if what it points to can. */
export function whyPointerFails(type: StandardType, isInput: boolean): string | undefined {
  const target = argument(type);
  if (isInput && type.hasDeleter) return `${type.spelling} has a deleter of its own`;
  if (target.kind === "record") return undefined;
  if (!(isScalar(target) || target.kind === "standard") || type.spelling.startsWith("std::weak_ptr"))
    return `${type.spelling} does not point to a class`;
  const isShared = isInput && type.family === "shared_ptr" && !target.isConst;
  return isShared ? `Python would not see what C++ changes through a ${type.spelling}` : undefined;
}
