/** Answers a command from the cache if it can. Keep the imports light: they are most of an unchanged rebuild. */
import type { Options } from "../project/options.js";
import { type Cached, cached, environmentKey } from "../toolchain/cache.js";
import { cleaningUpOnSignals } from "../toolchain/children.js";
import { compilerEnvironment, userEnvironment } from "../toolchain/environment.js";
import { requireSupportedPlatform } from "../toolchain/host.js";
import { codeIdentity } from "../toolchain/installation.js";
import { findPython } from "../toolchain/python.js";
import { explainingFullDisk } from "../toolchain/workspace.js";
import type { CommandName, Products } from "./stages.js";

export async function runCommand<C extends CommandName>(
  command: C,
  options: Options,
  progress: (step: string) => void = () => {},
): Promise<Cached<Products[C]>> {
  requireSupportedPlatform();
  return cleaningUpOnSignals(async () => {
    const python = await findPython(options.python);
    const environment = environmentKey([...compilerEnvironment, ...userEnvironment]);
    return cached(command, [codeIdentity(), options, process.cwd(), python, environment], async () => {
      const { Reader } = await import("../toolchain/reader.js");
      const reader = new Reader();
      try {
        const { runStages } = await import("./stages.js");
        return await explainingFullDisk(runStages(command, options, python, progress, reader));
      } finally {
        reader.close();
      }
    });
  });
}
