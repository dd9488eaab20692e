/** All that the reading of function bodies needs to know of CPython and NumPy. */
import type { CallSite, ReadHooks } from "../../bodies/read/hooks.js";
import { isStandIn } from "../../bodies/read/scope.js";
import { ANY_RECORD } from "../../bodies/read/stand-ins.js";
import { type Call, type Callee, type Expr, UNKNOWN } from "../../bodies/syntax/tree.js";
import type { ClangType, Cursor } from "../../clang/ast.js";
import { BodyKind, type Tree, unaryOperator } from "../../clang/bodies.js";
import { CppKind } from "../../clang/cpp-kinds.js";
import { TypeKind } from "../../clang/kinds.js";
import { hasApiPrefix, isObject } from "../api/objects.js";
import { asConstant } from "./constants.js";
import { MACRO_PREFIX } from "./macros.js";
import { slotItems, withSlotName } from "./slots.js";

const VARIADIC = /^_?Py.*(Parse|Unpack|Build|Call|Pack)/;

export function cpythonHooks(language: "c" | "c++"): ReadHooks {
  return {
    standIns: {
      prelude: {
        names: /^(PyObject|PyMemberDef|Py_ssize_t)$/,
        text: "#define PY_SSIZE_T_CLEAN\n#include <Python.h>\n#include <structmember.h>\n",
      },
      prefix: /^_?Py/,
      commonTypes: ["PyObject"],
      recordNames: /Object$/,
    },
    // A header-only C++ library can be many times the size of the file, and has nothing to do with Python.
    skipsHeader: (header) => language === "c++" && !/\bPy[A-Z_]/.test(header.bytes),
    isReturnMacro: (name) => /^Py_RETURN_\w/.test(name),
    markRecord: startsWithObject,
    // From 3.15, `Py_TYPE` and its kin expand to functions such as `_Py_TYPE_impl`.
    calleeName: (declared) => declared.replace(MACRO_PREFIX, "").replace(/^_(Py_[A-Z_]+)_impl$/, "$1"),
    rewriteCall,
    rewriteExpression,
    listItems: (type, parts, read) => (type.record === "PySlot" ? slotItems(parts, read) : undefined),
  };
}

function rewriteCall(call: Call, site: CallSite): Expr {
  const name = call.callee?.name ?? "";
  if (/^NPY_(UN)?LIKELY$/.test(name)) return call.args[0] ?? UNKNOWN;
  if (!hasApiPrefix(name)) return call;
  // Messages name CPython's macro, which is better known than its expansion. A project's macro may hold many calls.
  const word = site.word() ?? "";
  const named = hasApiPrefix(word) ? { ...call, written: word } : call;
  return VARIADIC.test(name) ? { ...named, argumentTypes: site.argumentTypes() } : (asConstant(named) ?? named);
}

function rewriteExpression(expr: Expr, tree: Tree, calleeOf: (declaration: Cursor) => Callee): Expr {
  switch (tree.kind) {
    case BodyKind.Name: {
      // An undeclared converter is passed and never called, so its stand-in is a variable.
      const declaration = expr.kind === "global" && /^Py\w+Converter\d?$/.test(expr.name) && tree.referenced;
      return declaration && isStandIn(declaration) ? { kind: "function", callee: calleeOf(declaration) } : expr;
    }
    case BodyKind.Member: {
      // `&self->ob_base` is `self`: an object and its header have one address.
      const isNested = expr.kind === "field" && isObject(expr.type) && isObject(expr.owner);
      return isNested && /^(ob_base|base|super|parent)$/.test(expr.name) ? expr.base : expr;
    }
    case BodyKind.Unary: {
      // `macros.ts` makes `PyTuple_GET_ITEM` the target of a pointer, to keep it an lvalue. The rules want a call.
      const call = expr.kind === "element" ? expr.pointer : undefined;
      const isGetter = call?.kind === "call" && call.callee?.name.endsWith("_GET_ITEM") && unaryOperator(tree) === "*";
      return isGetter ? { ...call, type: call.type.target ?? call.type } : expr;
    }
    case BodyKind.List:
      return expr.kind === "list" ? withSlotName(expr, tree) : expr;
    default:
      return expr;
  }
}

/** Undefined if the record's definition does not tell. */
function startsWithObject(record: ClangType): boolean | undefined {
  const { declaration } = record;
  // NumPy hides its arrays' members.
  if (/^(_object|_typeobject|tagPyArrayObject)$/.test(declaration.name)) return true;
  const definition = declaration.definition;
  if (!definition || definition.isInvalid) return undefined;
  const first = (definition.children(CppKind.Base)[0] ?? record.fields()[0])?.type.canonical;
  if (!first || first.kind === TypeKind.Int128 || first.spelling.includes(ANY_RECORD)) return undefined;
  if (first.kind === TypeKind.Record) return startsWithObject(first);
  // A struct that starts with a reference count may be spelling out the members of `PyObject`.
  return /^ferrule_first$|ref\w*(cnt|count)/.test(record.fields()[0]?.name ?? "") ? undefined : false;
}
