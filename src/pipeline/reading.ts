import type { Model } from "../model/declarations.js";
import { isCppSource } from "../project/inputs.js";
import { isFile } from "../toolchain/files.js";
import { argumentsOf } from "../toolchain/flags.js";
import { withShadows } from "../toolchain/headers.js";
import { findLibclang, pinnedFolder } from "../toolchain/libclang.js";
import type { Job } from "./job.js";
import { moduleDialect } from "./recipes.js";

export async function readHeaders(job: Job): Promise<Model> {
  const { project, tools } = job;
  const [libclang, { readModel }] = await Promise.all([findLibclang(tools.python), import("../read/read.js")]);
  job.progress("reading the headers");
  const dialect = moduleDialect(project);
  const { model, files, warnings } = readModel({
    libclang,
    compiler: tools.compiler,
    pythonIncludeDirs: tools.python.includeDirs,
    headers: project.headers,
    sources: project.sources.filter((source) => !isCppSource(source)),
    code: project.config?.module.code,
    includeDirs: project.includeDirs,
    macros: project.macros,
    forcedIncludes: project.forcedIncludes,
    std: dialect.std,
    cflags: [...dialect.cflags, ...project.cflags],
    follow: project.config?.module.follow ?? [],
  });
  job.warnings.push(...warnings);

  // The pinned libclang may be moments old, which would look like an edit during the build.
  const isWatched = (path: string) => !path.startsWith(`${pinnedFolder()}/`);
  const search = {
    user: [...model.preamble.quoteDirs, ...argumentsOf(project.cflags, "-iquote"), ...project.includeDirs],
    system: [...argumentsOf(project.cflags, "-isystem"), ...tools.python.includeDirs, ...tools.compiler.includeDirs],
  };
  job.dependOn(withShadows(files.filter(isWatched), search));
  job.dependOn([libclang.library].filter(isWatched));
  if (!files.every(isFile)) job.isVolatile = true;
  return model;
}
