/** Writes and reads each form of value. */
import koffi from "koffi";
import { native } from "./library.js";
import { Handle, handles, type NDArray, own } from "./values.js";

/** What one call holds on to. */
export class Crossing {
  /** Whatever the arguments point to. */
  readonly kept: unknown[] = [];
  /** The pointers to release. What a list holds goes with the list. */
  readonly results: bigint[] = [];
  listDepth = 0;
  failure: Error | undefined;

  point(memory: DataView, at: number, target: ArrayBufferView): void {
    // An empty array may have no address, and NULL means None.
    const held = target.byteLength > 0 ? target : new Uint8Array(8);
    this.kept.push(held);
    memory.setBigUint64(at, koffi.address(held), true);
  }

  take(memory: DataView, at: number): bigint {
    const pointer = memory.getBigUint64(at, true);
    if (this.listDepth === 0) this.results.push(pointer);
    return pointer;
  }
}

/** How a value lies in memory: see embed.h in ferrule's runtime. `size` leaves out any padding at the end. */
export interface Codec {
  readonly size: number;
  readonly alignment: number;
  write(crossing: Crossing, memory: DataView, at: number, value: unknown): void;
  read(crossing: Crossing, memory: DataView, at: number): unknown;
}

export type Members = readonly (readonly [name: string, codec: Codec])[];
type TypedArrayClass = { new (length: number): ArrayBufferView & { length: number }; name: string };

export const alignUp = (offset: number, alignment: number) => Math.ceil(offset / alignment) * alignment;
export const allocate = (size: number) => new DataView(new ArrayBuffer(size + 1));
const sizeAt = (memory: DataView, at: number) => Number(memory.getBigUint64(at, true));

function copyFrom<Target extends ArrayBufferView>(pointer: bigint, target: Target): Target {
  if (target.byteLength > 0) native.copy(target, pointer, target.byteLength);
  return target;
}

function expected(what: string, value: unknown): never {
  const came = typeof value === "number" || value == null ? value : (Object(value).constructor?.name ?? typeof value);
  throw new TypeError(`expected ${what}, got ${came}`);
}

function within(place: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    if (error instanceof TypeError || error instanceof RangeError) error.message = `${place}: ${error.message}`;
    throw error;
  }
}

