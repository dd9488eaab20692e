/** `std::istream` and `std::ostream`, which go through a string: all is read before the call, and written after it. */
import { type CType, type PointerType, type StandardType, targetOf } from "../../model/types.js";
import { anything, none, union } from "../hint.js";
import { type Input, type Output, spanInput } from "../mapping.js";
import type { CppContext } from "./context.js";
import type { Family } from "./family.js";

export const streams: Family = {
  takes: () => anything,
  gives: () => anything,
  pattern: ({ family }) => ({ match: "STREAM", flags: family === "ostream" ? "FRL_WRITABLE" : "0" }),
};

export function isStream({ family }: StandardType): boolean {
  return family === "istream" || family === "ostream";
}

export function streamInput(pointer: PointerType, type: StandardType, isNullable: boolean, context: CppContext): Input {
  context.include("<sstream>");
  const stream = (span: string): string => `${span}_stream`;
  const isOutput = type.family === "ostream";
  const symbol = context.converter("open", type, {
    declaration: (name) => `int ${name}(PyObject *value, std::stringstream &stream [[maybe_unused]], frl_span *span)`,
    body: () => [
      ...(isOutput
        ? ["if (frl_check_stream(value) < 0) return -1;"]
        : [
            "frl::span text;",
            "if (frl_read_stream(value, &text) < 0) return -1;",
            "stream.write(static_cast<const char *>(frl_data(&text)), frl_count_of(&text));",
          ]),
      `frl_lend_raw(span, static_cast<${type.spelling} *>(&stream));`,
      "return 0;",
    ],
  });
  const open = (source: string, span: string): string => `${symbol}(${source}, ${stream(span)}, &${span})`;
  return spanInput(
    (source, span) =>
      pointer.reference
        ? open(source, span)
        : `(frl_is_null(${source}, ${isNullable ? 1 : 0}) ? 0 : ${open(source, span)})`,
    union(anything, isNullable && none),
    {
      locals: (span) => [`std::stringstream ${stream(span)}`],
      value: (span) => `static_cast<${type.spelling} *>(frl_data(&${span}))`,
      supply: (span, expression) =>
        `frl_lend_raw(&${span}, ${pointer.reference ? `frl::address(${expression})` : expression});`,
      writeBack: isOutput
        ? { after: (source, span) => `frl_data(&${span}) && frl::write_stream(${source}, ${stream(span)}.str()) < 0` }
        : undefined,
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
