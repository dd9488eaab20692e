import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives the run a temporary folder of its own. A helper that test files share has no hook for removing its files. */
export default function useScratchFolder(): () => void {
  const folder = mkdtempSync(join(tmpdir(), "ferrule-unit-"));
  process.env.TMPDIR = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
