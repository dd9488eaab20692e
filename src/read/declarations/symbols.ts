/** Works out where code lives, and which linker names it needs from elsewhere. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind } from "../../clang/kinds.js";
import type { FunctionOrigin } from "../../model/declarations.js";
import type { Scope } from "../scope.js";
import type { Redeclarations, UnitIndex } from "../unit-index.js";
import type { Attributes } from "./attributes.js";

const COMPILER_BUILT_IN = /^__(builtin|sync|atomic|c11_atomic)_/;

interface Needs {
  /** Its own linker name, unless the unit defines it. */
  readonly symbol: string | undefined;
  /** The functions and globals that its body or initializer refers to. */
  readonly references: readonly Cursor[];
}

function referencesIn(cursor: Cursor): Cursor[] {
  const byName = new Map<string, Cursor>();
  for (const { referenced } of cursor.descendants(CursorKind.Reference)) {
    const isObject = referenced?.kind === CursorKind.Function || referenced?.kind === CursorKind.Variable;
    if (isObject && referenced.linkage !== "none") byName.set(referenced.name, referenced);
  }
  return [...byName.values()];
}

export class Symbols {
  private readonly known = new Map<string, Needs>();

  constructor(
    private readonly index: UnitIndex,
    private readonly scope: Scope,
    private readonly attributes: Attributes,
    private readonly hasGnuInline: boolean,
  ) {}

  originOf(declarations: Redeclarations): Exclude<FunctionOrigin, "macro"> {
    const definition = declarations.findLast((cursor) => cursor.isDefinition);
    if (declarations[0].linkage === "internal") return "static";
    if (!definition) return "library";
    if (!definition.isInline) return "defined";
    // GNU's `extern inline` only offers a body for inlining; the function itself is in the library.
    if (this.hasGnuInline || this.hasAttribute(declarations, "gnu_inline")) {
      return definition.isExtern ? "library" : "defined";
    }
    return declarations.every((cursor) => cursor.isInline && !cursor.isExtern) ? "inline" : "defined";
  }

  /** Like a compiler's intrinsics: always inlined, and with no sign of a copy in any library. */
  existsOnlyInline(declarations: Redeclarations): boolean {
    // Clang declares `_mm_pause` as if it were in a library, where GCC has it inline.
    if (this.isIntrinsic(declarations)) return true;
    if (!declarations.every((cursor) => cursor.isInline) || this.originOf(declarations) !== "library") return false;
    return this.hasAttribute(declarations, "always_inline");
  }

  /** What using this function or global needs. */
  of(declaration: Cursor): string[] {
    return this.closure([declaration]);
  }

  /** What the code inside this cursor needs. */
  inside(cursor: Cursor): string[] {
    return this.closure(referencesIn(cursor));
  }

  private isIntrinsic([first]: Redeclarations): boolean {
    return first.name.startsWith("_") && this.scope.isBuiltIn(first.position);
  }

  private hasAttribute(declarations: Redeclarations, wanted: string): boolean {
    return this.attributes.ofFunction(declarations[0].name, declarations).some(({ name }) => name === wanted);
  }

  private closure(roots: readonly Cursor[]): string[] {
    const reached = new Map(roots.map((cursor) => [cursor.name, cursor]));
    const symbols = new Set<string>();
    for (const cursor of reached.values()) {
      const { symbol, references } = this.needs(cursor);
      if (symbol !== undefined) symbols.add(symbol);
      for (const reference of references) if (!reached.has(reference.name)) reached.set(reference.name, reference);
    }
    return [...symbols];
  }

  private needs(cursor: Cursor): Needs {
    let needs = this.known.get(cursor.name);
    if (!needs) {
      needs = this.findNeeds(cursor);
      this.known.set(cursor.name, needs);
    }
    return needs;
  }

  private findNeeds(cursor: Cursor): Needs {
    const isFunction = cursor.kind === CursorKind.Function;
    const declared = (isFunction ? this.index.functions : this.index.variables).get(cursor.name);
    const declarations = declared ?? [cursor];
    if (this.isIntrinsic(declarations) || COMPILER_BUILT_IN.test(cursor.name))
      return { symbol: undefined, references: [] };
    const definition = declarations.findLast((each) => each.isDefinition);
    const isElsewhere = isFunction
      ? this.originOf(declarations) === "library" && !this.existsOnlyInline(declarations)
      : !definition && declarations.every((each) => each.isExtern);
    return {
      // An `asm` label may come with any declaration, and the last inherits it.
      symbol: isElsewhere ? (declarations.at(-1) ?? cursor).linkerName : undefined,
      references: definition ? referencesIn(definition) : [],
    };
  }
}
