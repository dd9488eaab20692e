/** Reads the macros of C++ headers. Only those for numbers, handles and strings are bound. */
import { CursorKind } from "../../clang/kinds.js";
import type { Clang } from "../../clang/unit.js";
import type { ConstantDeclaration } from "../../model/declarations.js";
import { preambleText } from "../../model/preamble.js";
import { assignable } from "../../model/spelling.js";
import { type CType, isScalar } from "../../model/types.js";
import type { Survey } from "../input/survey.js";
import { Appendix } from "../macros/appendix.js";
import { classify } from "../macros/classify.js";
import { type Macro, MacroTable } from "../macros/definitions.js";
import { askExpansions } from "../macros/expansions.js";
import { selectMacros } from "../macros/selection.js";
import type { Scope } from "../scope.js";
import { type Skip, skips } from "../skips.js";
import { UnitIndex } from "../unit-index.js";
import type { CppContext } from "./context.js";
import { declarationIn } from "./probes.js";
import { cppSkips } from "./skips.js";

export interface CppMacros {
  readonly table: MacroTable;
  /** Those that are still defined at the end of the preamble. */
  readonly defined: ReadonlySet<string>;
  /** The library's own. One without a `skip` may be a constant. */
  readonly own: readonly (Macro & { readonly skip: Skip | undefined })[];
}

export function studyMacros(clang: Clang, { unit, lines, args, places }: Survey, scope: Scope): CppMacros {
  const table = new MacroTable(unit);
  const index = new UnitIndex(unit, places);
  const wanted = [...selectMacros(table, index, scope)].flatMap(([macro, why]) => (why === "own" ? [macro] : []));
  // Only the preprocessor is needed. Inside a body that is skipped, the headers take a tenth of the time.
  const appendix = new Appendix(`void ferrule_skipped() {\n${preambleText(lines)}\n}\n`);
  const readExpansions = askExpansions(appendix, wanted, table, scope.files);
  const { macros, defined } = readExpansions(clang.parse(appendix.text, { args, skipsBodies: true }).messages());
  const seenFiles = new Set<unknown>();
  const own = macros.flatMap((macro) => {
    const file = macro.cursor.position?.file;
    const role = macro.call ? undefined : classify(macro, index, !seenFiles.has(file));
    seenFiles.add(file);
    const skip = role ? (role.kind === "skipped" ? role.skip : undefined) : cppSkips.functionLikeMacro;
    return role?.kind === "itself" ? [] : [{ ...macro, skip }];
  });
  return { table, defined, own };
}

/** `(HANDLE)-1` is a constant, although C++ does not call it one. */
function handleType(name: string, { probes, types }: CppContext): CType | undefined {
  const probe = `static_assert(__builtin_constant_p(${name})); static const auto ferrule_answer = (${name});`;
  const declaration = declarationIn(probes.ask(probe));
  const type = declaration && types.read(declaration.type);
  return type?.kind === "handle" ? assignable(type) : undefined;
}

export function readMacro({ name, cursor }: Macro, context: CppContext): ConstantDeclaration | Skip {
  const declaration = declarationIn(context.probes.ask(`static constexpr auto ferrule_answer = (${name});`));
  const handle = context.scope.isForWindows ? handleType(name, context) : undefined;
  const [place, doc] = [context.places.of(cursor.position), context.docs.of(cursor)];
  if (handle) return { kind: "constant", name, place, doc, type: handle, symbols: [] };
  if (!declaration) return skips.notConstant;
  let expression = declaration.initializer;
  while (expression && expression.kind !== CursorKind.StringLiteral && expression.children().length === 1) {
    expression = expression.firstChild;
  }
  const value = context.types.read(declaration.type);
  const isString = value.kind === "pointer" && expression?.kind === CursorKind.StringLiteral;
  const type = expression && isString ? context.types.read(expression.type) : value;
  if (!isString && !isScalar(type)) return cppSkips.otherConstant;
  return { kind: "constant", name, place, doc, type: assignable(type), symbols: [] };
}
