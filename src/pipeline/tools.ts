import { isCppSource } from "../project/inputs.js";
import type { Project } from "../project/project.js";
import { type Compiler, findCompiler } from "../toolchain/compiler.js";
import { searchPathFlags } from "../toolchain/flags.js";
import type { Python } from "../toolchain/python.js";

export interface Tools {
  readonly python: Python;
  readonly compiler: Compiler;
  /** Only if a source is C++. */
  readonly cppCompiler: Compiler | undefined;
}

export async function findTools(project: Project, python: Python): Promise<Tools> {
  const flags = searchPathFlags(project.cflags);
  const [compiler, cppCompiler] = await Promise.all([
    findCompiler("c", flags),
    project.sources.some(isCppSource) ? findCompiler("c++", flags) : undefined,
  ]);
  return { python, compiler, cppCompiler };
}
