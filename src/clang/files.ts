/** The files of a translation unit, and positions in them. */
import { realpathSync } from "node:fs";
import { resolve } from "node:path";
import { type Api, copyBytes, type Handle, takeString } from "./api.js";

export interface SourceFile {
  /** Absolute, as the include search found it. */
  readonly path: string;
  /** With links resolved: the file's identity, within a unit and between units. */
  readonly realPath: string;
  /** One character for each byte, so that Clang's offsets index it whatever the encoding. */
  readonly bytes: string;
}

export interface Position {
  readonly file: SourceFile;
  readonly line: number;
  readonly column: number;
  readonly offset: number;
}

export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    // The main file exists only in memory.
    return resolve(path);
  }
}

const fileSlot = new BigUint64Array(1);
const lineSlot = new Uint32Array(1);
const columnSlot = new Uint32Array(1);
const offsetSlot = new Uint32Array(1);

export class FileTable {
  private readonly files = new Map<bigint, SourceFile>();

  constructor(
    readonly api: Api,
    private readonly unit: Handle,
  ) {}

  /** Undefined for what has no file, such as a predefined macro. */
  file(handle: Handle): SourceFile | undefined {
    const key = BigInt(handle);
    if (key === 0n) return undefined;
    let file = this.files.get(key);
    if (!file) {
      file = this.open(key);
      this.files.set(key, file);
    }
    return file;
  }

  /** Where the outermost macro was used, or the location itself outside macros. */
  expansion(location: unknown): Position | undefined {
    this.api.getExpansionLocation(location, fileSlot, lineSlot, columnSlot, offsetSlot);
    return this.position();
  }

  /** Where the token is written, which may be in a macro's definition. */
  spelling(location: unknown): Position | undefined {
    this.api.getSpellingLocation(location, fileSlot, lineSlot, columnSlot, offsetSlot);
    return this.position();
  }

  /** The position that another of libclang's functions of that kind gives. */
  locate(decode: Api["getSpellingLocation"], location: unknown): Position | undefined {
    decode(location, fileSlot, lineSlot, columnSlot, offsetSlot);
    return this.position();
  }

  private position(): Position | undefined {
    const file = this.file(fileSlot[0] ?? 0n);
    return file && { file, line: lineSlot[0] ?? 0, column: columnSlot[0] ?? 0, offset: offsetSlot[0] ?? 0 };
  }

  private open(handle: bigint): SourceFile {
    const { api, unit } = this;
    const name = takeString(api, api.getFileName(handle));
    let bytes: string | undefined;
    const read = (): string => {
      const size = [0];
      const address: bigint | null = api.getFileContents(unit, handle, size);
      // A lone CR ends a line for the compiler too. Replacing it keeps every offset.
      return address && size[0] ? copyBytes(address, size[0]).replace(/\r(?!\n)/g, "\n") : "";
    };
    const realPath = realPathOf(name);
    return {
      // Dropping `..` by text would name another file if a link comes before it.
      path: /[/\\]\.\.[/\\]/.test(name) ? realPath : resolve(name),
      realPath,
      get bytes() {
        bytes ??= read();
        return bytes;
      },
    };
  }
}
