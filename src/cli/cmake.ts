import { join } from "node:path";
import type { Command } from "commander";
import { packageFolder } from "../toolchain/installation.js";
import { printLines } from "./terminal.js";

export function addCmake(program: Command): void {
  program
    .command("cmake-dir")
    .description("print the folder to give CMake as ferrule_DIR")
    .action(() => printLines([join(packageFolder, "cmake")]));

  // For ferrule_add_module() alone.
  program
    .command("cmake-describe <config>", { hidden: true })
    .option("--python <exe>")
    .action(async (config: string, { python }: { python?: string }) => {
      const [{ describeConfig }, shell] = await Promise.all([import("../packaging/describe.js"), import("shlex")]);
      const { sources, cflags, cxxflags, ldflags, ...rest } = await describeConfig(config, python);
      const lists = Object.entries({ sources, cflags, cxxflags, ldflags }).map(([key, all]) => [key, shell.join(all)]);
      printLines([JSON.stringify({ ...rest, ...Object.fromEntries(lists) })]);
    });
}
