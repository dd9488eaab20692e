/** An input is past one of the limits in docs/limits.md. */
import type { Diagnostic, Place } from "./diagnostic.js";

const SMALLER = "Bind a smaller header that declares only what you need.";

function error(code: string, cause: string, remedy: string, place?: Place): Diagnostic {
  return { code, severity: "error", cause, remedy, place };
}

const mebibytes = (bytes: number) => `${Math.ceil(bytes / 2 ** 20)} MiB`;

export function fileTooLarge(file: string, size: number, limit: number): Diagnostic {
  return error(
    "file-too-large",
    `the file has ${mebibytes(size)}, and the limit is ${mebibytes(limit)}`,
    "Check that this is the file you meant. Move bulky data into a source file.",
    { file },
  );
}

export function tooManyDeclarations(file: string, count: number, limit: number): Diagnostic {
  const cause = `with what it includes, this has ${count} declarations and macros, and the limit is ${limit}`;
  return error("too-many-declarations", cause, SMALLER, { file });
}

export function nestedTooDeeply(place: Place | undefined, cause = "types or macros are nested too deeply"): Diagnostic {
  const remedy =
    "Look for a file, macro or template that refers to itself. If there is none, write it in several steps.";
  return error("nested-too-deeply", cause, remedy, place);
}

export function recordTooComplex(place: Place, depth: number, fields: number): Diagnostic {
  const cause = `this struct holds others more than ${depth} deep, or more than ${fields} fields in all`;
  return error("nested-too-deeply", cause, SMALLER, place);
}

export function parseTooLong(file: string, seconds: number): Diagnostic {
  return error(
    "parse-too-long",
    `libclang did not get through this in ${seconds} s of processor time`,
    "Look for a macro or template that expands without end. To allow more time, set FERRULE_PARSE_SECONDS.",
    { file },
  );
}

export function invalidSeconds(text: string): Diagnostic {
  const cause = `FERRULE_PARSE_SECONDS is ${JSON.stringify(text)}, which is not a positive whole number`;
  return error("invalid-seconds", cause, "Set it to a number such as 300, or unset it.");
}

export function readerOutOfMemory(file: string, limit: number): Diagnostic {
  return error(
    "out-of-memory",
    `reading this takes more memory than the machine has free, or than the limit of ${mebibytes(limit)}`,
    `Look for a macro or template that expands without end. ${SMALLER}`,
    { file },
  );
}
