/** The state of reading one translation unit: the declarations met so far, and the current function's variables. */

import type { Handle } from "../../clang/api.js";
import type { ClangType, Cursor } from "../../clang/ast.js";
import { isInSystemHeader, universalName, visiblePosition } from "../../clang/bodies.js";
import { is, semanticParent } from "../../clang/cpp.js";
import { isMethodKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import type { Position } from "../../clang/files.js";
import { CursorKind } from "../../clang/kinds.js";
import { BUILT_INS_FILE } from "../../clang/unit.js";
import type { Callee, Expr, Global, Spot, Variable } from "../syntax/tree.js";
import type { ReadHooks } from "./hooks.js";
import { Types } from "./types.js";

export class Scope {
  readonly types: Types;
  readonly globals: Global[] = [];
  /** The variables of the function being read, by their declarations. */
  readonly locals = new Map<Handle, Variable>();
  /** C++ references, which are read as pointers. */
  readonly references = new Set<Variable>();
  /** The declarations of the functions that were named, in order. */
  readonly called: Cursor[] = [];
  self: Variable | undefined;
  /** With `ReadHooks.isExact`: the function returns a reference, which is read as a pointer. */
  returnsReference = false;
  hasErrors = false;
  private readonly signatures = new Map<Handle, boolean[]>();
  private readonly fields = new Map<Handle, string[]>();
  private readonly callees = new Map<Handle, Callee>();
  private readonly offsets = new Map<Handle, number | undefined>();
  private readonly globalNames = new Map<Handle, Expr>();

  constructor(
    readonly file: string,
    readonly hooks: ReadHooks,
  ) {
    this.types = new Types(hooks);
  }

  spot(cursor: Cursor): Spot {
    return this.spotAt(visiblePosition(cursor));
  }

  spotAt(position: Position | undefined): Spot {
    return { file: position?.file.path ?? this.file, line: position?.line ?? 1, column: position?.column ?? 1 };
  }

  declare(declaration: Cursor): Variable {
    const type = this.types.of(declaration.type);
    const isReference = isReferenceKind(declaration.type.kind);
    const variable: Variable = {
      name: declaration.name,
      type: isReference ? { kind: "pointer", spelling: `${type.spelling} &`, size: 8, target: type } : type,
    };
    if (isReference) this.references.add(variable);
    this.locals.set(declaration.raw.node, variable);
    return variable;
  }

  fieldNames(record: ClangType): string[] {
    const names = this.fields.get(record.key) ?? record.canonical.fields().map((field) => field.name);
    this.fields.set(record.key, names);
    return names;
  }

  /** For each parameter, whether it is a C++ reference. */
  referenceParameters(declaration: Cursor): boolean[] {
    const { raw } = declaration;
    const known =
      this.signatures.get(raw.node) ?? declaration.type.parameterTypes().map((each) => isReferenceKind(each.kind));
    this.signatures.set(raw.node, known);
    return known;
  }

  /** Identifies a function or variable across files. A `static` one has its file in the key, since names may repeat. */
  keyOf(declaration: Cursor): string {
    const name = universalName(declaration).replace(/^c:@F@(\w+)$/, "$1") || declaration.name;
    if (declaration.linkage === "external") return name;
    // An inline function of a header is then the same in every source.
    const home = this.hooks.isExact ? (declaration.definition ?? declaration).position?.file.realPath : undefined;
    return `${home ?? this.file}:${name}`;
  }

  /** Undefined inside an anonymous struct or union, where libclang counts from the start of that. */
  offsetOf(field: Cursor): number | undefined {
    if (!this.offsets.has(field.raw.node)) {
      const bits = isStandIn(field) || semanticParent(field)?.isAnonymousMember ? -1 : field.bitOffset;
      const isWhole = bits >= 0 && field.bitWidth === undefined;
      this.offsets.set(field.raw.node, isWhole ? bits / 8 : undefined);
    }
    return this.offsets.get(field.raw.node);
  }

  global(declaration: Cursor): Expr {
    let global = this.globalNames.get(declaration.raw.node);
    if (!global) {
      const type = this.types.of(declaration.type);
      global = {
        kind: "global",
        name: declaration.name,
        key: this.keyOf(declaration),
        type,
        isStandIn: isStandIn(declaration),
      };
      this.globalNames.set(declaration.raw.node, global);
    }
    return global;
  }

  callee(declaration: Cursor): Callee {
    let callee = this.callees.get(declaration.raw.node);
    if (!callee) {
      const name = this.hooks.calleeName?.(declaration.name) ?? declaration.name;
      const isUndeclared = isStandIn(declaration) || isImplicit(declaration);
      callee = {
        name,
        key: isUndeclared ? name : this.keyOf(declaration),
        declared: isUndeclared ? "nowhere" : isInSystemHeader(declaration) ? "system" : "project",
        parameterTypes: declaration.type.parameterTypes().map((each) => this.types.of(each)),
        neverReturns: /noreturn/.test(declaration.type.spelling),
        isMember: isMethodKind(declaration.kind) || /^operator\W/.test(name),
        ...(this.hooks.isExact && exactTraits(declaration)),
      };
      this.called.push(declaration);
      this.callees.set(declaration.raw.node, callee);
    }
    return callee;
  }
}

function exactTraits(declaration: Cursor): Pick<Callee, "isMember" | "isVirtual" | "isAllocator"> {
  const isMember = isMethodKind(declaration.kind);
  const marks = declaration.attributes(CursorKind.OtherAttribute).map(({ spelledStart }) => wordAt(spelledStart));
  return {
    isMember,
    isVirtual: isMember && is(declaration, "virtual"),
    isAllocator: marks.some((word) => word === "malloc" || word === "__malloc__"),
  };
}

export const isStandIn = (declaration: Cursor) => declaration.position?.file.path.endsWith(BUILT_INS_FILE) === true;

/** Whether C declared the function implicitly, at its first call. Such a declaration has no text before the name. */
function isImplicit(declaration: Cursor): boolean {
  if (declaration.type.spelling !== "int ()" || declaration.name.startsWith("__builtin")) return false;
  return (declaration.start?.offset ?? Number.POSITIVE_INFINITY) >= (declaration.position?.offset ?? 0);
}

/** The identifier that starts at a position. */
export function wordAt(position: Position | undefined): string | undefined {
  return position && /^[A-Za-z_]\w*/.exec(position.file.bytes.slice(position.offset, position.offset + 100))?.[0];
}
