import { valueFamilies } from "../mappings/cpp/values.js";
import type { Model } from "../model/declarations.js";
import { isCppSource } from "../project/inputs.js";
import { isFile, isWithin } from "../toolchain/files.js";
import { argumentsOf } from "../toolchain/flags.js";
import { withShadows } from "../toolchain/headers.js";
import { type Libclang, pinnedFolder, withLibclang } from "../toolchain/libclang.js";
import type { Job } from "./job.js";
import { moduleDialect } from "./recipes.js";
import { ownTexts } from "./source-text.js";
import { moduleCompiler, pythonComesFirst } from "./tools.js";

export function readHeaders(job: Job): Promise<Model> {
  return withLibclang(job.tools.python, (libclang) => readWith(libclang, job));
}

async function readWith(libclang: Libclang, job: Job): Promise<Model> {
  const { project, tools } = job;
  job.progress("reading the headers");
  const dialect = moduleDialect(project);
  const [isCpp, compiler] = [project.language === "c++", moduleCompiler(project, tools)];
  const sources = project.sources.filter((source) => isCppSource(source) === isCpp);
  const cflags = isCpp ? project.cppFlags : [...dialect.cflags, ...project.cflags];
  const instantiate = project.config?.module.instantiate;
  const { model, files, warnings, std } = await job.reader.read({
    language: project.language,
    instantiate:
      instantiate &&
      Object.entries(instantiate.value).map(([name, text]) => ({ name, text, place: instantiate.place })),
    valueClasses: Object.keys(valueFamilies),
    libclang,
    compiler,
    pythonIncludeDirs: tools.python.includeDirs,
    pythonComesFirst: pythonComesFirst(tools),
    headers: project.headers,
    sources: sources.length > 0 || project.config?.module.code ? sources : project.sources,
    code: project.config?.module.code,
    includeDirs: project.includeDirs,
    macros: project.macros,
    forcedIncludes: project.forcedIncludes,
    std: isCpp ? project.cppStd : dialect.std,
    cflags,
    follow: project.config?.module.follow ?? [],
  });
  job.warnings.push(...warnings);
  job.headerTexts = ownTexts(job, files);
  if (std !== undefined) job.project = { ...project, cppStd: std };

  // The pinned libclang may be moments old, which would look like an edit during the build.
  const isWatched = (path: string) => !isWithin(pinnedFolder(), path);
  const search = {
    user: [...model.preamble.quoteDirs, ...argumentsOf(cflags, "-iquote"), ...project.includeDirs],
    system: [...argumentsOf(cflags, "-isystem"), ...compiler.includeDirs, ...tools.python.includeDirs],
  };
  job.dependOn(withShadows(files.filter(isWatched), search));
  job.dependOn([libclang.library].filter(isWatched));
  if (!files.every(isFile)) job.isVolatile = true;
  return model;
}
