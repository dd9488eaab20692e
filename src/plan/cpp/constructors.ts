/** Plans constructors. */
import type { FunctionNotes } from "../../infer/annotations.js";
import type { CppDeclaration, RecordDeclaration } from "../../model/declarations.js";
import { targetOf } from "../../model/types.js";
import { operandClass } from "../../surface/cpp/operators.js";
import type { Obstacle } from "../../surface/selection.js";
import type { BindingSite } from "./bindings.js";
import { prototypeOf } from "./functions.js";
import type { PeerPlan } from "./plan.js";
import type { CppScope } from "./scope.js";
import type { Construction } from "./wrapper.js";

function whyOnlySubclasses(
  declaration: CppDeclaration,
  record: RecordDeclaration,
  scope: CppScope,
): string | undefined {
  const { isAbstract, isDestructible } = scope.traits(record.id);
  return isAbstract
    ? "is abstract"
    : declaration.cpp.isProtected
      ? "has a protected constructor"
      : isDestructible
        ? undefined
        : "has no public destructor";
}

export function whyNoConstructor(
  declaration: CppDeclaration,
  record: RecordDeclaration,
  peer: PeerPlan | undefined,
  scope: CppScope,
): Obstacle | undefined {
  const why = whyOnlySubclasses(declaration, record, scope);
  if (why === undefined || peer) return undefined;
  return {
    reason: `the class ${why}, and Python cannot subclass it`,
    remedy: "get its objects from the library's own functions",
  };
}

function constructionOf(
  declaration: CppDeclaration,
  record: RecordDeclaration,
  peer: PeerPlan | undefined,
  scope: CppScope,
): Construction {
  const { self } = scope.names;
  const { mayBorrow, isTriviallyCopyable, isTriviallyDestructible, sharesFromThis } = scope.traits(record.id);
  const needsSubclass = whyOnlySubclasses(declaration, record, scope);
  const [own, derived] = [`frl::destroy<${record.spelling}>`, `frl::destroy_peer<${peer?.symbol}, ${record.spelling}>`];
  const ofObject = !peer
    ? own
    : needsSubclass === undefined
      ? `frl_is_subclassed(${self}) ? &${derived} : &${own}`
      : derived;
  const destructor = scope.classKind(record.id) === "object" ? ofObject : "NULL";
  if (sharesFromThis) scope.include("ferrule_memory.hpp");
  const isCopy = declaration.params.length === 1 && operandClass(declaration.params[0]?.type) === record.id;
  // A copy of a view refers to what the original does. Any other copy is independent of it.
  const keepsAny = isCopy ? mayBorrow && isTriviallyDestructible : mayBorrow || !isTriviallyCopyable;
  return {
    needsSubclass,
    adopt(pointer) {
      const object = `frl_constructed(${self}, ${pointer}, ${destructor})`;
      return sharesFromThis ? `frl::shared_from_birth(${object}, ${pointer})` : object;
    },
    // Text and arrays are nearly always copied by a class that has no pointer of its own.
    keeps: ({ type }) => keepsAny && (mayBorrow || targetOf(type)?.kind === "record"),
    keepsTemporaries: mayBorrow,
    sharesKept: isCopy && !keepsAny && !isTriviallyCopyable,
  };
}

export function constructorSite(
  declaration: CppDeclaration,
  notes: FunctionNotes,
  record: RecordDeclaration,
  peer: PeerPlan | undefined,
  scope: CppScope,
): BindingSite {
  const { cpp, params, doc, deprecation } = declaration;
  const { self } = scope.names;
  const construction = constructionOf(declaration, record, peer, scope);
  const isCopy = operandClass(params[0]?.type) === record.id;
  const isFromFields = cpp.isImplicit && params.length > 0 && !(isCopy && params.length === 1);
  const invoke = (args: readonly string[]): string => {
    const own = `${record.spelling}${isFromFields ? `{${args.join(", ")}}` : `(${args.join(", ")})`}`;
    if (scope.classKind(record.id) !== "object") return `::new (frl_storage_of(${self})) ${own}`;
    const derived = `static_cast<${record.spelling} *>(new ${peer?.symbol}(${[self, ...args].join(", ")}))`;
    return !peer
      ? `new ${own}`
      : construction.needsSubclass === undefined
        ? `(frl_is_subclassed(${self}) ? ${derived} : new ${own})`
        : derived;
  };
  return {
    key: `function:${declaration.name}`,
    path: `${scope.className(record.id)}.__init__`,
    name: declaration.name,
    prototype: prototypeOf(declaration, scope),
    doc,
    deprecation,
    signature: declaration,
    notes: { ...notes, returns: {} },
    isMethod: false,
    isConversion:
      !cpp.isExplicit &&
      !isCopy &&
      params.length > 0 &&
      params.slice(1).every((each) => each.default) &&
      construction.needsSubclass === undefined,
    invoke,
    construction,
  };
}
