/**
 * Without its flag a compiler ignores OpenMP in silence. ferrule warns and does not add the flag, which needs a library
 * at import, changes the order of sums, and can hang a process that forks.
 */
import { openMpIgnored } from "../diagnostics/toolchain.js";
import type { Job } from "./job.js";
import { withoutComments } from "./source-text.js";

/** `simd` and `declare` start no threads. */
const usesThreads =
  /^[ \t]*#[ \t]*(pragma[ \t]+omp[ \t]+(?!simd|declare)\w|include[ \t]*[<"]omp\.h[>"])|\b_Pragma\s*\(\s*"\s*omp\s+(?!simd|declare)\w|\bomp::directive\b|^[ \t]*#[ \t]*define\b.*\bomp[ \t]+parallel\b|\(\s*omp[ \t]+parallel\b/m;
const decidesOpenMp = /^(-f(no-)?openmp(=.*)?|[-/][qQ]?openmp(:.*)?)$/;

/** `files` are the user's sources and headers, with their text. */
export function warnOfIgnoredOpenMp({ project, warnings }: Job, files: ReadonlyMap<string, string>): void {
  if ([...project.cflags, ...project.cppFlags].some((flag) => decidesOpenMp.test(flag))) return;
  for (const [file, text] of files) {
    const code = text.includes("omp") ? withoutComments(text) : "";
    const use = usesThreads.exec(code);
    if (!use) continue;
    warnings.push(openMpIgnored({ file, line: code.slice(0, use.index).split("\n").length }));
    return;
  }
}
