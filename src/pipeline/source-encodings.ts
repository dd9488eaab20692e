/** Sources go straight to the compiler, which misreads some encodings and does not say so. */
import { FerruleError } from "../diagnostics/diagnostic.js";
import { swallowedLineFault, wideEncodingFault } from "../read/input/encoding.js";
import { isWithin, readIfPresent } from "../toolchain/files.js";
import type { Job } from "./job.js";

/** `paths` are the sources, and whatever their objects depend on. */
export function checkSourceEncodings({ project, tools }: Job, paths: readonly string[]): void {
  if ([...project.cflags, ...project.cppFlags].some((flag) => flag.startsWith("-finput-charset="))) return;
  const compilers = [tools.compiler, ...(tools.cppCompiler ? [tools.cppCompiler] : [])];
  const installed = [...tools.python.includeDirs, ...compilers.flatMap(({ includeDirs }) => includeDirs)];
  const programs = new Set(compilers.flatMap(({ dependencies }) => dependencies));
  const faults = [...new Set(paths)].flatMap((path) => {
    if (programs.has(path) || installed.some((folder) => isWithin(folder, path))) return [];
    const bytes = readIfPresent(path)?.toString("latin1") ?? "";
    return wideEncodingFault(path, bytes) ?? swallowedLineFault(path, bytes) ?? [];
  });
  if (faults.length > 0) throw new FerruleError(...faults);
}
