/** What can keep `check` from seeing all the code. */
import type { Diagnostic, Place } from "./diagnostic.js";

export function nothingToCheck(): Diagnostic {
  const remedy = "name the extension's sources, as in `ferrule check module.c`, or give -p compile_commands.json";
  return { code: "no-input", severity: "error", cause: "there is no C or C++ source to check", remedy };
}

export function notASource(path: string, fault: string): Diagnostic {
  const remedy = "name the extension's .c and .cpp files";
  return { code: "unknown-input", severity: "error", cause: `"${path}" ${fault}`, remedy };
}

export function badCompileCommands(file: string, cause: string): Diagnostic {
  const remedy = "write it again, with CMake's -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, Meson or Bear";
  return { code: "bad-compile-commands", severity: "error", place: { file }, cause, remedy };
}

export function headersGuessed(names: readonly string[], place: Place): Diagnostic {
  const cause = `cannot find ${names.join(", ")}, so less is checked`;
  return { code: "header-not-found", severity: "warning", place, cause, remedy: "add the folder with -I, or use -p" };
}

export function doesNotCompile(text: string, count: number, place: Place, isFatal: boolean): Diagnostic {
  const more = count > 1 ? ` (and ${count - 1} more)` : "";
  const cause = `${isFatal ? "nothing is checked" : "less is checked"}, because Clang has an error: ${text}${more}`;
  const remedy = "give the -I, -D and --std options that the file is built with";
  return { code: "does-not-compile", severity: isFatal ? "error" : "warning", place, cause, remedy };
}

export function functionSkipped(name: string, reason: string, place: Place): Diagnostic {
  const remedy = reason.includes("compile")
    ? "give the options that the file is built with"
    : "split it into smaller functions";
  return {
    code: "not-checked",
    severity: "warning",
    place,
    cause: `\`${name}\` is not fully checked: ${reason}`,
    remedy,
  };
}
