/** What can be wrong with the inputs and options of a command. */
import { type Diagnostic, error, type Place, warning } from "./diagnostic.js";

export function noInputs(): Diagnostic {
  const remedy = "name a header, as in `ferrule build zlib.h -lz`";
  return error("no-input", "no input was given, and there is no ferrule.toml in this folder", remedy);
}

export function nothingToRead(place: Place | undefined): Diagnostic {
  const remedy = "add the header that declares the functions, or a source";
  return error("no-input", "the inputs hold no header and no source", remedy, { place });
}

export function inputNotFound(what: string, path: string, place?: Place): Diagnostic {
  return error(`${what}-not-found`, `cannot find the ${what} "${path}"`, "check its path and spelling", { place });
}

export function inputIsFolder(path: string): Diagnostic {
  return error("unknown-input", `"${path}" is a folder`, "name the headers in it, or search it with -I");
}

export function unknownInput(path: string, place?: Place): Diagnostic {
  const remedy = path.endsWith(".py")
    ? "to call Python from C, use `ferrule embed`"
    : "give a header (.h, .hpp), a source (.c, .cpp), a library (.so, .dylib, .dll, .a, .lib, .o) or a .toml file";
  return error("unknown-input", `cannot tell from its name what kind of input "${path}" is`, remedy, { place });
}

export function severalConfigs(paths: readonly string[]): Diagnostic {
  const cause = `one module has one configuration, but these were given: ${paths.join(", ")}`;
  return error("several-configs", cause, "merge them, or run ferrule once for each");
}

export function hasCppLinkage(name: string, place: Place): Diagnostic {
  const remedy = 'bind it with -x c++, or declare it `extern "C"`';
  return error("needs-cpp", `\`${name}\` is defined as a C++ function`, remedy, { place });
}

export function cppPartHidden(place: Place): Diagnostic {
  const remedy = "bind it with -x c++; -x c hides this warning";
  return warning("needs-cpp", "the headers are read as C, which does not see this part", remedy, { place });
}

export function includedTwice(header: string, place: Place | undefined, complaint: string): Diagnostic {
  const cause = `${header} has no include guard, and the inputs include it more than once: ${complaint}`;
  return error("invalid-c", cause, "add `#pragma once` to it, or name only one of the headers that include it", {
    place,
  });
}

export function badModuleName(name: string, suggestion: string, place?: Place): Diagnostic {
  const remedy = `use ASCII letters, digits and _, and no Python keyword: "${suggestion}", say`;
  return error("bad-module-name", `"${name}" cannot be the name of an extension module`, remedy, { place });
}

export function badMacro(text: string): Diagnostic {
  const remedy = "write NAME, NAME=VALUE or NAME(PARAMETERS)=VALUE, on one line";
  return error("bad-macro", `${JSON.stringify(text)} is not a macro that -D or -U can take`, remedy);
}

export function nothingBound(): Diagnostic {
  const remedy = "`ferrule inspect` shows what was skipped; check --only, --exclude and `follow`";
  return warning("nothing-bound", "no declaration was bound, so the module is empty", remedy);
}
