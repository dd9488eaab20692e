/** Reads the macros of C++ headers: numbers, handles, strings, lists of those, and formulas. */
import type { Cursor } from "../../clang/ast.js";
import { constantValue } from "../../clang/cpp.js";
import { CursorKind } from "../../clang/kinds.js";
import type { Clang } from "../../clang/unit.js";
import type { ConstantDeclaration } from "../../model/declarations.js";
import { preambleText } from "../../model/preamble.js";
import { assignable } from "../../model/spelling.js";
import { type CType, isScalar, pointerTo, unqualified } from "../../model/types.js";
import type { Survey } from "../input/survey.js";
import { Appendix } from "../macros/appendix.js";
import { classify, type MacroMeaning } from "../macros/classify.js";
import { MacroTable } from "../macros/definitions.js";
import { askExpansions, type ExpandedMacro } from "../macros/expansions.js";
import { readList, sampleText } from "../macros/lists.js";
import { selectMacros } from "../macros/selection.js";
import type { Scope } from "../scope.js";
import { type Skip, skips } from "../skips.js";
import { UnitIndex } from "../unit-index.js";
import type { CppReaderContext } from "./context.js";
import { declarationIn } from "./probes.js";
import { cppSkips } from "./skips.js";

/** One of the library's own. One that takes arguments has no `role` yet. */
type OwnMacro = ExpandedMacro & { readonly role: MacroMeaning | undefined };

export interface CppMacros {
  readonly table: MacroTable;
  /** Those that are still defined at the end of the preamble. */
  readonly defined: ReadonlySet<string>;
  readonly own: readonly OwnMacro[];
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
    return role?.kind === "itself" ? [] : [{ ...macro, role }];
  });
  return { table, defined, own };
}

/** `(HANDLE)-1` is a constant, although C++ does not call it one. */
function handleType(name: string, { probes, types }: CppReaderContext): CType | undefined {
  const probe = `static_assert(__builtin_constant_p(${name})); static const auto ferrule_answer = (${name});`;
  const declaration = declarationIn(probes.ask(probe));
  const type = declaration && types.read(declaration.type);
  return type?.kind === "handle" ? assignable(type) : undefined;
}

function probeConstant(text: string, { probes }: CppReaderContext): Cursor | undefined {
  return declarationIn(probes.ask(`static constexpr auto ferrule_answer = (${text});`));
}

/** That of a string literal is an array. */
function typeOfConstant(declaration: Cursor, { types }: CppReaderContext): CType {
  let expression = declaration.initializer;
  while (expression && expression.kind !== CursorKind.StringLiteral && expression.children().length === 1) {
    expression = expression.firstChild;
  }
  const value = types.read(declaration.type);
  const isString = value.kind === "pointer" && expression?.kind === CursorKind.StringLiteral;
  return assignable(expression && isString ? types.read(expression.type) : value);
}

function isNumberOrString(type: CType): boolean {
  return isScalar(type) || type.kind === "array";
}

function readItem(sample: readonly string[], context: CppReaderContext) {
  // `NULL` expands to this integer, but ends a list of pointers.
  if (/^(__null|nullptr)$/.test(sample.join("")))
    return { type: pointerTo({ ...unqualified, kind: "void" }), symbols: [] };
  const declaration = probeConstant(sampleText(sample), context);
  const type = declaration && typeOfConstant(declaration, context);
  return type && isNumberOrString(type) ? { type, symbols: [] } : undefined;
}

/** glibc defines `FP_NAN` both as an enum's member and as a macro with the same value. */
function repeatsEnumMember(name: string, probe: Cursor, { declarations }: CppReaderContext): boolean {
  const member = declarations.globals.get(name)?.find(({ kind }) => kind === CursorKind.EnumMember);
  const value = member && constantValue(probe);
  return member !== undefined && (value === member.enumValue(false) || value === member.enumValue(true));
}

/** For a macro that takes no arguments. Undefined if it adds nothing to the declarations. */
export function readMacro(macro: OwnMacro, context: CppReaderContext): ConstantDeclaration | Skip | undefined {
  const { name, cursor, role } = macro;
  if (role?.kind === "skipped") return role.skip;
  const common = {
    kind: "constant",
    name,
    place: context.places.of(cursor.position),
    doc: context.docs.of(cursor),
  } as const;
  if (role?.kind === "list") {
    const list = readList(role.shape, (sample) => readItem(sample, context));
    return "reason" in list ? list : { ...common, ...list };
  }
  const declaration = probeConstant(name, context);
  const handle = context.scope.isForWindows ? handleType(name, context) : undefined;
  if (handle) return { ...common, type: handle, symbols: [] };
  if (!declaration) return skips.notConstant;
  if (repeatsEnumMember(name, declaration, context)) return undefined;
  const type = typeOfConstant(declaration, context);
  return isNumberOrString(type) ? { ...common, type, symbols: [] } : cppSkips.otherConstant;
}
