/** Runs other programs, never through a shell. */
import { spawn } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, delimiter, resolve } from "node:path";
import { adopt, endTree } from "./children.js";
import { host, isWindowsHost } from "./host.js";

export type Command = readonly [program: string, ...words: string[]];

export interface RunOptions {
  readonly input?: string;
  readonly env?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal;
}

export interface Finished {
  /** False too if the program could not be started, and then `stderr` says why. */
  readonly ok: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

let freeCores = Math.max(2, availableParallelism());
const waiting: (() => void)[] = [];

/** Runs at most one program for each core, in English so that their messages can be parsed. */
export async function run(command: Command, options: RunOptions = {}): Promise<Finished> {
  if (freeCores > 0) freeCores -= 1;
  else await new Promise<void>((proceed) => waiting.push(proceed));
  try {
    options.signal?.throwIfAborted();
    return await start(command, options);
  } finally {
    const next = waiting.shift();
    if (next) next();
    else freeCores += 1;
  }
}

function start([program, ...words]: Command, { input, env, signal }: RunOptions): Promise<Finished> {
  return new Promise((finish, fail) => {
    const child = adopt(
      spawn(program, words, { env: { ...process.env, LC_ALL: "C", VSLANG: "1033", ...env }, windowsHide: true }),
    );
    const abort = () => {
      endTree(child);
      fail(signal?.reason);
    };
    signal?.addEventListener("abort", abort);
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    child.stdout.on("data", (chunk) => stdout.push(chunk));
    child.stderr.on("data", (chunk) => stderr.push(chunk));
    // A program that exits without reading its input reports that through its status.
    child.stdin.on("error", () => {});
    child.stdin.end(input);
    child.on("error", (error) => finish({ ok: false, stdout: "", stderr: error.message }));
    child.on("close", (status, killedBy) => {
      signal?.removeEventListener("abort", abort);
      child.stdin.destroy();
      if (killedBy) stderr.push(Buffer.from(`${program} was ended by ${killedBy}\n`));
      finish({ ok: status === 0, stdout: textOf(stdout), stderr: textOf(stderr) });
    });
  });
}

function textOf(chunks: readonly Buffer[]): string {
  const text = Buffer.concat(chunks).toString();
  return isWindowsHost ? text.replaceAll("\r\n", "\n") : text;
}

/** Where a shell would look for `name`, in order. */
export function executableCandidates(name: string): string[] {
  const folders = basename(name) === name ? (process.env.PATH ?? "").split(delimiter).filter(Boolean) : ["."];
  return folders.flatMap((folder) => host.executableSuffixes.map((suffix) => resolve(folder, name + suffix)));
}

export function findExecutable(name: string): string | undefined {
  return executableCandidates(name).find(isExecutable);
}

/** The paths that decide what `name` runs: the one found, and those that would take its place. */
export function executableDependencies(name: string): string[] {
  const candidates = executableCandidates(name);
  const found = candidates.findIndex(isExecutable);
  return found < 0 ? candidates : candidates.slice(0, found + 1);
}

function isExecutable(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    // A script beside a program, such as one for MSYS2's shell, cannot be started.
    if (isWindowsHost) return /\.exe$/i.test(path);
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
