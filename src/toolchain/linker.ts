/** Runs the linker, for the export probe and for the module alike. */

import { isAbsolute, resolve } from "node:path";
import { isFile } from "./files.js";
import { responseFiles, wantsSymbols } from "./flags.js";
import type { Platform } from "./platforms/platform.js";
import type { LinkInputs } from "./types.js";

export interface LinkAttempt {
  readonly ok: boolean;
  readonly messages: string;
  /** The files that the linker opened. */
  readonly dependencies: readonly string[];
}

export function keepsSymbols({ cflags, libraries }: LinkInputs): boolean {
  return wantsSymbols([...cflags, ...libraries.flags.flat()]);
}

/** `leading` are flags, objects or sources that go before the user's. */
export async function runLinker(
  platform: Platform,
  inputs: LinkInputs,
  leading: readonly string[],
  output: string,
): Promise<LinkAttempt> {
  const { workspace, libraries } = inputs;
  const finished = await workspace.run(platform.linkCommand(inputs, leading, output));
  const opened = [...finished.stdout.split("\n").flatMap(tracedFile), ...responseFiles(libraries.flags.flat())];
  const dependencies = opened.map((path) => (isAbsolute(path) ? path : resolve(path)));
  return {
    ok: finished.ok,
    messages: workspace.withoutOwnFolders(platform.messagesOf(finished)),
    dependencies: dependencies.filter((path) => !workspace.holds(path)),
  };
}

/** Linkers write `PATH`, `PATH(member.o)`, `(PATH)member.o` or `-lz (PATH)`. */
function tracedFile(line: string): string[] {
  const spellings = [line, line.replace(/\([^()]*\)$/, ""), /\((.*)\)/.exec(line)?.[1] ?? ""];
  return spellings.filter(isFile).slice(0, 1);
}
