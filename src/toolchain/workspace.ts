import { setMaxListeners } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve, sep } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { scratchUnwritable } from "../diagnostics/toolchain.js";
import { discard, isWithin, systemMessage, temporaryPath } from "./files.js";
import { type Command, type Finished, run } from "./process.js";

/** How a tool says that it could not write. A quoted line of source, which starts with a space, does not count. */
const writeFailure =
  /^(?!\s|.*#\s*(?:error|warning)).*(No space left on device|Dis[kc] quota exceeded|File size limit exceeded|File too large)/im;
/** A linker that maps its output into memory learns of a full disk only by this signal. */
const busError = /signal 7\b|Bus error|SIGBUS/;

function writing(action: () => void): void {
  try {
    action();
  } catch (error) {
    throw new FerruleError(scratchUnwritable(tmpdir(), systemMessage(error)));
  }
}

/** Blames the temporary folder if `work`, which reports its other writes itself, finds no room. */
export async function explainingFullDisk<T>(work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const isFull = error instanceof Error && "code" in error && /^E(NOSPC|DQUOT|FBIG|ROFS)$/.test(`${error.code}`);
    throw isFull ? new FerruleError(scratchUnwritable(tmpdir(), systemMessage(error))) : error;
  }
}

/** The temporary folder of one build, and the programs that work in it. */
export class Workspace {
  private readonly root = temporaryPath(resolve(tmpdir()));
  private readonly stop = new AbortController();
  private folders = 0;

  constructor() {
    // There is a listener for each running program, and Node warns of more than ten.
    setMaxListeners(0, this.stop.signal);
    writing(() => mkdirSync(this.root, { mode: 0o700 }));
  }

  /** A path in a new folder, so that the file can have the name by which messages should call it. */
  newPath(name: string): string {
    const folder = join(this.root, String(this.folders++));
    writing(() => mkdirSync(folder));
    return join(folder, name);
  }

  /** Its messages name the workspace's files without their folders, which will be gone when anyone reads them. */
  async run(command: Command): Promise<Finished> {
    const finished = await run(command, { signal: this.stop.signal, env: { TMPDIR: this.root, TMP: this.root } });
    if (!finished.ok) this.requireRoom(finished.stderr);
    return { ...finished, stderr: this.withoutOwnFolders(finished.stderr) };
  }

  /** Otherwise the failure of a tool would be blamed on its input. */
  private requireRoom(messages: string): void {
    const why = writeFailure.exec(messages)?.[1];
    if (why) throw new FerruleError(scratchUnwritable(tmpdir(), why.toLowerCase()));
    // Some tools fail without the reason, and have removed their output by now.
    const probe = this.newPath("room");
    writing(() => writeFileSync(probe, Buffer.alloc(busError.test(messages) ? 1 << 24 : 1 << 16)));
    discard(probe);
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
