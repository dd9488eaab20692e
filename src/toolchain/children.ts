/** Other programs that ferrule has started, none of which may outlive it. */
import { type ChildProcess, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { discardTemporaries, listFolder } from "./files.js";
import { isWindowsHost } from "./host.js";

const running = new Set<ChildProcess>();
const interruptions = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

// Before the temporary folders go, in which they may still be writing.
process.prependOnceListener("exit", endChildren);

export function adopt<Child extends ChildProcess>(child: Child): Child {
  if (child.pid !== undefined) running.add(child);
  return child.once("exit", () => running.delete(child));
}

function parentOf(folder: string): number | undefined {
  try {
    // The program's name comes first, and may hold any character.
    return Number(/\) \S (\d+) [^)]*$/.exec(readFileSync(`${folder}/stat`, "latin1"))?.[1]);
  } catch {
    return undefined;
  }
}

function childrenOf(parents: readonly number[]): number[] {
  if (process.platform !== "linux")
    return (spawnSync("pgrep", ["-P", parents.join(",")], { encoding: "utf8" }).stdout?.match(/\d+/g) ?? []).map(
      Number,
    );
  return listFolder("/proc")
    .filter((folder) => /\d$/.test(folder) && parents.includes(parentOf(folder) ?? 0))
    .map((folder) => Number(basename(folder)));
}

function send(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch {
    // It has ended by itself.
  }
}

/**
 * A compiler's driver passes no signal on to the program that does its work. A process group of their own would
 * reach both, but would hide them from the terminal's Ctrl-C and Ctrl-Z.
 */
export function endTree(child: ChildProcess): void {
  if (!running.delete(child) || child.pid === undefined) return;
  if (isWindowsHost) {
    spawnSync("taskkill", ["/pid", `${child.pid}`, "/t", "/f"], { stdio: "ignore", windowsHide: true });
    return void child.kill();
  }
  const tree: number[] = [];
  for (let generation = [child.pid]; generation.length > 0; ) {
    const parents = generation;
    // A stopped process starts no more.
    for (const pid of parents) send(pid, "SIGSTOP");
    tree.push(...parents);
    generation = childrenOf(parents);
  }
  for (const pid of tree.reverse()) send(pid, "SIGKILL");
}

function endChildren(): void {
  for (const child of running) endTree(child);
}

function onInterruption(signal: NodeJS.Signals): void {
  // A program that handles the signal itself decides whether to exit, and the exit handlers clean up if it does.
  if (process.listenerCount(signal) > 1) return;
  endChildren();
  discardTemporaries();
  // With the handler gone this ends the process, and its parent sees by which signal.
  process.off(signal, onInterruption);
  // Windows can raise no SIGHUP.
  process.kill(process.pid, isWindowsHost ? "SIGINT" : signal);
}

let guarded = 0;

/** While `work` runs, a signal that ends the process leaves no child and no temporary file behind. */
export async function cleaningUpOnSignals<T>(work: () => Promise<T>): Promise<T> {
  if (guarded++ === 0) for (const signal of interruptions) process.prependListener(signal, onInterruption);
  try {
    return await work();
  } finally {
    // Node delivers a signal only between turns of the event loop, and forgets it if its last listener has gone.
    await new Promise((proceed) => setImmediate(() => setImmediate(proceed)));
    if (--guarded === 0) for (const signal of interruptions) process.off(signal, onInterruption);
  }
}
