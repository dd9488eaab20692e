/** What a Python file offers, as runtime/embed/python/ferrule_describe.py reports it. */
import type { Place } from "../diagnostics/diagnostic.js";

export type NumberName = "bool" | `${"" | "u"}int${8 | 16 | 32 | 64}` | `float${32 | 64}` | `complex${64 | 128}`;

/** Lines from which runtime/embed/python/ferrule_loader.py makes a callable or a converter. */
export type Recipe = readonly string[];

export type PythonType = { readonly adapter?: Recipe } & (
  | { readonly kind: "scalar"; readonly name: NumberName }
  | { readonly kind: "text" | "bytes" }
  | { readonly kind: "list"; readonly item: PythonType }
  | { readonly kind: "dict"; readonly key: PythonType; readonly value: PythonType }
  | { readonly kind: "tuple"; readonly items: readonly PythonType[] }
  | { readonly kind: "optional"; readonly value: PythonType }
  | {
      readonly kind: "array";
      readonly element: NumberName;
      readonly isConst: boolean;
      readonly rank?: number;
      /** The annotation names no dtype. */
      readonly isAssumed?: boolean;
    }
  | { readonly kind: "class"; readonly id: string }
);

export interface Field {
  readonly name: string;
  readonly type: PythonType;
}

export interface Parameter extends Field {
  readonly isKeyword: boolean;
  /** The function's source plainly changes the object. */
  readonly isChanged?: boolean;
  /** Only a literal, or a member of an enum. */
  readonly default?: { readonly value?: string | number | boolean | null; readonly member?: string };
}

export interface PythonFunction {
  readonly name: string;
  readonly role: "function" | "constructor" | "static" | "method" | "getter" | "setter";
  readonly recipe: Recipe;
  /** Without `self`. */
  readonly parameters: readonly Parameter[];
  /** `whyFixed` is set for a parameter that C cannot pass. */
  readonly defaults: readonly { readonly name: string; readonly text: string; readonly whyFixed?: string }[];
  readonly result?: PythonType;
  readonly doc: string;
  readonly place: Partial<Place>;
}

export type PythonClass = {
  readonly id: string;
  readonly name: string;
  readonly doc: string;
  readonly adapter: Recipe;
  /** It is not from an installed package, so its methods were read. */
  readonly isUsers: boolean;
  readonly functions: readonly PythonFunction[];
} & (
  | { readonly kind: "struct"; readonly fields: readonly Field[] }
  | { readonly kind: "enum"; readonly members: readonly { name: string; value: number }[]; readonly isFlag: boolean }
  | { readonly kind: "handle"; readonly whyNoStruct?: string }
);

export interface Skipped {
  readonly name: string;
  readonly place: Partial<Place>;
  readonly reason: string;
  readonly remedy: string;
}

export interface PythonModule {
  readonly doc: string;
  readonly functions: readonly PythonFunction[];
  readonly classes: readonly PythonClass[];
  readonly skipped: readonly Skipped[];
}

/** Where to look for the interpreter as a library. */
export interface LibpythonHints {
  /** Such as `python3.11`. */
  readonly name: string;
  readonly folders: readonly string[];
  /** The linker flags that its static form needs. */
  readonly dependencies: readonly string[];
}

export interface ImportFailure {
  readonly type: string;
  readonly summary: string;
  readonly place: Partial<Place>;
  readonly trace: string;
}

export interface Description {
  readonly libpython: LibpythonHints;
  readonly packageFolders: readonly string[];
  readonly module: PythonModule;
}
