/** What `generate` writes for the build system itself. */
import { utimesSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isFile, statIfPresent } from "../toolchain/files.js";
import { writeOutputs } from "../toolchain/output.js";

function write(file: string, content: string): void {
  const path = resolve(file);
  writeOutputs(dirname(path), [{ path, content, isUnmarked: true }]);
}

/** A Makefile rule, as `-MD -MP` gives: the empty rules let a header go without breaking the build. */
export function writeDepfile(file: string, target: string, dependencies: readonly string[]): void {
  const escaped = (path: string) => path.replace(/[ \t#]/g, "\\$&").replaceAll("$", "$$$$");
  const files = [...new Set(dependencies)].filter(isFile).sort();
  const names = files.map(escaped);
  write(file, `${[`${escaped(target)}:`, ...names].join(" \\\n  ")}\n${names.map((name) => `${name}:\n`).join("")}`);

  // Unchanged output keeps its time, and make would then run the rule for ever.
  const timeOf = (path: string) => statIfPresent(path)?.mtimeNs ?? 0n;
  const written = timeOf(target);
  if (files.some((path) => timeOf(path) > written)) utimesSync(target, new Date(), new Date());
}

/** For `@FILE` on a compiler's command line. The level of optimisation is left to the build. */
export function writeFlagsFile(file: string, flags: readonly string[]): void {
  const kept = flags.filter((flag) => !flag.startsWith("-O"));
  write(file, kept.map((flag) => `"${flag.replace(/["\\]/g, "\\$&")}"\n`).join(""));
}
