/** What can go wrong with `ferrule embed`. */
import type { Diagnostic, Place } from "./diagnostic.js";

const guardMain = 'move what runs it as a program under `if __name__ == "__main__":`';

export function embeddingNeedsLinux(): Diagnostic {
  const cause = "`ferrule embed` is not supported on this system yet";
  return { code: "not-supported-yet", severity: "error", cause, remedy: "run it on Linux" };
}

export function notPythonFile(path: string): Diagnostic {
  const remedy = "name a .py file, or a folder that has an __init__.py";
  return { code: "unknown-input", severity: "error", cause: `"${path}" is not a Python file or package`, remedy };
}

export function badLibraryName(name: string): Diagnostic {
  const cause = `"${name}" cannot start the names of C functions`;
  return { code: "bad-module-name", severity: "error", cause, remedy: "give -m ASCII letters, digits and _" };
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
  return { code: "import-failed", severity: "error", place, cause, remedy, detail: trace };
}

export function importEndedPython(file: string, detail: string): Diagnostic {
  const cause = "importing the file ended Python, or did not finish";
  return { code: "import-failed", severity: "error", place: { file }, cause, remedy: guardMain, detail };
}

export function notExported(name: string, place: Place, reason: string, remedy: string): Diagnostic {
  return { code: "not-exported", severity: "warning", place, cause: `\`${name}\` is skipped: ${reason}`, remedy };
}

export function defaultOnly(name: string, place: Place, parameter: string, reason: string): Diagnostic {
  const cause = `\`${name}\` always gets the default for \`${parameter}\`: ${reason}`;
  const remedy = "if C is to pass it, annotate it with a type that has a C form";
  return { code: "default-only", severity: "warning", place, cause, remedy };
}

export function assumedDtype(name: string, place: Place): Diagnostic {
  const cause = `\`${name}\` has an array with no dtype, which is taken to be float64`;
  const remedy = "name the dtype, as in NDArray[np.float64] or NDArray[np.uint8]";
  return { code: "assumed-dtype", severity: "warning", place, cause, remedy };
}

export function changesLost(name: string, place: Place, parameter: string): Diagnostic {
  const cause = `\`${name}\` changes \`${parameter}\`, which is a copy, so the caller will not see that`;
  const remedy = "return the new value, or take an NDArray, which is the caller's own memory";
  return { code: "changes-lost", severity: "warning", place, cause, remedy };
}

export function opaqueResult(name: string, place: Place, cls: string): Diagnostic {
  const cause = `\`${name}\` gives a \`${cls}\`, which C can only release, since no exported function takes one`;
  const remedy = "return plain values, such as an NDArray, a list or a dataclass, or export a function that reads it";
  return { code: "opaque-result", severity: "warning", place, cause, remedy };
}

export function renamedInC(name: string, place: Place, symbol: string): Diagnostic {
  const cause = `\`${name}\` is \`${symbol}\` in C, since its own name is taken`;
  return { code: "renamed", severity: "warning", place, cause, remedy: "use that name, or choose another in Python" };
}

export function nothingToExport(file: string): Diagnostic {
  const remedy = "annotate the parameters and the result of a function whose name does not start with _";
  return { code: "nothing-exported", severity: "warning", place: { file }, cause: "no function is exported", remedy };
}

export function hidesSystemHeader(header: string): Diagnostic {
  const cause = `${header} has the name of a system header, which it hides if its folder is given with -I`;
  const remedy = "choose another name with -m, or give the folder with -iquote";
  return { code: "hides-system-header", severity: "warning", cause, remedy };
}

export function noSharedLibpython(python: string, name: string, detail?: string): Diagnostic {
  const cause = `${python} has no lib${name}.so, and no static library from which one can be made`;
  const remedy = `install lib${name} and its development files, or choose a Python built with --enable-shared`;
  return { code: "no-libpython", severity: "error", cause, remedy, detail };
}
