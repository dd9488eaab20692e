/** What the plan of a C++ module has beyond that of a C one. A path is a dotted name from the module down. */

import type { Hint } from "../../mappings/hint.js";
import type { Holding, VirtualMethod } from "../../model/cpp.js";
import type { FieldPlan, FunctionPlan } from "../plan.js";

export interface ConverterPlan {
  readonly key: string;
  readonly declaration: string;
  readonly body: readonly string[];
}

export interface PatternPlan {
  readonly symbol: string;
  /** The members of an `frl_pattern`, but for its parts. */
  readonly members: string;
  readonly parts: readonly string[];
}

export interface OverloadPlan {
  readonly function: FunctionPlan;
  readonly patterns: readonly string[];
  readonly isConversion: boolean;
  /** An `operator[]` whose wrapper raises IndexError beyond `size()`. */
  readonly checksIndex: boolean;
}

/** All that Python reaches under one name. */
export interface CallablePlan {
  readonly id: string;
  readonly path: string;
  readonly isMethod: boolean;
  /** If no overload fits, it returns NotImplemented. */
  readonly isOperator: boolean;
  /** Empty if the attribute is None, which turns off a protocol. */
  readonly overloads: readonly OverloadPlan[];
}

/** A field or variable that generated functions read and write. */
export interface AccessorPlan {
  readonly path: string;
  readonly doc: string | undefined;
  readonly get: FunctionPlan;
  readonly set: FunctionPlan | undefined;
  /** Setting it deletes the objects that getting it lends. */
  readonly ownsObjects: boolean;
}

export interface StaticPlan {
  readonly path: string;
  readonly isConst: boolean;
  readonly hint: Hint;
  readonly access:
    | { readonly kind: "described"; readonly field: FieldPlan }
    | ({ readonly kind: "functions" } & AccessorPlan);
}

export interface OverridePlan {
  readonly pythonName: string;
  readonly declaration: string;
  readonly callbackRef: string;
  readonly trampoline: string;
  readonly args: readonly string[];
  /** How to call what it overrides; absent if that is pure. */
  readonly inherited: string | undefined;
  /** What it overrides, if that is protected and not pure. */
  readonly protectedMethod: VirtualMethod | undefined;
}

/** The C++ class behind the Python subclasses of a class. */
export interface PeerPlan {
  readonly key: string;
  readonly symbol: string;
  readonly base: string;
  readonly overrides: readonly OverridePlan[];
  /** The Python names of the virtual functions that C++ would go on calling if Python defined them. */
  readonly sealed: readonly string[];
}

export interface BasePlan {
  readonly key: string;
  readonly id: string;
  readonly typeRef: string;
  readonly spelling: string;
  readonly canDowncast: boolean;
}

/** The fields through which a class owns objects. */
export interface HoldingsPlan {
  readonly key: string;
  readonly fields: readonly (Omit<Holding, "id"> & { readonly typeRef: string })[];
}

export interface CppClassPlan {
  readonly flags: string;
  readonly isValue: boolean;
  readonly isClosable: boolean;
  readonly comparesFields: boolean;
  readonly bases: readonly BasePlan[];
  readonly constructors: CallablePlan | undefined;
  readonly whyNoConstructor: string;
  /** For an aggregate: the fields that a constructor's arguments set. */
  readonly aggregateFields: readonly { readonly name: string; readonly hint: Hint }[] | undefined;
  /** The key under which assignment is dropped; absent if it cannot be assigned. */
  readonly assignKey: string | undefined;
  /** The types of the objects that it holds in vectors. */
  readonly elementRefs: readonly string[];
  readonly vectorWords: string;
  readonly holdings: HoldingsPlan | undefined;
}

/** A handler that copies a thrown object, which it calls `thrown`, for Python. */
export interface CatchPlan {
  readonly key: string;
  readonly spelling: string;
  readonly copy: string;
}

export interface CppPlan {
  /** Derived classes come before their bases. */
  readonly catches: readonly CatchPlan[];
  readonly includes: readonly string[];
  readonly submodules: readonly string[];
  readonly converters: readonly ConverterPlan[];
  readonly patterns: readonly PatternPlan[];
  readonly peers: readonly PeerPlan[];
  /** By the record's id. A plain struct has no entry. */
  readonly classes: ReadonlyMap<string, CppClassPlan>;
  /** Those that are not attributes of the module by themselves, as `ModulePlan.functions` are. */
  readonly functions: readonly FunctionPlan[];
  readonly callables: readonly CallablePlan[];
  readonly properties: readonly AccessorPlan[];
  readonly statics: readonly StaticPlan[];
}
