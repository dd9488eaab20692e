import { setMaxListeners } from "node:events";
import { mkdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve, sep } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { scratchUnwritable } from "../diagnostics/toolchain.js";
import { discard, isWithin, systemMessage, temporaryPath } from "./files.js";
import { type Command, type Finished, run } from "./process.js";

/** The temporary folder of one build, and the programs that work in it. */
export class Workspace {
  private readonly root = temporaryPath(resolve(tmpdir()));
  private readonly stop = new AbortController();
  private folders = 0;

  constructor() {
    // There is a listener for each running program, and Node warns of more than ten.
    setMaxListeners(0, this.stop.signal);
    try {
      mkdirSync(this.root, { mode: 0o700 });
    } catch (error) {
      throw new FerruleError(scratchUnwritable(tmpdir(), systemMessage(error)));
    }
  }

  /** A path in a new folder, so that the file can have the name by which messages should call it. */
  newPath(name: string): string {
    const folder = join(this.root, String(this.folders++));
    mkdirSync(folder);
    return join(folder, name);
  }

  /** Its messages name the workspace's files without their folders, which will be gone when anyone reads them. */
  async run(command: Command): Promise<Finished> {
    const finished = await run(command, { signal: this.stop.signal, env: { TMPDIR: this.root, TMP: this.root } });
    return { ...finished, stderr: this.withoutOwnFolders(finished.stderr) };
  }

  withoutOwnFolders(messages: string): string {
    const [first = "", ...others] = messages.split(this.root + sep);
    return first + others.map((text) => text.replace(/^\d+[/\\]/, "")).join("");
  }

  holds(path: string): boolean {
    return isWithin(this.root, path);
  }

  /** Also stops whatever is still running. */
  close(): void {
    this.stop.abort();
    discard(this.root);
  }
}
