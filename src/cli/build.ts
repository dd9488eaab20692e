import type { Command } from "commander";
import { build, buildWheel } from "../index.js";
import { addSharedOptions, outOption, wheelOption } from "./options.js";
import { printWheel, printWritten } from "./terminal.js";

export function addBuild(program: Command): void {
  const command = program.command("build").description("write the extension module and its stub");
  const sharedOptions = addSharedOptions(command);
  command.addOption(outOption()).addOption(wheelOption());
  command.action(async (_inputs, { out, wheel }: { out: string; wheel?: boolean }) => {
    if (wheel) return printWheel(await buildWheel({ ...sharedOptions(), out }));
    const result = await build({ ...sharedOptions(), out });
    printWritten(result, [result.modulePath, result.stubPath]);
  });
}
