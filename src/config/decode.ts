import { isUtf8 } from "node:buffer";
import { invalidUtf8, wideEncoding } from "../diagnostics/config.js";
import { FerruleError } from "../diagnostics/diagnostic.js";

/** The file's text, with no byte-order mark and with `\n` for every line ending. */
export function decodeConfig(bytes: Buffer, file: string): string {
  const wide = wideEncodingOf(bytes);
  if (wide) throw new FerruleError(wideEncoding(file, wide));
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return normalised(text);

  // Decoding is lossless up to the first bad byte, which is therefore where a round trip first differs.
  const again = Buffer.from(text);
  const offset = bytes.findIndex((byte, index) => byte !== again[index]);
  const lines = normalised(bytes.subarray(0, offset).toString("utf8")).split("\n");
  const place = { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  throw new FerruleError(invalidUtf8(place, bytes.at(offset) ?? 0));
}

function normalised(text: string): string {
  return text.replace(/^\uFEFF+/, "").replace(/\r+\n|\r/g, "\n");
}

/** With no byte-order mark, the zero bytes around the first ASCII characters give a wide encoding away. */
export function wideEncodingOf(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 4).toString("hex");
  if (/^(..000000|000000..|fffe0000|0000feff)$/.test(start)) return "UTF-32";
  return /^(fffe|feff|..00..00|00..00..)/.test(start) ? "UTF-16" : undefined;
}
