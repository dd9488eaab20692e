/** What CMake has to know of a configuration before any header is read. */
import { macroFlag } from "../project/compile-settings.js";
import { isCppSource } from "../project/inputs.js";
import { resolveProject } from "../project/project.js";
import { libraryArguments, locateLibraries } from "../toolchain/libraries.js";
import { linkFlags } from "../toolchain/platform.js";
import { findPython } from "../toolchain/python.js";

export async function describeConfig(config: string, python: string | undefined) {
  const project = await resolveProject({ inputs: [config] }, (await findPython(python)).standardModules);
  const { name, language, headers, sources, libraries } = project;
  const shared = [
    ...project.macros.map(macroFlag),
    ...project.forcedIncludes.map((file) => `-include${file}`),
    ...project.includeDirs.map((folder) => `-I${folder}`),
  ];
  const standard = (std: string | undefined) => (std === undefined ? [] : [`-std=${std}`]);
  return {
    name,
    language: language ?? "",
    abi3: project.isAbi3,
    // With no header, the generated source includes those of its own language.
    sources: sources.filter((source) => headers.length > 0 || isCppSource(source) !== (language === "c++")),
    cflags: [...standard(project.std), ...shared, ...project.cflags],
    cxxflags: [...standard(project.cppStd), ...shared, ...project.cppFlags],
    ldflags: [
      ...locateLibraries(libraries, []).importFolders.flatMap(linkFlags.searchAtImport),
      ...libraryArguments(libraries),
    ],
  };
}
