/** Parses text into translation units. */
import { resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { clangRefusedOptions } from "../diagnostics/reading.js";
import { type Api, type Handle, listInclusions, loadApi, takeString } from "./api.js";
import { Cursor } from "./ast.js";
import { FileTable, type Position } from "./files.js";

/** The name of the text in memory. Its folder does not exist, so no quoted include resolves beside it. */
export const MAIN_FILE = resolve("/<ferrule>/preamble");
/** Where `ParseOptions.builtIns` appears to be. */
export const BUILT_INS_FILE = resolve("/<ferrule>/built-ins");

export interface ParseOptions {
  readonly args: readonly string[];
  /** Declarations that stand in for what another compiler has built in. They come before the text. */
  readonly builtIns?: string | undefined;
  /** Keep macro definitions and include directives as cursors. */
  readonly recordsPreprocessing?: boolean;
  readonly skipsBodies?: boolean;
  /** Go on after a missing header. */
  readonly keepsGoing?: boolean;
}

export interface ClangMessage {
  readonly isError: boolean;
  readonly text: string;
  readonly position: Position | undefined;
  /** Where an error's notes point, such as to what caused a template to be instantiated. */
  readonly related?: readonly Position[];
}

const DETAILED_PREPROCESSING_RECORD = 0x1;
const SKIP_FUNCTION_BODIES = 0x40;
const KEEP_GOING = 0x200;
const INCLUDE_ATTRIBUTED_TYPES = 0x1000;
const SEVERITY_ERROR = 3;

export class Unit {
  private readonly files: FileTable;
  private knownTopLevel: readonly Cursor[] | undefined;

  constructor(
    private readonly api: Api,
    private readonly handle: Handle,
  ) {
    this.files = new FileTable(api, handle);
  }

  /** Preprocessor directives in order, if recorded, and declarations in order. */
  get topLevel(): readonly Cursor[] {
    this.knownTopLevel ??= new Cursor(this.files, this.api.getTranslationUnitCursor(this.handle)).children();
    return this.knownTopLevel;
  }

  /** The paths of all the files that were included. */
  includedFiles(): string[] {
    const handles: Handle[] = [];
    listInclusions(this.api, this.handle, (file) => handles.push(file));
    return handles
      .flatMap((handle) => this.files.file(handle)?.path ?? [])
      .filter((path) => !path.includes("<ferrule>"));
  }

  /** Errors and warnings, without their notes. */
  messages(): ClangMessage[] {
    const { api } = this;
    return Array.from({ length: api.getNumDiagnostics(this.handle) }, (_, at) => {
      const diagnostic: Handle = api.getDiagnostic(this.handle, at);
      const message = {
        isError: api.getDiagnosticSeverity(diagnostic) >= SEVERITY_ERROR,
        text: takeString(api, api.getDiagnosticSpelling(diagnostic)),
        position: this.files.expansion(api.getDiagnosticLocation(diagnostic)),
      };
      const related = message.isError ? this.notePositions(diagnostic) : [];
      api.disposeDiagnostic(diagnostic);
      return { ...message, related };
    });
  }

  private notePositions(diagnostic: Handle): Position[] {
    const { api } = this;
    const set: Handle = api.getChildDiagnostics(diagnostic);
    const notes = Array.from({ length: api.getNumDiagnosticsInSet(set) }, (_, at) => api.getDiagnosticInSet(set, at));
    return notes.flatMap((note) => this.files.expansion(api.getDiagnosticLocation(note)) ?? []);
  }
}

function inMemory(name: string, text: string) {
  const contents = Buffer.from(`${text}\n`);
  return { name, contents, length: contents.length };
}

/** Owns every unit that it parses, until `close`. */
export class Clang {
  private readonly api: Api;
  private readonly index: Handle;
  private readonly units: Handle[] = [];
  /** Text to read in place of a file's own, by its path. */
  readonly overlays = new Map<string, string>();

  constructor(
    library: string,
    private readonly beforeParse: () => void = () => {},
  ) {
    this.api = loadApi(library);
    this.index = this.api.createIndex(0, 0);
    // It would take over Node's signal handlers, and still not survive an overflow of the stack.
    this.api.toggleCrashRecovery(0);
  }

  parse(text: string, options: ParseOptions): Unit {
    const { builtIns, recordsPreprocessing, skipsBodies } = options;
    const args = builtIns === undefined ? options.args : ["-include", BUILT_INS_FILE, ...options.args];
    const overlays = [...this.overlays].map(([path, contents]) => inMemory(path, contents));
    const files = [inMemory(MAIN_FILE, text), inMemory(BUILT_INS_FILE, builtIns ?? ""), ...overlays];
    const flags =
      INCLUDE_ATTRIBUTED_TYPES |
      (recordsPreprocessing ? DETAILED_PREPROCESSING_RECORD : 0) |
      (options.keepsGoing ? KEEP_GOING : 0) |
      (skipsBodies ? SKIP_FUNCTION_BODIES : 0);
    const created: [Handle] = [0];
    this.beforeParse();
    const status = this.api.parseTranslationUnit2(
      this.index,
      MAIN_FILE,
      args,
      args.length,
      files,
      files.length,
      flags,
      created,
    );
    if (status !== 0) throw new FerruleError(clangRefusedOptions(options.args));
    this.units.push(created[0]);
    return new Unit(this.api, created[0]);
  }

  close(): void {
    for (const unit of this.units.splice(0)) this.api.disposeTranslationUnit(unit);
    this.api.disposeIndex(this.index);
  }
}
