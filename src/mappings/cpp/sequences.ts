/** `vector`, `deque`, `list`, `array` and `span`. Results are copies, so nothing in them can dangle. */
import type { ValueNotes } from "../../infer/annotations.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, isScalar, type StandardType } from "../../model/types.js";
import { cFlags } from "../c-text.js";
import { builtin, support, union } from "../hint.js";
import { numpyHint } from "../scalars.js";
import { block, type CppMappingContext } from "./context.js";
import { appendLine, argument, type Family, finishList, fromPart, getPart, memberOf, startList } from "./family.js";

/** A `char` is a one-character str, and an enum a member, so neither goes as an array's number. */
function isNumber(type: CType): boolean {
  return isScalar(type) && type.kind !== "enum" && type.kind !== "handle" && type.kind !== "char";
}

function isArrayElement(type: CType, context: CppMappingContext): boolean {
  if (type.kind === "record") return context.classKind(type.id) !== "object" && !context.traits(type.id).mayBorrow;
  return isScalar(type) && type.kind !== "bool";
}

/** `vectors = "array"` is a default, which only vectors of numbers follow. */
function becomesArray(type: StandardType, notes: ValueNotes, context: CppMappingContext): boolean {
  const chosen = notes.as?.value;
  if (type.family !== "vector" || !isArrayElement(argument(type), context)) return false;
  return chosen === undefined ? context.vectors === "array" && isNumber(argument(type)) : chosen === "array";
}

/** The choice of form holds for the rows of a vector of vectors. */
function rowNotes({ as }: ValueNotes, element: CType): ValueNotes {
  return as && element.kind === "standard" && element.family === "vector" ? { as } : {};
}

function getNumbers(type: StandardType, context: CppMappingContext): string[] {
  const element = assignable(argument(type));
  const name = spell(element, context.lookup);
  const isCommon =
    type.family === "vector" && "name" in element && (element.name === "double" || element.name === "int");
  const quickly = [
    "const frl_ptrdiff length = frl_list_length(value);",
    `if (length >= 0 && frl_unbox_list(value, out.emplace(length).data(), ${context.typeRef(element)})) return 0;`,
  ];
  return [
    ...(isCommon ? quickly : []),
    "frl::span numbers;",
    `if (frl_get_numbers(value, &numbers, ${context.typeRef(element)}, ${type.length ?? -1}) < 0) return -1;`,
    `auto *first = static_cast<const ${name} *>(frl_data(&numbers));`,
    type.family === "array"
      ? "for (auto &element : out.emplace()) element = *first++;"
      : "out.emplace(first, first + frl_count_of(&numbers));",
    "return 0;",
  ];
}

function takesBytes(type: StandardType): boolean {
  return type.family === "vector" && argument(type).kind === "char";
}

const getBytes = block("if (frl_is_bytes(value))", [
  "frl::span text;",
  "if (frl_get_string(value, &text, 0) < 0) return -1;",
  "auto *first = static_cast<const char *>(frl_data(&text));",
  "out.emplace(first, first + frl_count_of(&text));",
  "return 0;",
]);

function getSequence(type: StandardType, context: CppMappingContext): string[] {
  if (isNumber(argument(type))) return getNumbers(type, context);
  const item = getPart(argument(type), "frl_item(&items, index)", "item", "index", context);
  const append = type.family === "vector" ? "push_back(" : "insert((*out).end(), ";
  const add = type.family === "array" ? `(*out)[index] = ${item.value};` : `(*out).${append}${item.value});`;
  return [
    ...(takesBytes(type) ? getBytes : []),
    "frl::span items;",
    `if (frl_get_items(value, &items, FRL_MATCH_SEQUENCE, ${type.length ?? -1}) < 0) return -1;`,
    type.family === "vector" ? "out.emplace().reserve(frl_count_of(&items));" : "out.emplace();",
    ...block("for (frl_ptrdiff index = 0; index < frl_count_of(&items); index++)", [...item.lines, add, ...item.after]),
    "return 0;",
  ];
}

