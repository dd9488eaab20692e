/** What the model makes of the conventions of Windows. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { TypeKind } from "../../clang/kinds.js";
import { type CType, type Signature, unqualified } from "../../model/types.js";
import type { Scope } from "../scope.js";

/** By `CXCallingConv`. Clang gives the plain one for any that the target ignores, such as `__stdcall` on x86-64. */
const CONVENTIONS = new Map([
  [2, "__stdcall"],
  [3, "__fastcall"],
  [4, "__thiscall"],
  [10, "__attribute__((__ms_abi__))"],
  [11, "__attribute__((__sysv_abi__))"],
  [12, "__vectorcall"],
]);

export function conventionOf(type: ClangType): Pick<Signature, "convention"> {
  const convention = CONVENTIONS.get(type.canonical.callingConvention);
  return convention === undefined ? {} : { convention };
}

/** `modified` is the `attributed` type without its attribute, which may have been a convention. */
export function withConventionOf(attributed: ClangType, modified: CType): CType {
  const { canonical } = attributed;
  if (modified.kind === "pointer" && canonical.kind === TypeKind.Pointer) {
    const target = withConventionOf(canonical.pointee, modified.target);
    return target === modified.target ? modified : { ...modified, typedefs: [], target };
  }
  if (modified.kind !== "function") return modified;
  const { convention } = conventionOf(canonical);
  return convention === modified.convention ? modified : { ...modified, typedefs: [], convention };
}

/**
 * A handle in place of a typedef's `target`, if it names one: the system's `void *` under a name such as `HANDLE` or
 * `HGDIOBJ`, or what `DECLARE_HANDLE` makes. Any other library's `void *` is most likely an address.
 */
export function handleOr(target: CType, typedef: Cursor, scope: Scope): CType {
  if (!scope.isForWindows || target.kind !== "pointer" || target.target.isConst) return target;
  const pointee = typedef.underlyingType.canonical.pointee;
  const isDeclared = pointee.kind === TypeKind.Record && pointee.declaration.name === `${typedef.name}__`;
  const isNamed = /^H[A-Z\d_]+$|^[A-Z\d_]*HANDLE$/.test(typedef.name) && scope.isInstalled(typedef.position);
  if (!isDeclared && !(isNamed && target.target.kind === "void")) return target;
  return { ...unqualified, kind: "handle", size: typedef.underlyingType.size };
}
