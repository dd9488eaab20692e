import type { FunctionDeclaration, Model } from "../model/declarations.js";
import { Lookup } from "../model/lookup.js";
import { NOTHING_STUDIED, type Studies } from "./studies.js";

/** The model's names, indexed once, and what else has been read about them. */
export class Declared {
  readonly lookup: Lookup;
  readonly functions: ReadonlyMap<string, FunctionDeclaration>;
  /** Macros and file-scope names from any header. */
  readonly names: ReadonlySet<string>;
  private readonly nonFunctions: ReadonlySet<string>;

  constructor(
    readonly model: Model,
    readonly studies: Studies = NOTHING_STUDIED,
  ) {
    this.lookup = new Lookup(model);
    this.functions = new Map(model.functions.map((declaration) => [declaration.name, declaration]));
    const members = model.enums.flatMap((declaration) => declaration.members);
    const others = [...model.typedefs, ...model.constants, ...model.variables, ...members];
    this.nonFunctions = new Set(others.map(({ name }) => name));
    this.names = new Set([...model.macroNames, ...model.globalNames, ...this.functions.keys(), ...this.nonFunctions]);
  }

  /** Of a name from outside the module, the model knows only that it exists. */
  mayBeFunction(name: string): boolean {
    return this.functions.has(name) || (this.names.has(name) && !this.nonFunctions.has(name));
  }
}
