/** Finds the Python that the module is built for. */

import { closeSync, openSync, readSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { pythonUntested } from "../diagnostics/pythons.js";
import { pythonFailed, pythonHeadersMissing, pythonNotFound, pythonUnsupported } from "../diagnostics/toolchain.js";
import { type Cacheable, cached, environmentKey } from "./cache.js";
import { isFile } from "./files.js";
import { host, isWindowsHost } from "./host.js";
import { executableDependencies, findExecutable, run } from "./process.js";
import type { Python } from "./types.js";
import { describeWindowsPython } from "./windows-python.js";

const oldestMinor = 10;
/** Of those that are tested. runtime/python/versions.h has the same number. */
const newestMinor = 15;

/** Old Pythons can run it too, so that they are refused by their version. */
const description = `
import json, os, platform, sys, sysconfig
paths = sysconfig.get_paths()
print(json.dumps({
    "executable": sys.executable,
    "implementation": platform.python_implementation(),
    "version": list(sys.version_info[:3]),
    "isFreeThreaded": bool(sysconfig.get_config_var("Py_GIL_DISABLED")),
    "includeDirs": sorted({paths["include"], paths["platinclude"]}),
    "extensionSuffix": sysconfig.get_config_var("EXT_SUFFIX"),
    "platform": sysconfig.get_platform(),
    "machine": platform.machine() if sys.platform == "darwin" else None,
    "libraryDir": os.path.join(sys.base_prefix, "libs") if os.name == "nt" else None,
    "standardModules": sorted(getattr(sys, "stdlib_module_names", ())),
}))
`;

/** The requested interpreter, else the active virtual environment's, else the one on PATH. */
export async function findPython(option?: string): Promise<Python> {
  const requested = option ?? (process.env.FERRULE_PYTHON || undefined);
  const foreign = requested !== undefined && !isWindowsHost ? describeWindowsPython(requested) : undefined;
  const { executable, python } = foreign ? { ...foreign, python: foreign } : await askPython(requested);
  const problem = whyUnsupported(python);
  if (problem) throw new FerruleError(pythonUnsupported(executable, problem, `3.${oldestMinor} to 3.${newestMinor}`));
  return python;
}

async function askPython(requested: string | undefined) {
  const { VIRTUAL_ENV } = process.env;
  const usual = [...(VIRTUAL_ENV ? [join(VIRTUAL_ENV, host.environmentPython)] : []), ...host.pythonNames];
  const executable = (requested === undefined ? usual : [requested]).map(findExecutable).find(Boolean);
  if (!executable) throw new FerruleError(pythonNotFound(requested));

  const shim = pyenvShim(executable);
  const key = [description, executable, shim, environmentKey(["PYTHONHOME", "MACOSX_DEPLOYMENT_TARGET"])];
  const { value: python } = await cached("python", key, () => describe(executable, shim));
  return { executable, python };
}

/** What a module has to link: nothing, except on Windows. The stable ABI has a library with no minor version. */
export function pythonLibraries({ libraryDir, version }: Python, isAbi3 = false): string[] {
  // For a later Python the runtime keeps to the stable ABI, though the user's own code need not.
  const minors = isAbi3 ? [""] : version[1] > newestMinor ? [version[1], ""] : [version[1]];
  return libraryDir ? minors.map((minor) => join(libraryDir, `python${version[0]}${minor}.lib`)) : [];
}

/** For a version that is later than those tested. */
export function pythonWarnings(python: Python): Diagnostic[] {
  if (python.version[1] <= newestMinor) return [];
  return [pythonUntested(python.executable, shortVersion(python), `3.${newestMinor}`)];
}

export function requirePythonHeaders(python: Python): void {
  if (python.includeDirs.some((folder) => isFile(join(folder, "Python.h")))) return;
  throw new FerruleError(pythonHeadersMissing(python.executable, python.includeDirs, shortVersion(python)));
}

function shortVersion({ version }: Python): string {
  return `${version[0]}.${version[1]}`;
}

function whyUnsupported(python: Python): string | undefined {
  const [major, minor] = python.version;
  if (python.implementation !== "CPython") return python.implementation;
  if (major !== 3 || minor < oldestMinor) return `Python ${shortVersion(python)}`;
  return python.isFreeThreaded ? "a free-threaded build" : undefined;
}

async function describe(executable: string, shim: Shim | undefined): Promise<Cacheable<Python>> {
  // Without the first line, a json.py in the current folder would be imported.
  const script = `import sys; sys.path = [entry for entry in sys.path if entry]\n${description}`;
  const { ok, stdout, stderr } = await run([executable, "-c", script], { env: { PYTHONPATH: "" } });
  const answer = stdout.split("\n").findLast((line) => line.startsWith("{") && line.includes('"extensionSuffix"'));
  if (!ok || !answer) throw new FerruleError(pythonFailed(executable, stderr));
  const { machine, ...python }: Python & { machine?: string } = JSON.parse(answer);
  if (machine) {
    const { macosPlatform } = await import("./platforms/macos.js");
    Object.assign(python, { platform: macosPlatform(python.platform, machine, process.env.MACOSX_DEPLOYMENT_TARGET) });
  }
  const environmentFile = join(dirname(dirname(python.executable)), "pyvenv.cfg");
  return {
    value: python,
    dependencies: [executable, python.executable, environmentFile, ...(shim?.dependencies ?? [])],
    // Any other launcher may pick another Python tomorrow, for reasons of its own.
    isVolatile: !shim && !isPlainInterpreter(executable),
  };
}

interface Shim {
  readonly environment: unknown;
  readonly dependencies: readonly string[];
}

/** pyenv's shims take longer than a whole cached build, and what they choose by is known. */
function pyenvShim(executable: string): Shim | undefined {
  const root = dirname(dirname(executable));
  if (basename(dirname(executable)) !== "shims" || !/PYENV_ROOT=/.test(firstBytes(executable, 1024))) return undefined;
  const folders = [resolve(process.env.PYENV_DIR ?? "."), process.cwd()].flatMap(withAncestors);
  const name = basename(executable);
  return {
    environment: environmentKey(["PYENV_VERSION", "PATH"]),
    dependencies: [
      ...folders.map((folder) => join(folder, ".python-version")),
      join(root, "version"),
      ...executableDependencies(name),
    ],
  };
}

function withAncestors(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...withAncestors(dirname(folder))];
}

function isPlainInterpreter(executable: string): boolean {
  return /^python[\d.]*[dt]?(\.exe)?$/.test(basename(realpathSync(executable))) && firstBytes(executable, 2) !== "#!";
}

function firstBytes(path: string, count: number): string {
  const buffer = Buffer.alloc(count);
  const file = openSync(path, "r");
  try {
    return buffer.toString("latin1", 0, readSync(file, buffer));
  } finally {
    closeSync(file);
  }
}
