/** Sources go straight to the compiler, which misreads some encodings and does not say so. */
import { FerruleError } from "../diagnostics/diagnostic.js";
import { swallowedLineFault, wideEncodingFault } from "../read/input/encoding.js";
import type { Job } from "./job.js";

/** `files` are the sources, and whatever their objects depend on, with their bytes. */
export function checkSourceEncodings({ project }: Job, files: ReadonlyMap<string, string>): void {
  if ([...project.cflags, ...project.cppFlags].some((flag) => flag.startsWith("-finput-charset="))) return;
  const faults = [...files].flatMap(
    ([path, bytes]) => wideEncodingFault(path, bytes) ?? swallowedLineFault(path, bytes) ?? [],
  );
  if (faults.length > 0) throw new FerruleError(...faults);
}
