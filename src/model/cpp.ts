/** What C++ adds to the declarations of the model. Every piece of C++ text here is valid at file scope. */
import type { CType, Signature } from "./types.js";

/** Where a name is declared. */
export interface CppName {
  /** Outermost first, without inline and unnamed ones. A class member has its class's. */
  readonly namespaces: readonly string[];
  /** The id of the class that it is a member of. */
  readonly parent?: string | undefined;
  /** `area`, `operator+`, `operator bool`, `~Shape`. A template instance has only the template's: `Filter`. */
  readonly simpleName: string;
  /** With no leading `::`: `geo::Shape::area`, `geo::Filter<float>`, `geo::max<int>`. */
  readonly qualifiedName: string;
  /** Of a template instance: its arguments, as in `qualifiedName`. */
  readonly templateArguments?: string | undefined;
  /** The key under `instantiate` that asked for it. */
  readonly requestedAs?: string | undefined;
}

export type CppRole = "function" | "static" | "method" | "constructor" | "destructor";

/**
 * A function's `name` is its `qualifiedName`, and if that is overloaded, its `overload` too. A method's and a
 * destructor's first parameter is `self`, a reference to the class that is const if the method is. A constructor's
 * result is a pointer to the class.
 */
export interface CppFunction extends CppName {
  readonly role: CppRole;
  /** Clang's name for it in every translation unit, by which its body is found. */
  readonly universalName?: string;
  /** The parameter types as the header writes them, and any qualifiers: `(const Vec &, double) const`. */
  readonly overload: string;
  /** `+`, `[]`, `()`, `<=>` and so on; `conversion` for `operator T`. */
  readonly operator?: string | undefined;
  readonly isVirtual: boolean;
  readonly isExplicit: boolean;
  /** A method that only an rvalue has. */
  readonly needsRvalue: boolean;
  /** It is declared only as a friend inside a class, so that only argument-dependent lookup finds it. */
  readonly isHiddenFriend: boolean;
  /** A protected constructor, which only a Python subclass can use. */
  readonly isProtected: boolean;
  /** A destructor or a constructor that the class does not declare: default, copy, or from an aggregate's fields. */
  readonly isImplicit: boolean;
  readonly isDefaulted?: boolean;
}

/** A virtual function as a subclass would have to override it. Its parameters do not include `self`. */
export interface VirtualMethod extends Signature {
  readonly simpleName: string;
  readonly operator?: string | undefined;
  /** The `name` of the function in the model, if it is public. */
  readonly functionName?: string | undefined;
  /** The qualified name of the class with the final overrider. */
  readonly definedIn: string;
  /** What follows the parameters: `const`, `const & noexcept` or nothing. */
  readonly qualifiers: string;
  readonly access: "public" | "protected" | "private";
  readonly isPure: boolean;
}

/** What dereferencing the result of `begin()` gives. */
export interface Iteration {
  /** As a function's result would be. */
  readonly element: Pick<Signature, "result" | "resultBinding">;
  readonly isRandomAccess: boolean;
  /** The same of a const object; absent if that has no `begin` and `end`. */
  readonly constElement?: Iteration["element"] | undefined;
  /** They are found as free functions, not as members. */
  readonly isFree: boolean;
}

/** What the compiler says of a class. All are false for one that is incomplete. */
export interface ClassTraits {
  readonly isAbstract: boolean;
  readonly isPolymorphic: boolean;
  readonly isFinal: boolean;
  readonly isAggregate: boolean;
  /** Its destructor is public and not deleted. */
  readonly isDestructible: boolean;
  readonly hasVirtualDestructor: boolean;
  readonly isTriviallyDestructible: boolean;
  readonly isTriviallyCopyable: boolean;
  readonly isDefaultConstructible: boolean;
  /** Copying compiles. A class with a `vector<unique_ptr<T>>` only claims that it does, and gets false. */
  readonly isCopyable: boolean;
  readonly isCopyAssignable: boolean;
  /** The compiler's own copy would repeat a pointer that a hand-written destructor may free. */
  readonly copiesCarelessly: boolean;
  readonly isMovable: boolean;
  /** A struct as C has them: a trivial aggregate, with no base and only public fields. */
  readonly isPlain: boolean;
  /** It derives from `std::enable_shared_from_this`. */
  readonly sharesFromThis: boolean;
  /** It derives from `std::exception`, or it or a base is named like one. */
  readonly isException: boolean;
  /** Some field, private or inherited, at any depth, is a raw pointer, reference, iterator, view or span. */
  readonly mayBorrow: boolean;
}

/** A field that owns objects of the class `id`, and the way to them through containers and smart pointers. */
export interface Holding {
  readonly field: string;
  readonly steps: readonly ("each" | "second" | "target")[];
  readonly id: string;
}

/** A class's `fields` are its own public ones. Its `typedefs` are qualified names. */
export interface CppClass extends CppName {
  /** Its direct public bases that are in the model, which no class of the standard library is. */
  readonly bases: readonly { readonly id: string; readonly isVirtual: boolean }[];
  readonly traits: ClassTraits;
  /** All that a subclass can override, inherited ones too, each once. The destructor is not among them. */
  readonly virtuals: readonly VirtualMethod[];
  /** The ids of the classes that it, or a base, holds by value in a `std::vector`. Absent if it has no vector. */
  readonly vectorElements?: readonly string[] | undefined;
  /** A C literal with a bit for each of its first 64 words at which one of those vectors may start. */
  readonly vectorWords?: string | undefined;
  /** What its fields, private ones too, can point to. Only for comparing: a class among them need not be in the model. */
  readonly pointees?: readonly CType[] | undefined;
  /** Among its own fields, private ones too. An `id` need not be in the model. */
  readonly holdings?: readonly Holding[] | undefined;
  /** The library specialises `std::hash` for it. */
  readonly hasHash?: boolean;
  readonly iteration?: Iteration | undefined;
}

export interface CppEnum extends CppName {
  readonly isScoped: boolean;
}
