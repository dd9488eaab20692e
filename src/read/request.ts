import type { Diagnostic, Place } from "../diagnostics/diagnostic.js";
import type { Model } from "../model/declarations.js";

export type MacroOption =
  | { readonly kind: "define"; readonly name: string; readonly value: string }
  | { readonly kind: "undef"; readonly name: string };

/** A class or function template to instantiate: `text` is `Filter<float>`, and `name` its key. */
export interface Instantiation {
  readonly name: string;
  readonly text: string;
  readonly place: Place;
}

/** What a compiler builds for. */
export interface Target {
  readonly platform: "linux" | "macos" | "mingw" | "msvc";
  /** Such as `x86_64-w64-mingw32`. */
  readonly triple: string;
  /** The system folders of macOS that hold frameworks. */
  readonly frameworkDirs: readonly string[];
}

export function isForWindows({ compiler }: Pick<ReadRequest, "compiler">): boolean {
  return compiler.platform === "mingw" || compiler.platform === "msvc";
}

export interface ReadRequest {
  /** With `c++`, `compiler` and `std` are those of C++. Otherwise C++ input throws `NeedsCpp`. */
  readonly language?: "c" | "c++" | undefined;
  readonly instantiate?: readonly Instantiation[] | undefined;
  /** The classes within `std` to read as values, because a mapping takes them. */
  readonly valueClasses?: readonly string[];
  /** The file to load, and Clang's own built-in headers. */
  readonly libclang: { readonly library: string; readonly resourceInclude: string | undefined };
  /** The C compiler's system search list in order, with its private folder, and its version if it is GCC. */
  readonly compiler: {
    readonly includeDirs: readonly string[];
    readonly gnuVersion: string | undefined;
  } & Partial<Target>;
  readonly pythonIncludeDirs: readonly string[];
  /** They are searched before the compiler's own folders, and not last. */
  readonly pythonComesFirst?: boolean;
  /** Absolute paths of existing files, or bare names to find on the include path. */
  readonly headers: readonly string[];
  /** Absolute paths. Used only when there is no header: then they are included, and their external names bound. */
  readonly sources: readonly string[];
  /** C text that is bound like a header. `place` is where its first line is. */
  readonly code: { readonly text: string; readonly place: Place } | undefined;
  readonly includeDirs: readonly string[];
  /** `-D` and `-U`, in order. */
  readonly macros: readonly MacroOption[];
  /** Absolute or bare. They are included first, and their declarations are not bound. */
  readonly forcedIncludes: readonly string[];
  readonly std: string | undefined;
  readonly cflags: readonly string[];
  /** Globs of further headers to count as the library's. */
  readonly follow: readonly string[];
}

export interface ReadResult {
  readonly model: Model;
  /** Every file that was read. */
  readonly files: readonly string[];
  readonly warnings: readonly Diagnostic[];
  /** The C++ standard that the input needs, if that is later than the default. */
  readonly std?: string | undefined;
}

/** The file to name when a fault has no better place. */
export function subjectOf({ headers, sources, code }: ReadRequest): string {
  return headers[0] ?? sources[0] ?? code?.place.file ?? "<command line>";
}
