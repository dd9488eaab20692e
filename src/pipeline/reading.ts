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

  const watched = [...files, libclang.library].filter((path) => !path.startsWith(`${pinnedFolder()}/`));
  const search = {
    user: [...model.preamble.quoteDirs, ...argumentsOf(project.cflags, "-iquote"), ...project.includeDirs],
    system: [...tools.compiler.includeDirs, ...tools.python.includeDirs],
  };
  job.dependOn(
    withShadows(
      watched.filter((path) => path !== libclang.library),
      search,
    ),
  );
  job.dependOn(watched);
  if (!watched.every(isFile)) job.isVolatile = true;
  return model;
}
