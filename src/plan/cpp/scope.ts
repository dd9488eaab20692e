/** What the planning of one C++ declaration can ask of the module's. */
import type { ValueNotes } from "../../infer/annotations.js";
import type { Identifiers } from "../../mappings/c-text.js";
import type { CppMappingContext } from "../../mappings/cpp/context.js";
import type { Holding } from "../../model/cpp.js";
import type { CType } from "../../model/types.js";
import type { CppNamespace } from "../../surface/cpp/naming.js";
import type { Selection } from "../../surface/selection.js";
import type { Scope } from "../scope.js";

export interface CppScope extends Scope, CppMappingContext {
  readonly namespace: CppNamespace;
  readonly selection: Selection;
  readonly functionIds: Identifiers;
  readonly vectorHolders: ReadonlyMap<string, readonly string[]>;
  readonly objectHolders: ReadonlyMap<string, readonly Holding[]>;
  readonly handles: ReadonlySet<string>;
  currentKey: string;
  patternRef(type: CType, notes?: ValueNotes): string;
}