/** For anything that a range-based `for` can walk. `element` is what the loop's variable is converted as. */
export function fromRange(element: CType, value: string, context: CppMappingContext, notes: ValueNotes = {}): string[] {
  // Iterating a vector<bool> gives proxies.
  const variable = isScalar(element) ? `const ${spell(assignable(element), context.lookup)} element` : "auto &&element";
  return [
    ...startList,
    ...block(`for (${variable} : value)`, [appendLine(fromPart(element, value, context, notes))]),
    finishList("SEQUENCE"),
  ];
}

function fromSequence(type: StandardType, context: CppMappingContext, notes: ValueNotes): string[] {
  // The elements of a multiset are const.
  const element = memberOf(
    { ...type, isConst: type.isConst || /^std::\w*multiset/.test(type.spelling) },
    argument(type),
  );
  if (notes.as?.value === "bytes") return ["return frl_from_bytes(value.data(), value.size() * sizeof *value.data());"];
  if (becomesArray(type, notes, context))
    return [`return frl::from_storage(std::move(value), ${context.typeRef(element)}, FRL_AS_NDARRAY);`];
  const isContiguous = type.family !== "sequence" && isNumber(element) && element.kind !== "bool";
  if (isContiguous) return [`return frl_list_of_numbers(value.data(), value.size(), ${context.typeRef(element)});`];
  return fromRange(element, "element", context, rowNotes(notes, element));
}

export const sequences: Family = {
  get: getSequence,
  from: fromSequence,
  takes(type, context) {
    const element = argument(type);
    const isGrid = element.kind === "standard" && ["vector", "array"].includes(element.family);
    return union(
      support("Sequence", context.input(assignable(element)).hint),
      isNumber(element) && support("Buffer"),
      (isNumber(element) || isGrid) && support("SupportsDLPack"),
    );
  },
  gives(type, context, notes) {
    const element = memberOf(type, argument(type));
    if (notes.as?.value === "bytes") return builtin("bytes");
    return becomesArray(type, notes, context)
      ? support("NDArray", numpyHint(element, context))
      : builtin("list", context.output(element, rowNotes(notes, element)).hint);
  },
  pattern: (type) => ({ match: "SEQUENCE", count: type.length ?? -1, parts: [argument(type)] }),
};

function spanFlags(type: StandardType): string {
  return cFlags({ FRL_COUNTED: true, FRL_WRITABLE: !argument(type).isConst });
}

/** Unlike the others, a span is the same memory on both sides. */
export const spans: Family = {
  get: (type, context) => [
    "frl::span elements;",
    `if (frl_get_pointer(value, &elements, ${context.typeRef(argument(type))}, ${spanFlags(type)}) < 0) return -1;`,
    `if (frl_check_length_is(&elements, ${type.length ?? -1}) < 0) return -1;`,
    `auto *first = static_cast<${type.spelling}::pointer>(frl_data(&elements));`,
    "out.emplace(first, static_cast<frl_size>(frl_count_of(&elements)));",
    "return frl_hold(holder, &elements);",
  ],
  from(type, context) {
    const element = argument(type);
    if (!isArrayElement(element, context)) return fromRange({ ...element, isConst: true }, "element", context);
    const flags = cFlags({ FRL_RAW: true, FRL_CONST: element.isConst });
    return [
      "const frl_wide count = value.size();",
      "const void *address = count ? static_cast<const void *>(value.data()) : &count;",
      `PyObject *first = frl_from_pointer(address, ${context.typeRef(element)}, ${flags}, NULL, owner);`,
      "return frl_shaped(first, 1, &count, FRL_AS_NDARRAY, 0);",
    ];
  },
  takes: (type, context) =>
    union(
      support("Buffer"),
      support("SupportsDLPack"),
      argument(type).isConst && support("Sequence", context.input(assignable(argument(type))).hint),
    ),
  gives(type, context) {
    const element = argument(type);
    return isArrayElement(element, context)
      ? support("NDArray", numpyHint(element, context))
      : builtin("list", context.output({ ...element, isConst: true }).hint);
  },
  pattern: (type) => ({ match: "POINTER", type: argument(type), flags: spanFlags(type) }),
};
