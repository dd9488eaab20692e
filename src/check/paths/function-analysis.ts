/** What the interpreter works with, besides the state of a path. */

import type { Block, Graph } from "../../bodies/flow/graph.js";
import type { Definition } from "../../bodies/syntax/tree.js";
import type { Contract, Resource } from "../api/contract.js";
import type { EntryPoint } from "../program/entry-points.js";
import type { Program } from "../program/program.js";
import type { Reporter } from "./reporter.js";
import type { State } from "./state.js";
import type { Event, Value } from "./values.js";

/** What the analyses of all functions share. */
export interface Knowledge {
  readonly program: Program;
  readonly summaries: Map<Definition, Contract>;
  /** Where a field, as `Record.name`, is given something to own. */
  readonly ownedStores: Map<string, Event & { readonly within: string; readonly resource: Resource }>;
  /** The fields that `tp_new` or `tp_init` gives a reference, with that slot. */
  readonly constructedFields: Map<string, string>;
  /** Facts that some path has shown. A finding with `needs` is reported only if they are all here at the end. */
  readonly witnessed: Set<string>;
  /** Called when the last reference to an instance under construction is released. */
  checkDestructor(context: FunctionAnalysis, state: State, instance: Value, release: Event): void;
}

/** The analysis of one function, shared by all its paths. */
export interface FunctionAnalysis {
  readonly knowledge: Knowledge;
  readonly definition: Definition;
  /** Undefined for a function that only C code calls. */
  readonly entryPoint: EntryPoint | undefined;
  readonly graph: Graph;
  readonly reporter: Reporter;
  /** The values that the parameters had at the start. */
  readonly parameters: Value[];
  /** The first parameter is a half-built instance, whose unset fields read as its `fill`. */
  readonly isProbe: boolean;
  block: Block | undefined;
}
