import type { Command } from "commander";
import { build } from "../index.js";
import { addSharedOptions, outOption } from "./options.js";
import { printWritten } from "./terminal.js";

export function addBuild(program: Command): void {
  const command = program.command("build").description("write the extension module and its stub");
  const sharedOptions = addSharedOptions(command);
  command.addOption(outOption()).action(async (_inputs, { out }: { out: string }) => {
    const result = await build({ ...sharedOptions(), out });
    printWritten(result, [result.modulePath, result.stubPath]);
  });
}
