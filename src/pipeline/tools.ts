import { join } from "node:path";
import { isCppSource } from "../project/inputs.js";
import type { Project } from "../project/project.js";
import { findCompiler } from "../toolchain/compiler.js";
import { isFile } from "../toolchain/files.js";
import { searchPathFlags } from "../toolchain/flags.js";
import type { Compiler, Python } from "../toolchain/types.js";

export interface Tools {
  readonly python: Python;
  readonly compiler: Compiler;
  /** Only if the headers or a source are C++. */
  readonly cppCompiler: Compiler | undefined;
}

/** The one that compiles the module's own unit, and so sees the headers. */
export function moduleCompiler({ language }: Project, tools: Tools): Compiler {
  return (language === "c++" && tools.cppCompiler) || tools.compiler;
}

/**
 * Python's folder is searched last, since it has headers with such common names as `token.h`. But if another Python's
 * is on the compiler's own path, that must not be the one found.
 */
export function pythonComesFirst({ compiler, cppCompiler }: Tools): boolean {
  const folders = [...compiler.includeDirs, ...(cppCompiler?.includeDirs ?? [])];
  return folders.some((folder) => isFile(join(folder, "Python.h")));
}

export async function findTools(project: Project, python: Python): Promise<Tools> {
  const flags = searchPathFlags(project.cflags);
  const [compiler, cppCompiler] = await Promise.all([
    findCompiler("c", flags, python.platform),
    project.language === "c++" || project.sources.some(isCppSource)
      ? findCompiler("c++", searchPathFlags(project.cppFlags), python.platform)
      : undefined,
  ]);
  return { python, compiler, cppCompiler };
}
