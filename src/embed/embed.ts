/** Every step of `ferrule embed`, in order. */
import { readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import {
  badLibraryName,
  cannotChangeStacks,
  embeddingNeedsLinux,
  hidesSystemHeader,
} from "../diagnostics/embedding.js";
import { cleaningUpOnSignals } from "../toolchain/children.js";
import { findCompiler } from "../toolchain/compiler.js";
import { type FileContent, isFile } from "../toolchain/files.js";
import { searchPathFlags } from "../toolchain/flags.js";
import { readRuntimeFile } from "../toolchain/installation.js";
import { writeOutputs } from "../toolchain/output.js";
import { findPython, pythonWarnings, requirePythonHeaders } from "../toolchain/python.js";
import { environmentWords } from "../toolchain/words.js";
import { Workspace } from "../toolchain/workspace.js";
import { describe, locateFile } from "./describe.js";
import type { Skipped } from "./description.js";
import { printHeader } from "./header.js";
import { type Builder, compileRuntime, compileSource, findLibpython, linkLibrary } from "./library.js";
import { planInterface } from "./plan.js";
import { printSource } from "./source.js";
import { printTypeScript } from "./typescript.js";

export interface EmbedOptions {
  /** A Python file, or a package's folder. */
  readonly input: string;
  /** What the files and C names start with. The default is the input's name. */
  readonly module?: string | undefined;
  readonly out?: string | undefined;
  readonly python?: string | undefined;
  readonly only?: readonly string[] | undefined;
  readonly exclude?: readonly string[] | undefined;
  /** Also write a TypeScript module. */
  readonly typescript?: boolean | undefined;
  readonly onProgress?: ((step: string) => void) | undefined;
}

export interface EmbedResult {
  readonly name: string;
  readonly headerPath: string;
  readonly libraryPath: string;
  readonly typescriptPath?: string;
  /** Only for a Python that has no shared library of its own. */
  readonly libpythonPath?: string;
  /** The names of the C functions. */
  readonly exported: readonly string[];
  readonly skipped: readonly Skipped[];
  /** Among them, one for each that is skipped. */
  readonly warnings: readonly Diagnostic[];
}

export async function embed(options: EmbedOptions): Promise<EmbedResult> {
  if (process.platform !== "linux") throw new FerruleError(embeddingNeedsLinux());
  return cleaningUpOnSignals(async () => {
    const workspace = new Workspace();
    try {
      return await runSteps(options, workspace);
    } finally {
      workspace.close();
    }
  });
}

async function runSteps(options: EmbedOptions, workspace: Workspace): Promise<EmbedResult> {
  const { only = [], exclude = [], onProgress } = options;
  const file = locateFile(options.input);
  const name = options.module ?? file.stem.replace(/\W/gu, "_").replace(/^(?=\d|$)/, "_");
  if (!/^[A-Za-z_]\w*$/.test(name) || /^frl(_|$)/i.test(name)) throw new FerruleError(badLibraryName(name));
  const [cflags, ldflags] = [environmentWords("CFLAGS"), environmentWords("LDFLAGS")];
  const [python, compiler] = await Promise.all([
    findPython(options.python),
    findCompiler("c", searchPathFlags(cflags)),
  ]);
  requirePythonHeaders(python);
  const builder: Builder = { workspace, compiler, python, cflags, ldflags, warnings: pythonWarnings(python) };
  if (python.version.join(".") === "3.14.0") builder.warnings.push(cannotChangeStacks(python.executable));

  onProgress?.(`importing ${basename(file.path)}`);
  const [description, runtime] = await Promise.all([describe(workspace, python, file), compileRuntime(builder)]);
  const plan = planInterface(description.module, { name, file: file.path, only, exclude });
  const header = printHeader(plan);
  const source = printSource(plan, header, {
    python: python.executable,
    loader: ["loader", "arrays", "exit"].map((part) => readRuntimeFile(`embed/python/ferrule_${part}.py`)).join("\n"),
    file: file.relativePath,
    folder: file.root,
    pythonPath: file.pythonPath,
    packageFolders: description.packageFolders,
  });

  onProgress?.("compiling the library");
  const libpython = await findLibpython(builder, description.libpython);
  const objects = [await compileSource(builder, `${name}_embedded.c`, source), runtime];
  const library = await linkLibrary(builder, `lib${name}.so`, objects, libpython);

  const out = resolve(options.out ?? ".");
  const [headerPath, libraryPath] = [join(out, `${name}.h`), join(out, `lib${name}.so`)];
  const typescriptPath = options.typescript ? join(out, `${name}.ts`) : undefined;
  const libpythonPath = libpython.isMade ? join(out, basename(libpython.path)) : undefined;
  const files: FileContent[] = [
    { path: headerPath, content: header },
    { path: libraryPath, content: library, isExecutable: true },
  ];
  if (typescriptPath) files.push({ path: typescriptPath, content: printTypeScript(plan, libraryPath) });
  if (libpythonPath) files.push({ path: libpythonPath, content: readFileSync(libpython.path), isExecutable: true });
  writeOutputs(out, files);

  const hides = compiler.includeDirs.some((folder) => folder !== out && isFile(join(folder, `${name}.h`)));
  return {
    name,
    headerPath,
    libraryPath,
    ...(typescriptPath && { typescriptPath }),
    ...(libpythonPath && { libpythonPath }),
    exported: plan.exports.map(({ symbol }) => symbol),
    skipped: plan.skipped,
    warnings: [...plan.warnings, ...builder.warnings, ...(hides ? [hidesSystemHeader(`${name}.h`)] : [])],
  };
}
