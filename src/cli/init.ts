import type { Command } from "commander";
import { init } from "../index.js";
import { addSharedOptions, outOption } from "./options.js";
import { printWritten } from "./terminal.js";

export function addInit(program: Command): void {
  const command = program.command("init").description("write ferrule.toml and pyproject.toml, so that pip can build");
  const sharedOptions = addSharedOptions(command);
  command.addOption(outOption()).action(async (_inputs, { out }: { out: string }) => {
    const result = await init({ ...sharedOptions(), out });
    printWritten({ ...result, wasCached: false }, result.paths);
  });
}
