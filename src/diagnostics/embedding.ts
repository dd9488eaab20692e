/** What can go wrong with `ferrule embed`. */
import { type Diagnostic, error, type Place, warning } from "./diagnostic.js";

const guardMain = 'move what runs it as a program under `if __name__ == "__main__":`';

export function embeddingNeedsLinux(): Diagnostic {
  const cause = "`ferrule embed` is not supported on this system yet";
  return error("not-supported-yet", cause, "run it on Linux");
}

export function notPythonFile(path: string): Diagnostic {
  const remedy = "name a .py file, or a folder that has an __init__.py";
  return error("unknown-input", `"${path}" is not a Python file or package`, remedy);
}

export function badLibraryName(name: string): Diagnostic {
  const cause = `"${name}" cannot start the names of C functions`;
  return error("bad-module-name", cause, "give -m ASCII letters, digits and _");
}

export function importFailed(place: Place, type: string, summary: string, python: string, trace: string): Diagnostic {
  const remedies: Record<string, string> = {
    SystemExit: guardMain,
    EOFError: guardMain,
    ModuleNotFoundError: `install it for ${python}, choose a Python that has it with --python, or put the folder that holds it in PYTHONPATH`,
    ...(summary.includes("relative import") && {
      ImportError: "give each folder of its package an __init__.py, which may be empty",
    }),
  };
  const remedy = remedies[type] ?? "correct the file, which ferrule imports in order to read its annotations";
  const cause = `importing the file raised ${summary}`;
  return error("import-failed", cause, remedy, { place, detail: trace });
}

export function importEndedPython(file: string, detail: string): Diagnostic {
  const cause = "importing the file ended Python, or did not finish";
  return error("import-failed", cause, guardMain, { place: { file }, detail });
}

export function notExported(name: string, place: Place, reason: string, remedy: string): Diagnostic {
  return warning("not-exported", `\`${name}\` is skipped: ${reason}`, remedy, { place });
}

export function defaultOnly(name: string, place: Place, parameter: string, reason: string): Diagnostic {
  const cause = `\`${name}\` always gets the default for \`${parameter}\`: ${reason}`;
  const remedy = "if C is to pass it, annotate it with a type that has a C form";
  return warning("default-only", cause, remedy, { place });
}

export function assumedDtype(name: string, place: Place): Diagnostic {
  const cause = `\`${name}\` has an array with no dtype, which is taken to be float64`;
  const remedy = "name the dtype, as in NDArray[np.float64] or NDArray[np.uint8]";
  return warning("assumed-dtype", cause, remedy, { place });
}

export function changesLost(name: string, place: Place, parameter: string): Diagnostic {
  const cause = `\`${name}\` changes \`${parameter}\`, which is a copy, so the caller will not see that`;
  const remedy = "return the new value, or take an NDArray, which is the caller's own memory";
  return warning("changes-lost", cause, remedy, { place });
}

export function opaqueResult(name: string, place: Place, cls: string): Diagnostic {
  const cause = `\`${name}\` gives a \`${cls}\`, which C can only release, since no exported function takes one`;
  const remedy = "return plain values, such as an NDArray, a list or a dataclass, or export a function that reads it";
  return warning("opaque-result", cause, remedy, { place });
}

export function renamedInC(name: string, place: Place, symbol: string): Diagnostic {
  const cause = `\`${name}\` is \`${symbol}\` in C, since its own name is taken`;
  return warning("renamed", cause, "use that name, or choose another in Python", { place });
}

export function nothingToExport(file: string): Diagnostic {
  const remedy = "annotate the parameters and the result of a function whose name does not start with _";
  return warning("nothing-exported", "no function is exported", remedy, { place: { file } });
}

export function hidesSystemHeader(header: string): Diagnostic {
  const cause = `${header} has the name of a system header, which it hides if its folder is given with -I`;
  const remedy = "choose another name with -m, or give the folder with -iquote";
  return warning("hides-system-header", cause, remedy);
}

export function noSharedLibpython(python: string, name: string, detail?: string): Diagnostic {
  const cause = `${python} has no lib${name}.so, and no static library from which one can be made`;
  const remedy = `install lib${name} and its development files (in conda, the package libpython), or choose a Python built with --enable-shared`;
  return error("no-libpython", cause, remedy, { detail });
}

export function cannotChangeStacks(python: string): Diagnostic {
  const cause = `${python} is Python 3.14.0, so calls from Node, a coroutine or a thread with a small stack will fail`;
  return warning("python-unsupported", cause, "use Python 3.14.1 or later");
}
