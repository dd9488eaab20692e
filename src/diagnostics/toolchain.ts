/** What can go wrong with the machine's tools: Python, libclang, the compiler, the linker and pkg-config. */
import { type Diagnostic, error, type Place, warning } from "./diagnostic.js";

function someOf(names: readonly string[]): string {
  const shown = names.slice(0, 5).join(", ");
  return names.length > 5 ? `${shown} and ${names.length - 5} more` : shown;
}

export function unsupportedPlatform(platform: string): Diagnostic {
  return error("not-supported-yet", `${platform} is not supported yet`, "run ferrule on Linux, macOS or Windows");
}

export function unbalancedQuotes(origin: string, text: string): Diagnostic {
  return error("unbalanced-quotes", `${origin} ends inside a quote or an escape: ${text}`, "quote it as for a shell");
}

export function pythonNotFound(requested: string | undefined): Diagnostic {
  const cause = requested === undefined ? "there is no python3 or python on PATH" : `cannot find Python "${requested}"`;
  return error("python-not-found", cause, "install CPython, or give the path of its executable with --python");
}

export function pythonFailed(executable: string, output: string): Diagnostic {
  const cause = `${executable} does not run as a Python interpreter`;
  return error("python-failed", cause, "choose a working CPython with --python", { detail: output });
}

export function pythonUnsupported(executable: string, what: string, supported: string): Diagnostic {
  const remedy = `choose a standard CPython ${supported} with --python`;
  return error("python-unsupported", `${executable} is ${what}, which ferrule does not support`, remedy);
}

export function pythonLacksStableAbi(executable: string, version: string): Diagnostic {
  const remedy = "choose CPython 3.11 or later with --python, or build for this one without abi3";
  return error("python-unsupported", `${executable} is Python ${version}, whose stable ABI has no buffers`, remedy);
}

export function pythonHeadersMissing(executable: string, folders: readonly string[], version: string): Diagnostic {
  return error(
    "python-headers-missing",
    `${executable} has no Python.h in ${folders.join(" or ")}`,
    `install its development files (python${version}-dev or python${version}-devel), or choose another with --python`,
  );
}

export function libclangNotAt(path: string): Diagnostic {
  const remedy = "point it at libclang.so, or unset it to let ferrule install its own";
  return error("libclang-not-found", `FERRULE_LIBCLANG names ${path}, where there is no libclang`, remedy);
}

export function builtinHeadersMissing(library: string): Diagnostic {
  return error(
    "libclang-incomplete",
    `cannot find Clang's built-in headers (stddef.h) near ${library}`,
    "install them (libclang-common-N-dev on Debian), or unset FERRULE_LIBCLANG to let ferrule install its own libclang",
  );
}

export function libclangUnavailable(requirement: string, oldest: number, output: string | undefined): Diagnostic {
  return error(
    "libclang-not-found",
    `could not install ${requirement}, and the system has no libclang ${oldest} or later`,
    "let pip reach a package index and FERRULE_CACHE_DIR name a writable folder, or set FERRULE_LIBCLANG to a libclang",
    { detail: output },
  );
}

export function compilerNotFound(language: string, variable: string, chosen: string | undefined): Diagnostic {
  const what = `${language.toUpperCase()} compiler`;
  const cause = chosen === undefined ? `there is no ${what} on PATH` : `cannot find the ${what} "${chosen}"`;
  return error(
    "compiler-not-found",
    cause,
    `install ${chosen?.includes("mingw32") ? "MinGW-w64" : "GCC or Clang"}, or set ${variable} to one`,
  );
}

export function compilerFailed(command: string, output: string): Diagnostic {
  return error(
    "compiler-failed",
    `${command} cannot compile a file that only includes <stdio.h>`,
    "check CC, CFLAGS and --std, and that the C library's headers are installed",
    { detail: output },
  );
}

export function wrongTarget(program: string, triple: string, variable: string, platform: string): Diagnostic {
  const remedy = `set ${variable} to a compiler for that Python, or choose another Python with --python`;
  return error("wrong-target", `${program} builds for ${triple}, but the Python is for ${platform}`, remedy);
}

