/** What can go wrong while headers are read. */
import { type Diagnostic, error, type Place, warning } from "./diagnostic.js";

export function libclangUnusable(library: string, detail: string): Diagnostic {
  return error(
    "libclang-unusable",
    `${library} cannot be loaded as libclang`,
    "point FERRULE_LIBCLANG at libclang 19 or later, or unset it to use the copy that ferrule installs",
    { detail },
  );
}

export function clangCrashed(file: string, signal: string): Diagnostic {
  return error(
    "clang-crashed",
    `libclang crashed with ${signal} while reading this file or one that it includes`,
    "look for an expression or type that is nested thousands deep; if there is none, try another libclang through FERRULE_LIBCLANG",
    { place: { file } },
  );
}

export function clangRefusedOptions(args: readonly string[], detail?: string): Diagnostic {
  const chosen = args.filter((arg) => /^-(std=|m)/.test(arg));
  return error(
    "clang-refused-options",
    `Clang cannot read the headers with these options: ${(chosen.length > 0 ? chosen : args).join(" ")}`,
    "check --std (such as c11 or gnu17), CFLAGS and `cflags`",
    { detail },
  );
}

/** `place` is the `#include` that asks for it, if it is not an input. `home` is a folder that has it. */
export function includeNotFound(name: string, searched: readonly string[], home?: string, place?: Place): Diagnostic {
  if (home !== undefined) {
    const remedy = `add -I ${home}, which has a header of that name, or name its library with --pkg`;
    return error("header-not-found", `the header ${name} was not found`, remedy, { place });
  }
  return error(
    "header-not-found",
    `the header ${name} was not found`,
    "add its folder with -I, name its library with --pkg, or install the library's development package (-dev or -devel)",
    { place, detail: ["Looked in:", ...searched.map((folder) => `  ${folder}`)].join("\n") },
  );
}

export function pythonHeaderNotFound(place: Place | undefined): Diagnostic {
  return error(
    "python-header-not-found",
    "this needs Python.h, which was not found",
    "install Python's development package (python3-dev or python3-devel), or choose another Python with --python",
    { place },
  );
}

export function invalidC(message: string, place: Place | undefined, sourceLine: string | undefined): Diagnostic {
  return error(
    "invalid-c",
    message,
    "correct the code; if it relies on a macro or on another header, supply that with -D or --include",
    { place, detail: sourceLine },
  );
}

export function unknownName(message: string, place: Place | undefined, sourceLine: string | undefined): Diagnostic {
  return error(
    "unknown-name",
    message,
    "if another header declares it, include that first with --include FILE; if it is a macro, define it with -D",
    { place, detail: sourceLine },
  );
}

export function errorDirective(message: string, place: Place | undefined): Diagnostic {
  return error(
    "error-directive",
    `the header stops with #error ${message}`,
    "do as it says: usually that means defining a macro with -D, or naming the library's main header instead",
    { place },
  );
}

export function unsupportedEncoding(file: string, encoding: string): Diagnostic {
  return error(
    "unsupported-encoding",
    `the file is saved as ${encoding}, which C compilers do not read`,
    "save it as UTF-8",
    { place: { file } },
  );
}

export function cppReadAsC(place: Place, detail?: string): Diagnostic {
  return error(
    "cpp-read-as-c",
    "this is C++, but it is being read as C",
    'read it as C++, with -x c++ or with `language = "c++"` in ferrule.toml',
    { place, detail },
  );
}

export function cannotInstantiate(text: string, problem: string, place: Place): Diagnostic {
  return error(
    "cannot-instantiate",
    `\`${text}\` cannot be instantiated: ${problem}`,
    'name a class or function template of the headers with its arguments, such as "geo::Filter<float>"',
    { place },
  );
}

export function unwritablePath(path: string): Diagnostic {
  return error(
    "unwritable-path",
    `the path ${JSON.stringify(path)} cannot be written in an #include line`,
    "rename it without double quotes, backslashes, line breaks or ??, or pass its folder with -I",
  );
}

export function invalidMacroName(name: string): Diagnostic {
  return error(
    "bad-macro",
    `${JSON.stringify(name)} is not a name for a macro`,
    "write -D NAME, -D NAME=VALUE, -D 'NAME(a,b)=VALUE' or -U NAME, where NAME is a C identifier",
  );
}

export function invalidMacroValue(name: string, problem: string): Diagnostic {
  return error(
    "bad-macro",
    `the value of the macro ${name} ${problem}`,
    "give a value that fits on one #define line, or define the macro in a header and pass that with --include",
  );
}

export function commentSwallowsLine(place: Place): Diagnostic {
  return error(
    "comment-swallows-line",
    "this comment ends in a Shift-JIS, Big5 or GBK character whose last byte is a backslash, so compilers take the next line for part of it",
    "save the file as UTF-8, or add a full stop to the comment",
    { place },
  );
}

export function followMatchesNothing(glob: string): Diagnostic {
  return warning(
    "follow-matches-nothing",
    `the \`follow\` pattern "${glob}" matches no header that is included`,
    'write it as the header is included, such as "mylib/*.h", or add the header to `headers`',
  );
}
