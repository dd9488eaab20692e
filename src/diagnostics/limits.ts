/** An input is past one of the limits in docs/limits.md. */
import { type Diagnostic, error, type Place } from "./diagnostic.js";

const SMALLER = "bind a smaller header that declares only what you need";

const mebibytes = (bytes: number) => `${Math.ceil(bytes / 2 ** 20)} MiB`;

export function fileTooLarge(file: string, size: number, limit: number): Diagnostic {
  return error(
    "file-too-large",
    `the file has ${mebibytes(size)}, and the limit is ${mebibytes(limit)}`,
    "check that this is the file you meant; move bulky data into a source file",
    { place: { file } },
  );
}

export function tooManyDeclarations(file: string, count: number, limit: number): Diagnostic {
  const cause = `with what it includes, this has ${count} declarations and macros, and the limit is ${limit}`;
  return error("too-many-declarations", cause, SMALLER, { place: { file } });
}

export function nestedTooDeeply(place: Place | undefined, cause = "types or macros are nested too deeply"): Diagnostic {
  const remedy =
    "look for a file, macro or template that refers to itself; if there is none, write it in several steps";
  return error("nested-too-deeply", cause, remedy, { place });
}

export function recordTooComplex(place: Place, depth: number, fields: number): Diagnostic {
  const cause = `this struct holds others more than ${depth} deep, or more than ${fields} fields in all`;
  return error("nested-too-deeply", cause, SMALLER, { place });
}

export function parseTooLong(file: string, seconds: number): Diagnostic {
  return error(
    "parse-too-long",
    `libclang did not get through this in ${seconds} s of processor time`,
    "look for a macro or template that expands without end; to allow more time, set FERRULE_PARSE_SECONDS",
    { place: { file } },
  );
}

export function invalidSeconds(text: string): Diagnostic {
  const cause = `FERRULE_PARSE_SECONDS is ${JSON.stringify(text)}, which is not a positive whole number`;
  return error("invalid-seconds", cause, "set it to a number such as 300, or unset it");
}

export function readerOutOfMemory(file: string, limit: number): Diagnostic {
  return error(
    "out-of-memory",
    `reading this takes more memory than the machine has free, or than the limit of ${mebibytes(limit)}`,
    `look for a macro or template that expands without end, or ${SMALLER}`,
    { place: { file } },
  );
}