export function clangNeedsMsvcDriver(program: string, variable: string): Diagnostic {
  const cause = `${program} builds against Microsoft's libraries, but does not take the options of their tools`;
  return error("wrong-target", cause, `set ${variable} to clang-cl`);
}

export function msvcNotSetUp(program: string, output: string): Diagnostic {
  const remedy = "run ferrule in a Visual Studio developer prompt, which sets INCLUDE and LIB";
  return error("compiler-failed", `${program} cannot compile a file that only includes <stdio.h>`, remedy, {
    detail: output,
  });
}

export function msvcTooOld(program: string, version: string): Diagnostic {
  const remedy = "use Visual Studio 2022 17.9 or later, or set CC and CXX to clang-cl or to MinGW's compilers";
  return error("compiler-failed", `${program} has _MSC_VER ${version}, and lacks __typeof__`, remedy);
}

export function windowsPythonIncomplete(executable: string): Diagnostic {
  const remedy =
    "name the python.exe of a whole installation, and not of a virtual environment or an embeddable package";
  return error("python-headers-missing", `there is no include/patchlevel.h beside ${executable}`, remedy);
}

export function dllNotFound(name: string, library: string): Diagnostic {
  const remedy = "name its folder with -L, or call os.add_dll_directory before the import";
  return warning(
    "dll-not-found",
    `the module may not import: cannot find ${name}, for which ${library} stands`,
    remedy,
  );
}

export function pkgConfigNotFound(program: string): Diagnostic {
  const remedy = "install pkg-config, or give the library's -I, -L and -l options yourself";
  return error("pkg-config-not-found", `packages need ${program}, which cannot be found`, remedy);
}

export function packageNotFound(name: string, output: string, lookalike?: string): Diagnostic {
  const usual = `install its development files, or add the folder of ${name}.pc to PKG_CONFIG_PATH`;
  const remedy = lookalike === undefined ? usual : `did you mean "${lookalike}"? If not, ${usual}`;
  return error("package-not-found", `pkg-config cannot provide the package "${name}"`, remedy, { detail: output });
}

/** The start of a remedy, if `why` a write failed is a lack of space. */
const orMakeRoom = (why: string) => (/space|quota/i.test(why) ? "free some space there, or " : "");

export function scratchUnwritable(folder: string, why: string): Diagnostic {
  const variable = process.platform === "win32" ? "TEMP" : "TMPDIR";
  const remedy = `${orMakeRoom(why)}set ${variable} to a writable folder`;
  return error("temp-unwritable", `cannot write temporary files in ${folder}: ${why}`, remedy);
}

export function cacheUnwritable(folder: string, why: string): Diagnostic {
  const remedy = `${orMakeRoom(why)}set FERRULE_CACHE_DIR to a writable folder`;
  return error("cache-unwritable", `cannot write to the cache in ${folder}: ${why}`, remedy);
}

export function sourceFailed(place: Place, complaint: string, output: string): Diagnostic {
  const remedy = "correct the source, or give the -I, -D or --std options that it needs";
  return error("compile-failed", complaint, remedy, { detail: output, place });
}

export function runtimeFailed(output: string): Diagnostic {
  const remedy = "try without CFLAGS and cflags; if it still fails, please report this as a bug in ferrule";
  return error("runtime-failed", "the compiler rejects ferrule's runtime", remedy, { detail: output });
}

export function moduleFailed(place: Place | undefined, complaint: string, output: string): Diagnostic {
  const remedy = "check that a C file which only includes the headers compiles with the same options";
  return error("compile-failed", `the module does not compile: ${complaint}`, remedy, { detail: output, place });
}

export function expressionFailed(place: Place, text: string, complaint: string): Diagnostic {
  const remedy = "write a C expression over the parameters, `result` and what the headers declare";
  return error("bad-expression", `the expression "${text}" does not compile: ${complaint}`, remedy, { place });
}

export function wrappersDropped(keys: readonly string[], output: string): Diagnostic {
  const cause = `skipped because the compiler rejects their bindings: ${someOf(keys)}`;
  return warning("binding-rejected", cause, "`ferrule inspect` lists them; --exclude leaves them out quietly", {
    detail: output,
  });
}

