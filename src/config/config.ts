/** A `ferrule.toml` as plain data. Its keys and value types are checked; its names are not yet matched to a header. */
import type { Place } from "../diagnostics/diagnostic.js";

export interface Setting<T> {
  readonly value: T;
  readonly place: Place;
}

/** `[module]`. Paths are absolute. A list that the file leaves out is empty. */
export interface ModuleConfig {
  readonly name?: string | undefined;
  /** Absolute where the file exists; otherwise as written, to be found on the include path. */
  readonly headers: readonly string[];
  readonly sources: readonly string[];
  /** Absolute for a library file; otherwise a name, as for `-l`. */
  readonly libraries: readonly string[];
  readonly packages: readonly string[];
  readonly includeDirs: readonly string[];
  readonly libraryDirs: readonly string[];
  /** `NAME` or `NAME=VALUE`, as for `-D`. */
  readonly defines: readonly string[];
  readonly language?: "c" | "c++" | undefined;
  readonly std?: string | undefined;
  /** One compiler argument each. */
  readonly cflags: readonly string[];
  readonly ldflags: readonly string[];
  readonly only: readonly string[];
  readonly exclude: readonly string[];
  /** Globs of headers, as written. */
  readonly follow: readonly string[];
  readonly read: readonly string[];
  readonly strict: boolean;
  readonly infer: boolean;
  readonly derive: boolean;
  readonly autoFree: boolean;
  readonly abi3: boolean;
  readonly vectors?: Setting<"list" | "array"> | undefined;
  /** From a Python name to a template instance. */
  readonly instantiate?: Setting<Readonly<Record<string, string>>> | undefined;
  /** `place` is that of the first line of `text`. */
  readonly code?: { readonly text: string; readonly place: Place } | undefined;
}

/** A parameter's name, or its position from 1. */
export type ParameterName = string | number;

/** What can be said of a parameter, result or field, under the file's own spelling. Expressions are C text. */
export interface ValueKeys {
  readonly dir: "in" | "out" | "inout";
  readonly shape: readonly string[];
  readonly order: "C" | "F";
  readonly used: string;
  readonly terminated: boolean;
  readonly next: string;
  readonly as: "str" | "bytes" | "list" | "array" | "int" | "bool" | "pointer" | "object";
  readonly free: string | false;
  readonly owner: ParameterName | false;
  readonly consumed: boolean;
  readonly "adopted-by": ParameterName | boolean;
  readonly "kept-by": ParameterName | boolean;
  readonly nullable: boolean;
  readonly default: string;
  readonly value: string;
  readonly drop: boolean;
  readonly "user-data": ParameterName | false;
  readonly destroy: ParameterName | false;
  readonly scope: "call" | "once" | "kept";
  readonly "on-error": string;
  readonly scratch: boolean;
}

export type ValueKey = keyof ValueKeys;
export type Settings<Keys> = { readonly [Key in keyof Keys]?: Setting<Keys[Key]> };

export interface NamedTable {
  /** The last part of its key: `dest` in `params.dest`. */
  readonly key: string;
  readonly place: Place;
}

/** The tables of a function, or of the function behind a pointer. */
export interface SignatureTables {
  readonly params: readonly ValueTable[];
  readonly returns?: ValueTable | undefined;
}

export interface ValueTable extends NamedTable, SignatureTables {
  readonly settings: Settings<ValueKeys>;
}

export interface ErrorKeys {
  readonly when: string;
  readonly message: string;
  readonly errno: boolean;
  readonly winerror: boolean;
}

export interface FunctionKeys {
  readonly name: string;
  readonly skip: boolean;
  readonly infer: boolean;
  readonly derive: boolean;
  readonly nogil: boolean;
  readonly invalidates: ParameterName;
  readonly vectorize: boolean;
}

export interface FunctionTable extends NamedTable, SignatureTables {
  readonly settings: Settings<FunctionKeys>;
  readonly error?: Setting<Settings<ErrorKeys>> | undefined;
}

export interface TypeKeys {
  readonly name: string;
  readonly free: string | false;
}

export interface TypeTable extends NamedTable, SignatureTables {
  readonly settings: Settings<TypeKeys>;
  readonly fields: readonly ValueTable[];
}

export interface Config {
  /** As it was given to `loadConfig`, and as every place spells it. */
  readonly path: string;
  readonly module: ModuleConfig;
  /** Where each key of `[module]` is, under the file's spelling: `include-dirs`. */
  readonly modulePlaces: Readonly<Record<string, Place>>;
  /** In the file's order. */
  readonly functions: readonly FunctionTable[];
  readonly types: readonly TypeTable[];
}