export const codecs = {
  bool: (): Codec => ({
    size: 1,
    alignment: 1,
    write: (_, memory, at, value) =>
      memory.setUint8(at, typeof value === "boolean" ? +value : expected("a boolean", value)),
    read: (_, memory, at) => memory.getUint8(at) !== 0,
  }),

  integer: (size: number, isSigned: boolean, asBigInt: boolean): Codec => {
    const wrap = (value: bigint) => (isSigned ? BigInt.asIntN(size * 8, value) : BigInt.asUintN(size * 8, value));
    return {
      size,
      alignment: size,
      write(_, memory, at, value) {
        if (typeof value !== "bigint" && !Number.isInteger(value)) expected("an integer", value);
        const big = BigInt(value as number);
        if (wrap(big) !== big) throw new RangeError(`${big} does not fit in ${isSigned ? "" : "u"}int${size * 8}`);
        if (size === 8) return memory.setBigInt64(at, big, true);
        for (let byte = 0; byte < size; byte++) memory.setUint8(at + byte, Number(big) >> (8 * byte));
      },
      read(crossing, memory, at) {
        let bits = size === 8 ? memory.getBigInt64(at, true) : 0n;
        for (let byte = 0; size < 8 && byte < size; byte++)
          bits |= BigInt(memory.getUint8(at + byte)) << BigInt(8 * byte);
        const big = wrap(bits);
        if (!asBigInt && !Number.isSafeInteger(Number(big)))
          crossing.failure ??= new RangeError(
            `a number cannot hold ${big}; annotate it as numpy.int64 to get a bigint`,
          );
        return asBigInt ? big : Number(big);
      },
    };
  },

  real: (size: number): Codec => ({
    size,
    alignment: size,
    write: (_, memory, at, value) =>
      memory[size === 8 ? "setFloat64" : "setFloat32"](
        at,
        typeof value === "number" ? value : expected("a number", value),
        true,
      ),
    read: (_, memory, at) => memory[size === 8 ? "getFloat64" : "getFloat32"](at, true),
  }),

  text: (): Codec => ({
    size: 8,
    alignment: 8,
    write(crossing, memory, at, value) {
      if (typeof value !== "string") expected("a string", value);
      if (value.includes("\0")) throw new RangeError("the string holds a NUL, at which C would take it to end");
      crossing.point(memory, at, Buffer.from(`${value}\0`));
    },
    read: (crossing, memory, at) => koffi.decode.string(crossing.take(memory, at)),
  }),

  bytes: (): Codec => ({
    size: 16,
    alignment: 8,
    write(crossing, memory, at, value) {
      if (!(value instanceof Uint8Array)) expected("a Uint8Array", value);
      crossing.point(memory, at, value);
      memory.setBigUint64(at + 8, BigInt(value.length), true);
    },
    read: (crossing, memory, at) => copyFrom(crossing.take(memory, at), new Uint8Array(sizeAt(memory, at + 8))),
  }),

  list(item: Codec): Codec {
    const stride = alignUp(item.size, item.alignment);
    return {
      size: 16,
      alignment: 8,
      write(crossing, memory, at, value) {
        if (!Array.isArray(value) && !(ArrayBuffer.isView(value) && "length" in value)) expected("an array", value);
        const values = value as unknown[];
        const [count, items] = [values.length, allocate(values.length * stride)];
        for (let index = 0; index < count; index++)
          within(`item ${index}`, () => item.write(crossing, items, index * stride, values[index]));
        crossing.point(memory, at, new Uint8Array(items.buffer));
        memory.setBigUint64(at + 8, BigInt(count), true);
      },
      read(crossing, memory, at) {
        const length = sizeAt(memory, at + 8);
        const items = new DataView(copyFrom(crossing.take(memory, at), new Uint8Array(length * stride)).buffer);
        crossing.listDepth += 1;
        const values = Array.from({ length }, (_, index) => item.read(crossing, items, index * stride));
        crossing.listDepth -= 1;
        return values;
      },
    };
  },

  map(entry: Codec): Codec {
    const entries = codecs.list(entry);
    return {
      ...entries,
      write(crossing, memory, at, value) {
        if (typeof value !== "object" || !value || Array.isArray(value)) expected("a Map or an object", value);
        entries.write(crossing, memory, at, value instanceof Map ? [...value] : Object.entries(value));
      },
      read: (crossing, memory, at) => new Map(entries.read(crossing, memory, at) as [unknown, unknown][]),
    };
  },

  array: (Data: TypedArrayClass, numbersInElement: number): Codec => ({
    size: 24,
    alignment: 8,
    write(crossing, memory, at, value) {
      const { data, shape } = (ArrayBuffer.isView(value) ? { data: value } : (value ?? {})) as Partial<
        NDArray<unknown>
      >;
      if (!(data instanceof Data)) expected(`a ${Data.name}, or one as \`data\` beside a \`shape\``, data ?? value);
      const extents = shape ?? [data.length / numbersInElement];
      const isShape = extents.every((extent) => Number.isSafeInteger(extent) && extent >= 0);
      if (!isShape || extents.reduce((a, b) => a * b, numbersInElement) !== data.length)
        throw new RangeError(`the shape [${extents.join(", ")}] does not fit ${data.length} numbers`);
      crossing.point(memory, at, data);
      memory.setInt32(at + 8, extents.length, true);
      crossing.point(memory, at + 16, BigUint64Array.from(extents.map(BigInt)));
    },
    read(crossing, memory, at) {
      const extents = new BigUint64Array(memory.getInt32(at + 8, true));
      const shape = Array.from(copyFrom(memory.getBigUint64(at + 16, true), extents), Number);
      const data = new Data(shape.reduce((a, b) => a * b, numbersInElement));
      return { data: copyFrom(crossing.take(memory, at), data), shape };
    },
  }),

  handle: (prototype: () => Handle): Codec => ({
    size: 8,
    alignment: 8,
    write(crossing, memory, at, value) {
      if (!(value instanceof Handle)) expected(`a ${prototype().constructor.name}`, value);
      crossing.kept.push(value);
      // No handle is even, so the library reports this one as released.
      memory.setBigUint64(at, handles.get(value) ?? 2n, true);
    },
    read: (_, memory, at) => own(Object.create(prototype()), memory.getBigUint64(at, true)),
  }),

  tuple(members: Members): Codec {
    let end = 0;
    const placed = members.map(([name, codec]) => {
      const offset = alignUp(end, codec.alignment);
      end = offset + codec.size;
      return { name, codec, offset };
    });
    const alignment = Math.max(1, ...members.map(([, codec]) => codec.alignment));
    return {
      size: alignUp(end, alignment),
      alignment,
      write(crossing, memory, at, value) {
        if (!Array.isArray(value) || value.length !== members.length) expected(`an array of ${members.length}`, value);
        for (const [index, { name, codec, offset }] of placed.entries())
          within(name, () => codec.write(crossing, memory, at + offset, value[index]));
      },
      read: (crossing, memory, at) => placed.map(({ codec, offset }) => codec.read(crossing, memory, at + offset)),
    };
  },

  record(members: Members): Codec {
    const tuple = codecs.tuple(members);
    return {
      ...tuple,
      write(crossing, memory, at, value) {
        if (typeof value !== "object" || !value) expected("an object", value);
        const values = members.map(([name]) => Reflect.get(value, name));
        tuple.write(crossing, memory, at, values);
      },
      read(crossing, memory, at) {
        const values = tuple.read(crossing, memory, at) as unknown[];
        return Object.fromEntries(members.map(([name], index) => [name, values[index]]));
      },
    };
  },

  nullable: (item: Codec): Codec => ({
    ...item,
    write: (crossing, memory, at, value) => (value == null ? undefined : item.write(crossing, memory, at, value)),
    read: (crossing, memory, at) => (memory.getBigUint64(at, true) ? item.read(crossing, memory, at) : null),
  }),

  flagged: (item: Codec): Codec => ({
    size: item.size + 1,
    alignment: item.alignment,
    write(crossing, memory, at, value) {
      if (value == null) return;
      item.write(crossing, memory, at, value);
      memory.setUint8(at + item.size, 1);
    },
    read: (crossing, memory, at) => (memory.getUint8(at + item.size) ? item.read(crossing, memory, at) : null),
  }),

  indirect: (item: Codec): Codec => ({
    size: 8,
    alignment: 8,
    write(crossing, memory, at, value) {
      if (value == null) return;
      const target = allocate(item.size);
      item.write(crossing, target, 0, value);
      crossing.point(memory, at, new Uint8Array(target.buffer));
    },
    // Only an argument has this form.
    read: () => null,
  }),
};
