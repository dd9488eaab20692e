/** The values that a generated module offers beside its functions. */
import { inBackground, native } from "./library.js";

/** Numbers in C order. A complex number takes two. */
export interface NDArray<Data> {
  data: Data;
  shape: number[];
}

export interface Complex {
  re: number;
  im: number;
}

/** The message is Python's traceback, and `status` one of those in the C header. */
export class PythonError extends Error {
  override readonly name = "PythonError";
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

/** A Python object, which lives until this is released or collected. */
export class Handle {
  release(): void {
    const handle = disown(this);
    if (handle) native.release(handle);
  }

  [Symbol.dispose](): void {
    this.release();
  }
}

export const handles = new WeakMap<Handle, bigint>();
const collected = new FinalizationRegistry<bigint>((handle) => void inBackground(native.release, handle));

export function own(owner: Handle, handle: bigint): Handle {
  handles.set(owner, handle);
  collected.register(owner, handle, owner);
  return owner;
}

export function disown(owner: Handle): bigint {
  const handle = handles.get(owner) ?? 0n;
  handles.delete(owner);
  collected.unregister(owner);
  return handle;
}
