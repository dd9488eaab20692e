/** The whole plan of a module: all that the emitters get. */
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Preamble } from "../model/preamble.js";
import type { CppPlan } from "./cpp/plan.js";
import type {
  AliasPlan,
  CallbackPlan,
  ClassPlan,
  ConstantPlan,
  DestructorPlan,
  EnumPlan,
  FieldPlan,
  FixedNames,
  FunctionPlan,
  TypeEntry,
} from "./plan.js";
import type { Outcome } from "./report.js";

export interface ModulePlan {
  readonly name: string;
  readonly doc: string;
  readonly preamble: Preamble;
  /** Standard headers that expressions of the configuration need. */
  readonly standardHeaders: readonly string[];
  /** C99 inline functions, which have no symbol unless they are declared again. */
  readonly inlineFunctions: readonly string[];
  /** Field names that are also macros. */
  readonly shadowedFields: readonly string[];
  /** The headers' own names and macros, which a runtime in the same file must not meet. */
  readonly userNames: readonly string[];
  readonly macroNames: readonly string[];
  readonly names: FixedNames;

  readonly types: readonly TypeEntry[];
  readonly classes: readonly ClassPlan[];
  readonly enums: readonly EnumPlan[];
  readonly constants: readonly ConstantPlan[];
  readonly variables: readonly FieldPlan[];
  readonly aliases: readonly AliasPlan[];
  readonly functions: readonly FunctionPlan[];
  /** Call through a function pointer, by the id of the function's type entry. */
  readonly callers: ReadonlyMap<string, FunctionPlan>;
  readonly callbacks: readonly CallbackPlan[];
  readonly destructors: readonly DestructorPlan[];

  /** Absent for C. In a C++ module, the names of classes, enums, constants and aliases are paths. */
  readonly cpp?: CppPlan;

  readonly outcomes: readonly Outcome[];
  readonly warnings: readonly Diagnostic[];
  /** The user's own code is compiled along with the wrappers. */
  readonly wantsFullOptimisation: boolean;
}
