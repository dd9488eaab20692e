/** The shared library, through koffi. */
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import koffi from "koffi";

declare const built: { file: string; path: string; call: string; release: string };

/** The library is beside this module, or else where it was built. */
function openLibrary() {
  const beside = fileURLToPath(new URL(built.file, import.meta.url));
  const library = koffi.load(existsSync(beside) ? beside : built.path);
  if (koffi.sizeof("void *") !== 8) throw new Error("this module needs a 64-bit Node");
  try {
    return {
      call: library.func(built.call, "int", ["int", "void *", "void *", "void *"]),
      release: library.func(built.release, "void", ["uint64_t"]),
      copy: library.func("memcpy", "void *", ["void *", "uint64_t", "size_t"]),
    };
  } catch (cause) {
    throw new Error(`${built.file} is not the one that this module was generated with; run ferrule embed again`, {
      cause,
    });
  }
}

export const native = openLibrary();

let freeWorkers = 32;
const waiting: (() => void)[] = [];

/** koffi throws if too many calls are pending, so the rest wait here. */
export async function inBackground(task: { async(...args: unknown[]): void }, ...args: unknown[]): Promise<number> {
  if (freeWorkers > 0) freeWorkers -= 1;
  else await new Promise<void>((proceed) => waiting.push(proceed));
  try {
    return await new Promise((resolve, reject) =>
      task.async(...args, (error: unknown, status: number) => (error ? reject(error) : resolve(status))),
    );
  } finally {
    const next = waiting.shift();
    if (next) next();
    else freeWorkers += 1;
  }
}
