/**
 * What differs between the systems that modules are built for, and between their compilers. Everywhere else, flags are
 * in GCC's spelling, as the user's and pkg-config's are.
 */
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Target } from "../../read/request.js";
import type { Libraries } from "../libraries.js";
import type { Command, Finished } from "../process.js";
import type { Compiler, LinkInputs } from "../types.js";
import type { Workspace } from "../workspace.js";

export type PlatformName = Target["platform"];

export interface Compilation {
  readonly compiler: Compiler;
  readonly flags: readonly string[];
  readonly source: string;
  /** Without one, the source is only checked. */
  readonly object?: string;
}

export interface LinkPlan {
  readonly flags: readonly string[];
  /** The folders, beyond the system's, from which the module will load shared libraries. */
  readonly libraryFolders: readonly string[];
}

/** Shared libraries that have to lie beside the module. */
export interface Companions {
  readonly paths: readonly string[];
  readonly warnings: readonly Diagnostic[];
  readonly dependencies: readonly string[];
}

export interface Compiling {
  /** The flags as this compiler takes them. */
  spell(flags: readonly string[], compiler: Compiler): string[];
  compileCommand(compilation: Compilation): Command;
  /** The files that went into `object`, if the compiler has said. */
  filesRead(object: string): string[] | undefined;
  /** What the compiler or linker said, with places written as GCC writes them. */
  messagesOf(finished: Finished): string;
}

export interface Linking {
  /** The files that `-lNAME` looks for in each folder, in order. */
  libraryFileNames(name: string): string[];
  /** Matches the usual file by which a shared library is linked, and captures NAME. */
  readonly libraryName: RegExp;
  /** The words that name the libraries on a link command. */
  libraryWords(libraries: Libraries): string[];
  /** `leading` are flags, objects or sources that go before the user's. */
  linkCommand(inputs: LinkInputs, leading: readonly string[], output: string): Command;
  /** What makes a link fail unless each of the symbols is defined, and name those that are not. */
  probeWords(workspace: Workspace, symbols: readonly string[]): string[];
  /** Other symbols, any of which shows that this one's declaration can be used. */
  readonly otherSpellings?: (symbol: string) => string[];
  /** Undefined if the linker has no such flags. */
  readonly allowDuplicates: readonly string[] | undefined;

  planLink(inputs: LinkInputs, isPortable: boolean): Promise<LinkPlan>;
  /** The flags to link with instead, if `module` shows that `flags` were not the best. `opened` went into it. */
  readonly relink?: (
    inputs: LinkInputs,
    flags: readonly string[],
    module: string,
    opened: readonly string[],
  ) => string[] | undefined;
  /** Where the link leaves symbols undefined for Python to supply: the flags of the probe that checks the others. */
  readonly importCheckFlags?: (plan: LinkPlan) => string[];
  readonly companions?: (inputs: LinkInputs, module: string) => Companions;

  /** What makes a module load shared libraries from these folders. */
  searchAtImport(folders: readonly string[]): string[];
  /** For another build system: all that its link of a module needs. */
  standaloneLinkFlags(libraries: Libraries, importFolders: readonly string[], python: readonly string[]): string[];
}

export type Platform = Compiling & Linking;
