/** The descriptions of the tools. They are apart from the code that finds the tools, so that `platforms/` can use them. */
import type { Target } from "../read/request.js";
import type { Libraries } from "./libraries.js";
import type { Command } from "./process.js";
import type { Workspace } from "./workspace.js";

export type Language = "c" | "c++";

interface Traits extends Target {
  /** The compiler's own search path for `#include <...>`, in order. */
  readonly includeDirs: readonly string[];
  readonly libraryDirs: readonly string[];
  /** The GCC version that the compiler claims, such as `12.2.0`. */
  readonly gnuVersion: string;
  /** The minor version of glibc 2, if that is the C library. */
  readonly glibcMinor: number | undefined;
}

/** What a compiler reports when it is asked about itself. */
export interface Description {
  readonly traits: Traits;
  /** The programs that the compiler runs. */
  readonly helpers: readonly string[];
  readonly absentIncludeDirs: readonly string[];
}

export interface Compiler extends Traits {
  readonly language: Language;
  readonly command: Command;
  /** The compiler's programs and folders. A cached object is stale once one of them changes. */
  readonly dependencies: readonly string[];
}

/** The Python that a module is built for. */
export interface Python {
  readonly executable: string;
  readonly implementation: string;
  readonly version: readonly [major: number, minor: number, micro: number];
  readonly isFreeThreaded: boolean;
  readonly includeDirs: readonly string[];
  /** Such as `.cpython-311-x86_64-linux-gnu.so`. */
  readonly extensionSuffix: string;
  /** Such as `linux-x86_64`. */
  readonly platform: string;
  readonly standardModules: readonly string[];
  /** Only on Windows: the folder of its import libraries. */
  readonly libraryDir?: string | null;
  /** The interpreter is for another system, and cannot be run here. */
  readonly isForeign?: boolean;
}

/** What goes into a link, for the export probe and for the module alike. */
export interface LinkInputs {
  readonly workspace: Workspace;
  /** The C++ compiler if any source is C++, since that brings its standard library. */
  readonly driver: Compiler;
  readonly cflags: readonly string[];
  /** The user's compiled sources. */
  readonly objects: readonly string[];
  readonly libraries: Libraries;
  /** Only on Windows does a module link Python. */
  readonly pythonLibraries?: readonly string[];
  /** The module's own unit is C++. */
  readonly isCpp?: boolean;
}
