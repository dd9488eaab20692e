import { isCppSource } from "../project/inputs.js";
import type { Project } from "../project/project.js";
import { type Compiler, findCompiler } from "../toolchain/compiler.js";
import { searchPathFlags } from "../toolchain/flags.js";
import type { Python } from "../toolchain/python.js";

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

export async function findTools(project: Project, python: Python): Promise<Tools> {
  const flags = searchPathFlags(project.cflags);
  const [compiler, cppCompiler] = await Promise.all([
    findCompiler("c", flags),
    project.language === "c++" || project.sources.some(isCppSource)
      ? findCompiler("c++", searchPathFlags(project.cppFlags))
      : undefined,
  ]);
  return { python, compiler, cppCompiler };
}
