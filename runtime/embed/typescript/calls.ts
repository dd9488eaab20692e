/** One call, now or in the background. */
import koffi from "koffi";
import { alignUp, allocate, type Codec, Crossing, codecs, type Members } from "./codecs.js";
import { inBackground, native } from "./library.js";
import { disown, type Handle, own, PythonError } from "./values.js";

/** The library's function with that number. */
export function bind<Result>(number: number, name: string, parameters: Members, result?: Codec) {
  const all = codecs.tuple(parameters.map(([parameter, codec]) => [`${name}() argument '${parameter}'`, codec]));

  function prepare(values: unknown[]) {
    const crossing = new Crossing();
    const [input, output] = [allocate(all.size), allocate(alignUp(result?.size ?? 0, 8))];
    const message = new BigUint64Array(1);
    all.write(crossing, input, 0, values);
    const finish = (status: number): Result => {
      if (status !== 0) {
        const text = message[0] ? koffi.decode.string(message[0]) : "MemoryError";
        if (message[0]) koffi.free(message[0]);
        throw new PythonError(text, status);
      }
      const value = result?.read(crossing, output, 0);
      if (crossing.failure) throw crossing.failure;
      return value as Result;
    };
    const args = [number, new Uint8Array(input.buffer), new Uint8Array(output.buffer), message];
    crossing.kept.push(args);
    return { crossing, args, finish };
  }

  function call(values: unknown[]): Result {
    const { crossing, args, finish } = prepare(values);
    try {
      return finish(native.call(...args));
    } finally {
      for (const pointer of crossing.results) native.release(pointer);
    }
  }

  async function callAsync(values: unknown[]): Promise<Result> {
    const { crossing, args, finish } = prepare(values);
    try {
      return finish(await inBackground(native.call, ...args));
    } finally {
      // Releasing waits for the GIL too.
      for (const pointer of crossing.results) void inBackground(native.release, pointer);
    }
  }

  const construct = (instance: Handle, values: unknown[]) => void own(instance, disown(call(values) as Handle));
  return { call, callAsync, construct };
}
