import type { Command } from "commander";
import { generate } from "../index.js";
import { addSharedOptions, outOption } from "./options.js";
import { printLines, printWritten } from "./terminal.js";

export function addGenerate(program: Command): void {
  const command = program
    .command("generate")
    .description("write C or C++ source and the stub, for another build system");
  const sharedOptions = addSharedOptions(command);
  command.addOption(outOption()).action(async (_inputs, { out }: { out: string }) => {
    const [result, { join }] = await Promise.all([generate({ ...sharedOptions(), out }), import("shlex")]);
    printWritten(result, [result.sourcePath, result.runtimePath ?? [], result.stubPath].flat());
    const { cflags, sources, sourceCflags, ldflags, runtimeCflags = [] } = result.recipe;
    const parts = {
      cflags,
      "cflags for the runtime": runtimeCflags,
      sources,
      "cflags for those sources": sourceCflags,
      ldflags,
    };
    printLines(Object.entries(parts).flatMap(([label, words]) => (words.length > 0 ? `${label}: ${join(words)}` : [])));
  });
}
