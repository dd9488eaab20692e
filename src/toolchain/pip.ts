/** Installs a wheel into a folder of its own, with whatever installer the machine has. */
import { mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { discard, systemMessage, temporaryPath } from "./files.js";
import { type Command, findExecutable, run } from "./process.js";
import type { Python } from "./types.js";

/** A virtual environment made without pip can still run the copy that comes with Python. */
const bundledPip = `
import ensurepip, glob, os, runpy, sys, sysconfig
folders = [os.path.join(os.path.dirname(ensurepip.__file__), "_bundled"), sysconfig.get_config_var("WHEEL_PKG_DIR")]
sys.path[:0] = [wheel for folder in folders if folder for wheel in glob.glob(os.path.join(folder, "pip-*.whl"))]
runpy.run_module("pip", run_name="__main__", alter_sys=True)
`;

const pipOptions = ["install", "--no-compile", "--no-input", "--no-user", "--disable-pip-version-check"];

/** In order of preference. */
function installers({ executable }: Python): { program: Command; options: string[] }[] {
  const found = (name: string, options: string[]) => {
    const path = findExecutable(name);
    return path ? [{ program: [path] satisfies Command, options }] : [];
  };
  return [
    { program: [executable, "-I", "-m", "pip"], options: pipOptions },
    { program: [executable, "-I", "-c", bundledPip], options: pipOptions },
    ...found("uv", ["pip", "install", "--python", executable]),
    ...found("pip3", pipOptions),
  ];
}

/**
 * Resolves to what went wrong, if anything did. The folder appears by one rename, so concurrent runs never see half
 * of it. `isInstalled` tells another run's finished work from a damaged folder.
 */
export async function installPackage(
  requirement: string,
  folder: string,
  python: Python,
  isInstalled: () => boolean,
): Promise<string | undefined> {
  const staging = temporaryPath(dirname(folder));
  try {
    mkdirSync(staging, { recursive: true });
    const target = join(staging, "new");
    const failure = await runInstaller(python, ["--target", target, requirement], staging);
    if (failure !== undefined || isInstalled()) return failure;
    try {
      renameSync(target, folder);
    } catch {
      if (isInstalled()) return undefined;
      renameSync(folder, join(staging, "damaged"));
      renameSync(target, folder);
    }
    return undefined;
  } catch (error) {
    return `${dirname(folder)}: ${systemMessage(error)}`;
  } finally {
    discard(staging);
  }
}

async function runInstaller(python: Python, words: string[], scratch: string): Promise<string | undefined> {
  for (const { program, options } of installers(python)) {
    if (!(await run([...program, "--version"])).ok) continue;
    const command: Command = [...program, ...options, "--quiet", "--no-deps", "--only-binary", ":all:", ...words];
    const env = { PIP_REQUIRE_VIRTUALENV: "0", PIP_ROOT_USER_ACTION: "ignore", TMPDIR: scratch };
    const { ok, stderr } = await run(command, { env });
    // The other installers would ask the same index and wait as long.
    return ok ? undefined : stderr;
  }
  return "neither pip nor uv was found";
}
