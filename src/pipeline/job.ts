import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Project } from "../project/project.js";
import { type Compiled, compile, type Unit } from "../toolchain/compile.js";
import type { Reader } from "../toolchain/reader.js";
import { Workspace } from "../toolchain/workspace.js";
import type { Tools } from "./tools.js";

const identityOf = ({ source, flags }: Unit) => JSON.stringify([source, flags]);

/** One run of the stages: what they work with, and what they find out beside their results. */
export class Job {
  readonly workspace = new Workspace();
  readonly warnings: Diagnostic[] = [];
  readonly dependencies = new Set<string>();
  /** Some input could not be traced to a file, so the result must not be cached. */
  isVolatile = false;
  /** The user's own files among those that were read, by path. */
  headerTexts: ReadonlyMap<string, string> = new Map();
  /** What `read` has given, if it names anything. */
  studied: { readonly files: number; readonly found: number; readonly declared: number } | undefined;
  private readonly started = new Map<string, Promise<Compiled>>();

  constructor(
    /** Reading may settle its C++ standard, and adds flags. */
    public project: Project,
    readonly tools: Tools,
    readonly progress: (step: string) => void,
    readonly reader: Reader,
  ) {
    this.dependOn(project.dependencies);
    this.dependOn([...tools.compiler.dependencies, ...(tools.cppCompiler?.dependencies ?? [])]);
  }

  dependOn(paths: readonly string[]): void {
    for (const path of paths) this.dependencies.add(path);
  }

  /** Gives the compiler a head start on a file that `compile` will probably be asked for. */
  prefetch(unit: Unit): void {
    if (typeof unit.source !== "string") return;
    const compiling = compile(this.workspace, unit);
    // Nobody waits for it if another stage fails first.
    compiling.catch(() => {});
    this.started.set(identityOf(unit), compiling);
  }

  async compile(unit: Unit): Promise<Compiled> {
    const started = typeof unit.source === "string" ? this.started.get(identityOf(unit)) : undefined;
    const compiled = await (started ?? compile(this.workspace, unit));
    this.dependOn(compiled.dependencies);
    if (compiled.ok && compiled.isVolatile) this.isVolatile = true;
    return compiled;
  }
}
