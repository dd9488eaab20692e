/** `define` is `NAME`, `NAME=VALUE` or `NAME(PARAMETERS)=VALUE`. */
export type MacroOption = { readonly define: string } | { readonly undefine: string };

/**
 * The command line's options, as data. Paths are relative to the current folder. Lists add to those of a
 * configuration file, and single values override it.
 */
export interface Options {
  /** Headers, sources, library files and at most one `.toml` file. With none, `ferrule.toml`. */
  readonly inputs?: readonly string[] | undefined;
  /** `-I` */
  readonly includeDirs?: readonly string[] | undefined;
  /** `-D` and `-U`, in order. */
  readonly macros?: readonly MacroOption[] | undefined;
  /** `--include` */
  readonly forcedIncludes?: readonly string[] | undefined;
  /** `-l` */
  readonly libraries?: readonly string[] | undefined;
  /** `-L` */
  readonly libraryDirs?: readonly string[] | undefined;
  /** `--pkg` */
  readonly packages?: readonly string[] | undefined;
  /** Flags for the compiler, one word each. The reader and the linker get those that concern them. */
  readonly cflags?: readonly string[] | undefined;
  readonly ldflags?: readonly string[] | undefined;
  /** `-x` */
  readonly language?: "c" | "c++" | undefined;
  readonly std?: string | undefined;
  /** The module's name. A dotted one puts it in a package. */
  readonly module?: string | undefined;
  /** Globs of C names. */
  readonly only?: readonly string[] | undefined;
  readonly exclude?: readonly string[] | undefined;
  /** Source files, folders and `.gir` files to learn from. They are never compiled. */
  readonly read?: readonly string[] | undefined;
  /** Skips every function that is not `known`. */
  readonly strict?: boolean | undefined;
  /** The interpreter to build for. */
  readonly python?: string | undefined;
  readonly abi3?: boolean | undefined;
  /** The module goes into a wheel, and so to other machines. */
  readonly wheel?: boolean | undefined;
  /** For `generate`: binds what nothing here defines too, because the other build system links more. */
  readonly keepUndefined?: boolean | undefined;
  /** For `generate`: the runtime of a C module is a file of its own, as that of a C++ module is. */
  readonly separateRuntime?: boolean | undefined;
}
