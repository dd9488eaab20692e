/** What CMake has to know of a configuration before any header is read. */
import { macroFlag } from "../project/compile-settings.js";
import { isCppSource } from "../project/inputs.js";
import { resolveProject } from "../project/project.js";
import { locateLibraries } from "../toolchain/libraries.js";
import { platforms } from "../toolchain/platforms/index.js";
import { usualPlatform } from "../toolchain/platforms/targets.js";
import { findPython } from "../toolchain/python.js";

export async function describeConfig(config: string, python: string | undefined) {
  const target = await findPython(python);
  const project = await resolveProject({ inputs: [config] }, target.standardModules);
  const platform = platforms[usualPlatform(target.platform)];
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
      ...platform.searchAtImport(locateLibraries(libraries, [], platform.libraryFileNames).importFolders),
      ...platform.libraryWords(libraries),
    ],
  };
}