export function runtimeApart(file: string, complaint: string): Diagnostic {
  const cause = `the runtime is in ${file}, because the headers clash with those that it includes: ${complaint}`;
  return warning(
    "runtime-apart",
    cause,
    "compile it with the other printed sources, or ask for it with --separate-runtime",
  );
}

export function compilerWarned(what: string, output: string): Diagnostic {
  return warning("compiler-warning", `the compiler has warnings about ${what}`, "add -w to CFLAGS to hide them", {
    detail: output,
  });
}

export function libraryNotFound(name: string, lookalike?: string): Diagnostic {
  const usual = "install its development files, or name its folder with -L";
  const remedy = lookalike === undefined ? usual : `did you mean -l${lookalike}? If not, ${usual}`;
  return error("library-not-found", `the linker cannot find the library -l${name}`, remedy);
}

export function linkFailed(output: string): Diagnostic {
  return error("link-failed", "the module does not link", "check the libraries, LDFLAGS and ldflags", {
    detail: output,
  });
}

export function notPositionIndependent(output: string): Diagnostic {
  const cause = "an object or static library was not compiled for use in a shared module";
  return error("link-failed", cause, "compile it with -fPIC, or link its shared version", { detail: output });
}

export function duplicateSymbols(names: readonly string[]): Diagnostic {
  const remedy = "leave one of the sources out, or make one definition static";
  return error("duplicate-symbol", `more than one input defines ${someOf(names)}`, remedy);
}

export function isOfOpenMp(symbol: string): boolean {
  return /^_?(omp|GOMP|__kmpc)_/.test(symbol);
}

export function openMpIgnored(place: Place): Diagnostic {
  const remedy = "add -fopenmp to the command or to `cflags`; -fno-openmp keeps one thread and hides this warning";
  return warning("openmp-ignored", "OpenMP is off, so this code runs on one thread", remedy, { place });
}

export function unresolvedSymbols(names: readonly string[]): Diagnostic {
  const cause = `the module would not import: the linked code uses ${someOf(names)}, which nothing defines`;
  const remedy = names.some(isOfOpenMp) ? "add -fopenmp" : "add the source or the library (-l) with the definition";
  return error("undefined-symbol", cause, remedy);
}

export function allocatorShadowed(library: string, names: readonly string[]): Diagnostic {
  const cause = `a process has one allocator, so the module calls the C library's ${someOf(names)} and not this library's`;
  const remedy = "run Python with the library in LD_PRELOAD, or rename the functions";
  return warning("name-shadowed", cause, remedy, { place: { file: library } });
}

export function startsBeforeRedirection(library: string, names: readonly string[]): Diagnostic {
  const cause = `code that this library runs as it loads would use the C library's ${someOf(names)} in place of its own`;
  return warning("name-shadowed", cause, "link the library with -Wl,-Bsymbolic", { place: { file: library } });
}

export function libraryIncomplete(names: readonly string[]): Diagnostic {
  const cause = `the module may not import: a shared library uses ${someOf(names)}, which no linked library defines`;
  return warning("undefined-symbol", cause, "add the library (-l) that it needs, or that library's folder (-L)");
}

export function nothingExported(count: number, likelyLibrary: string | undefined, isFatal: boolean): Diagnostic {
  const which = count === 1 ? "the one declared function is not" : `none of the ${count} declared functions is`;
  return (isFatal ? error : warning)(
    "nothing-exported",
    `${which} exported by the linked libraries, so a -l is probably missing`,
    likelyLibrary ? `add -l${likelyLibrary}` : "name the library with -l or --pkg, or add its sources to the inputs",
  );
}

export function outputUnwritable(folder: string, why: string): Diagnostic {
  return error(
    "output-unwritable",
    `cannot write to ${folder}: ${why}`,
    `${orMakeRoom(why)}choose a writable folder with -o`,
  );
}

export function wouldOverwrite(file: string): Diagnostic {
  const remedy = "move it away, or choose another folder with -o or another name with -m";
  return error("would-overwrite", "ferrule did not generate this file, and leaves it alone", remedy, {
    place: { file },
  });
}
