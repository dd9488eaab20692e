import type { Cursor } from "../../clang/ast.js";
import type { Unit } from "../../clang/unit.js";
import { Docs } from "../declarations/docs.js";
import type { Survey } from "../input/survey.js";
import type { Places } from "../places.js";
import type { Scope } from "../scope.js";
import { Declarations } from "./declarations.js";
import { MemberTable } from "./members.js";
import { Names } from "./names.js";
import type { Probes } from "./probes.js";
import { CppTypes } from "./types.js";

/** What every reader of C++ declarations works with. All but `probes` is for one parse. */
export interface CppReaderContext {
  readonly declarations: Declarations;
  readonly scope: Scope;
  readonly places: Places;
  readonly originalNames: Survey["originalNames"];
  readonly names: Names;
  readonly types: CppTypes;
  readonly members: MemberTable;
  readonly docs: Docs;
  readonly probes: Probes;
}

export function createCppReaderContext(
  unit: Unit,
  survey: Survey,
  scope: Scope,
  probes: Probes,
  valueClasses: readonly string[],
): CppReaderContext {
  const { places, originalNames } = survey;
  const declarations = new Declarations(unit, places, scope);
  const names = new Names(declarations);
  const byName = (table: Declarations["functions"]) =>
    new Map([...table].map(([entity, cursors]): [string, [Cursor, ...Cursor[]]] => [`${entity}`, cursors]));
  const docs = new Docs({ functions: byName(declarations.functions), variables: byName(declarations.variables) });
  const [types, members] = [new CppTypes(names, valueClasses, scope), new MemberTable()];
  return { declarations, scope, places, originalNames, names, types, members, docs, probes };
}
