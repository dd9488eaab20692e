/** `std::string`, `string_view` and `filesystem::path`. */
import { spell } from "../../model/spelling.js";
import { isWideChar, type StandardType } from "../../model/types.js";
import { anything, builtin, support, union } from "../hint.js";
import type { CppMappingContext } from "./context.js";
import { argument, type Family } from "./family.js";

const str = builtin("str");
const bytes = builtin("bytes");

function isWide(type: StandardType): number {
  return isWideChar(argument(type)) ? 1 : 0;
}

function getText(type: StandardType, context: CppMappingContext): string[] {
  return [
    "frl::span text;",
    `if (frl_get_string(value, &text, ${isWide(type)}) < 0) return -1;`,
    `auto *first = static_cast<const ${spell(argument(type), context.lookup)} *>(frl_data(&text));`,
    "out.emplace(first, static_cast<frl_size>(frl_count_of(&text)));",
    type.family === "string_view" ? "return frl_hold(holder, &text);" : "return 0;",
  ];
}

export const strings: Family = {
  get: getText,
  from: (type, _, notes) => [
    notes.as?.value === "bytes"
      ? "return frl_from_bytes(value.data(), value.size() * sizeof *value.data());"
      : `return frl_from_string(value.data(), value.size(), ${isWide(type)});`,
  ],
  takes: () => union(str, bytes, builtin("bytearray")),
  gives: (_type, _context, notes) => (notes.as?.value === "bytes" ? bytes : str),
  pattern: () => ({ match: "STRING" }),
};

export const paths: Family = {
  get: () => [
    "frl::span text;",
    "if (frl_get_path(value, &text) < 0) return -1;",
    "out.emplace(static_cast<const std::filesystem::path::value_type *>(frl_data(&text)));",
    "return 0;",
  ],
  from: () => ["return frl_from_path(value.c_str(), value.native().size());"],
  takes: () => union(str, bytes, support("PathLike", anything)),
  gives: () => support("Path"),
  pattern: () => ({ match: "PATH" }),
};
