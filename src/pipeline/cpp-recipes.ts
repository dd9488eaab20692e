/** The flags with which the parts of a C++ module are compiled. */
import type { Preamble } from "../model/preamble.js";
import type { Project } from "../project/project.js";
import { isClang } from "../toolchain/cpp-flags.js";
import { moduleCompiler, type Tools } from "./tools.js";

export const defaultCppStandard = "gnu++17";

/** What reading needs too comes from `project`. Visibility stays the default, and is narrowed by the link. */
function sharedFlags(project: Project, preamble: Preamble): string[] {
  return [
    ...["-fPIC", "-fno-strict-aliasing", `-std=${project.cppStd ?? defaultCppStandard}`],
    ...preamble.quoteDirs.flatMap((folder) => ["-iquote", folder]),
    ...project.includeDirs.map((folder) => `-I${folder}`),
    ...(project.ownFunctionFlags ?? []),
    ...project.cppFlags,
  ];
}

export function cppModuleFlags(project: Project, tools: Tools, preamble: Preamble): string[] {
  return [
    ...["-fno-plt", "-fno-semantic-interposition"],
    ...(isClang(moduleCompiler(project, tools)) ? ["-ferror-limit=0"] : []),
    ...sharedFlags(project, preamble),
    // Missing symbols are traced through the object's machine code, from section to section.
    ...["-fexceptions", "-frtti", "-ffunction-sections", "-fdata-sections", "-fno-lto"],
  ];
}

/** Another build system exports everything, and GCC's unique symbols would be merged with those of other modules. */
export function cppStandaloneFlags(project: Project, tools: Tools, preamble: Preamble): string[] {
  const unmerged = isClang(moduleCompiler(project, tools)) ? [] : ["-fno-gnu-unique"];
  return ["-O2", ...unmerged, ...sharedFlags(project, preamble)];
}
