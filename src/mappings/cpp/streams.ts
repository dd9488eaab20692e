/** `std::istream` and `std::ostream`. All is read before the call, and written after it unless C++ keeps the stream. */

import { type CType, type PointerType, type StandardType, targetOf } from "../../model/types.js";
import { anything, none, union } from "../hint.js";
import { type Input, type Output, spanInput, statement } from "../mapping.js";
import type { CppMappingContext } from "./context.js";
import type { Family } from "./family.js";

export const streams: Family = {
  takes: () => anything,
  gives: () => anything,
  pattern: ({ family }) => ({ match: "STREAM", flags: family === "ostream" ? "FRL_WRITABLE" : "0" }),
};

export function isStream({ family }: StandardType): boolean {
  return family === "istream" || family === "ostream";
}

const readText = ["frl::span text;", "if (frl_read_stream(value, &text) < 0) return -1;"];
const checkFile = "if (frl_check_stream(value) < 0) return -1;";
const text = "static_cast<const char *>(frl_data(&text)), frl_count_of(&text)";

type Opening = Pick<Input, "convert" | "locals" | "writeBack" | "lendsMemory">;

function forOneCall(type: StandardType, context: CppMappingContext): Opening {
  context.include("<sstream>");
  const stream = (span: string): string => `${span}_stream`;
  const isOutput = type.family === "ostream";
  const symbol = context.converter("open", type, {
    declaration: (name) => `int ${name}(PyObject *value, std::stringstream &stream [[maybe_unused]], frl_span *span)`,
    body: () => [
      ...(isOutput ? [checkFile] : [...readText, `stream.write(${text});`]),
      `frl_lend_raw(span, static_cast<${type.spelling} *>(&stream));`,
      "return 0;",
    ],
  });
  return {
    convert: (source, span) => `${symbol}(${source}, ${stream(span)}, &${span})`,
    locals: (span) => [`std::stringstream ${stream(span)}`],
    writeBack: isOutput
      ? { after: (source, span) => `frl_data(&${span}) && frl::write_stream(${source}, ${stream(span)}.str()) < 0` }
      : undefined,
  };
}

function forKeeping(type: StandardType, context: CppMappingContext): Opening {
  context.include("ferrule_streams.hpp");
  const symbol = context.converter("keep", type, {
    declaration: (name) => `int ${name}(PyObject *value, frl_span *span)`,
    body: () =>
      type.family === "ostream"
        ? [checkFile, "return frl::lend_stream<std::ostream>(span, new frl::file_stream(value), value);"]
        : [
            ...readText,
            `return frl::lend_stream<std::istream>(span, new std::istringstream(std::string(${text})), nullptr);`,
          ],
  });
  return { convert: (source, span) => `${symbol}(${source}, &${span})`, lendsMemory: true };
}

/** With `isLasting`, C++ may keep the stream. */
export function streamInput(
  pointer: PointerType,
  type: StandardType,
  isNullable: boolean,
  isLasting: boolean,
  context: CppMappingContext,
): Input {
  const { convert: open, ...more } = (isLasting ? forKeeping : forOneCall)(type, context);
  return spanInput(
    (source, span) =>
      pointer.reference
        ? open(source, span)
        : `(frl_is_null(${source}, ${isNullable ? 1 : 0}) ? 0 : ${open(source, span)})`,
    union(anything, isNullable && none),
    {
      ...more,
      value: (span) => `static_cast<${type.spelling} *>(frl_data(&${span}))`,
      supply: (span, expression) =>
        statement(`frl_lend_raw(&${span}, ${pointer.reference ? `frl::address(${expression})` : expression});`),
    },
  );
}

export function isOutputStream(type: CType): boolean {
  const target = targetOf(type);
  return target?.kind === "standard" && target.family === "ostream";
}

/** A callback writes to a `StringIO`, whose text goes to the stream afterwards. */
export const streamOutput: Output = {
  wrap: (value) => `(${value} ? frl_new_text_file() : frl_none())`,
  hint: anything,
};
