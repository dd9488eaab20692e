/** Has the target Python import the file and describe it. */
import { basename, delimiter, dirname, join, relative, resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { importEndedPython, importFailed, notPythonFile } from "../diagnostics/embedding.js";
import { inputNotFound } from "../diagnostics/inputs.js";
import { isFile, readIfPresent, statIfPresent } from "../toolchain/files.js";
import { runtimeFolder } from "../toolchain/installation.js";
import type { Python } from "../toolchain/types.js";
import type { Workspace } from "../toolchain/workspace.js";
import type { Description, ImportFailure } from "./description.js";

export interface PythonFile {
  readonly path: string;
  /** The folder that holds the file, or else the top of its package. */
  readonly root: string;
  readonly relativePath: string;
  readonly stem: string;
  /** `PYTHONPATH` as it is now, which the library remembers. */
  readonly pythonPath: readonly string[];
}

/** A package's folder stands for its `__init__.py`. */
export function locateFile(input: string): PythonFile {
  if (!statIfPresent(input)) throw new FerruleError(inputNotFound("file", input));
  const path = isFile(input) ? resolve(input) : resolve(input, "__init__.py");
  if (!path.endsWith(".py") || !isFile(path)) throw new FerruleError(notPythonFile(input));
  const isPackage = (folder: string) => /^[^.]+$/.test(basename(folder)) && isFile(join(folder, "__init__.py"));
  let root = dirname(path);
  while (isPackage(root)) root = dirname(root);
  return {
    path,
    root,
    relativePath: relative(root, path),
    stem: basename(path) === "__init__.py" ? basename(dirname(path)) : basename(path, ".py"),
    pythonPath: (process.env.PYTHONPATH ?? "").split(delimiter).flatMap((folder) => (folder ? resolve(folder) : [])),
  };
}

export async function describe(workspace: Workspace, python: Python, file: PythonFile): Promise<Description> {
  const output = workspace.newPath("description.json");
  const script = join(runtimeFolder, "embed", "python", "ferrule_describe.py");
  // As in the library: UTF-8, and no PYTHON* variables.
  const options = ["-E", "-B", "-X", "utf8"];
  const { stderr } = await workspace.run([
    python.executable,
    ...[...options, script, output, file.root, file.relativePath, ...file.pythonPath],
  ]);
  const text = readIfPresent(output)?.toString();
  if (!text) throw new FerruleError(importEndedPython(file.path, stderr));
  const answer: Description & { failure?: ImportFailure } = JSON.parse(text);
  if (!answer.failure) return answer;
  const { type, summary, place, trace } = answer.failure;
  throw new FerruleError(importFailed({ file: file.path, ...place }, type, summary, python.executable, trace));
}
