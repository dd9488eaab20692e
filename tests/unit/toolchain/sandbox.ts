import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, vi } from "vitest";
import { FerruleError } from "../../../src/diagnostics/diagnostic.js";

/** Gives each test of the calling file an empty current folder, an empty cache and no flags from outside. */
export function useSandbox() {
  const home = process.cwd();
  let root = "";
  beforeEach(() => {
    root = realpathSync(mkdtempSync(join(tmpdir(), "ferrule-test-")));
    process.chdir(root);
    vi.stubEnv("FERRULE_CACHE_DIR", join(root, "cache"));
    for (const name of ["CFLAGS", "CXXFLAGS", "LDFLAGS", "FERRULE_LIBCLANG"]) vi.stubEnv(name, undefined);
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    process.chdir(home);
    rmSync(root, { recursive: true, force: true });
  });
  const path = (name: string) => join(root, name);
  return {
    path,
    write(name: string, text = "", mode = 0o644): string {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), text, { mode });
      return path(name);
    },
  };
}

/** A result is not stored while its files are only a clock tick old. */
export function settle(): Promise<void> {
  return setTimeout(40);
}

/** The first diagnostic with which `work` fails. */
export async function failure(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error("it did not fail"),
    (reason) => reason,
  );
  if (!(error instanceof FerruleError) || !error.diagnostics[0]) throw error;
  return error.diagnostics[0];
}
