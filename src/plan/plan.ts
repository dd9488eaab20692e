/** The parts of a plan: the Python API and the steps of each call. The emitters print them, and decide nothing. */
import type { Place } from "../diagnostics/diagnostic.js";
import type { Hint } from "../mappings/hint.js";

/** An expression from the configuration, so that a compiler error can be traced to its line. */
export interface Quoted {
  readonly text: string;
  readonly place: Place;
}

interface Traced {
  readonly quoted?: Quoted | undefined;
  /** If the step does not compile, only this is given up, and not the whole function. */
  readonly key?: string | undefined;
}

export type Step = Traced &
  (
    | { readonly kind: "do"; readonly code: string }
    /** If `failed` holds, `raise` (an expression that sets or rewords the exception) runs, and the function ends. */
    | { readonly kind: "check"; readonly failed: string; readonly raise?: string | undefined }
    | {
        readonly kind: "if";
        readonly condition: string;
        readonly steps: readonly Step[];
        readonly otherwise?: readonly Step[];
      }
  );

export interface PythonParameter {
  readonly name: string;
  readonly hint: Hint;
  readonly passing: "positional-only" | "either" | "keyword-only";
  /** As Python source; absent if it is required. */
  readonly default?: string | undefined;
}

export interface PythonSignature {
  readonly parameters: readonly PythonParameter[];
  readonly returns: Hint;
}

/** Names that every generated function uses. They avoid the headers' macros and globals. */
export type FixedName =
  | "self"
  | "function"
  | "args"
  | "count"
  | "keywords"
  | "call"
  | "result"
  | "results"
  | "returned"
  | "done"
  | "run"
  | "worker"
  | "data"
  | "steps"
  | "uniforms"
  | "record"
  | "value"
  | "extents"
  | "size";
export type FixedNames = Readonly<Record<FixedName, string>>;

export interface Body {
  readonly locals: readonly string[];
  /** Variables of type `frl_span`, which are released at the exit. */
  readonly spans: readonly string[];
  /** The length of the array of Python objects that is emptied at the exit. */
  readonly objectCount: number;
  readonly steps: readonly Step[];
  /** `locals` has an `frl_call`, which may hold an exception that a callback raised. */
  readonly hasCall?: boolean;
  /** C++: what has to follow the call even if that throws. */
  readonly onThrow?: readonly Step[];
}

export interface KernelPlan {
  readonly inputTypes: readonly string[];
  readonly outputTypes: readonly string[];
  readonly setUp: readonly Step[];
  /** For each element. A failed check returns its `raise`. */
  readonly steps: readonly Step[];
}

/** A wrapper's body in a form that several functions can share: it gets the callee from its `frl_function` parameter. */
export interface WrapperTemplate extends Pick<FunctionPlan, "body" | "returns"> {
  /** Equal for functions whose wrappers differ only in names. */
  readonly identity: string;
}

export interface FunctionPlan {
  /** The key in `unavailable` that drops the function if it does not compile. */
  readonly key: string;
  /** Unique among functions; part of its C names. */
  readonly id: string;
  readonly name: string;
  readonly prototype: string;
  /** C++: the method is declared `const`. */
  readonly isConst?: boolean | undefined;
  /** What `help()` adds to the docstring if the function is not `known`. The stub leaves it out. */
  readonly caution?: string;
  readonly doc: string;
  readonly signature: PythonSignature;
  /** For a vectorised function, what it is when given plain numbers. */
  readonly scalarSignature?: PythonSignature | undefined;
  readonly deprecation?: string | undefined;
  /** For a call with too many arguments: the guesses that took parameters out of their places. */
  readonly countHint?: string | undefined;
  /** Its first parameter arrives as `self`. */
  readonly isMethod: boolean;
  readonly body: Body;
  /** A C expression for what the wrapper returns. */
  readonly returns: string;
  readonly kernel?: KernelPlan | undefined;
  /** Set if the wrapper could call any function of the same signature. */
  readonly template?: WrapperTemplate | undefined;
  /** C text for its address, and its `signatureKey`. */
  readonly native?: { readonly address: string; readonly signature: string } | undefined;
}

export interface CallbackPlan {
  /** The key of the first declaration that needs the callback. */
  readonly key: string;
  readonly id: string;
  readonly name: string;
  readonly typeRef: string;
  readonly arity: number;
  /** The trampoline's own prototype. */
  readonly declarator: string;
  /** C text for the user data; absent if a thunk has to supply it. */
  readonly userData?: string | undefined;
  /** Declares the result with its value for a failure; absent for `void`. */
  readonly result?: Step | undefined;
  readonly resultCount: number;
  readonly body: Body;
  /** C++: whether a failure is thrown, and the statements that return. */
  readonly ending?: { readonly mayThrow: boolean; readonly returns: string } | undefined;
}

export interface TypeEntry {
  readonly id: string;
  readonly key?: string | undefined;
  readonly name: string;
  /** The rest is C text for the members of an `frl_type`. */
  readonly kind: string;
  readonly traits: string;
  readonly layout: string;
  readonly target: string;
  readonly detail:
    | { readonly kind: "none" }
    | { readonly kind: "class" | "enum"; readonly id: string }
    | { readonly kind: "prototype"; readonly signature: string; readonly typeId: string };
}

export type FieldDetail =
  | { readonly kind: "none" }
  | { readonly kind: "bits"; readonly width: number; readonly valueType: string }
  | { readonly kind: "callback"; readonly ref: string }
  | {
      readonly kind: "shape";
      readonly extents: readonly { readonly code: string; readonly quoted?: Quoted | undefined }[];
      readonly lengthFields: readonly number[];
      readonly nextOffset: string;
    };

export interface FieldPlan {
  readonly key: string;
  readonly cName: string;
  readonly name: string;
  readonly doc: string | undefined;
  readonly typeRef: string;
  readonly flags: string;
  readonly form: string;
  readonly detail: FieldDetail;
  readonly hint: Hint;
  /** What it can be given; absent if it cannot be assigned. */
  readonly accepts: Hint | undefined;
  readonly isConst: boolean;
}

export interface MethodPlan {
  readonly name: string;
  readonly function: FunctionPlan;
}

export interface ClassPlan {
  readonly key: string;
  /** The record's id in the model. */
  readonly id: string;
  readonly symbol: string;
  readonly name: string;
  readonly doc: string;
  readonly spelling: string;
  readonly identity: string;
  readonly header: string;
  readonly typeRef: string;
  readonly flags: string;
  readonly isComplete: boolean;
  /** For an incomplete type that one of the sources defines: what the error from calling its class advises. */
  readonly wayToFields?: string | undefined;
  readonly isPlainData: boolean;
  readonly fields: readonly FieldPlan[];
  /** Members that a macro names. Their `cName` is a path: `st_mtim.tv_sec`. */
  readonly shortcuts: readonly FieldPlan[];
  /** The constructor's parameters. */
  readonly parameters: readonly PythonParameter[];
  readonly methods: readonly MethodPlan[];
  readonly destructorRef: string | undefined;
}

export interface IntegerPlan {
  readonly key: string;
  readonly name: string;
  readonly cName: string;
}

export interface EnumPlan {
  readonly id: string;
  readonly symbol: string;
  readonly name: string;
  readonly doc: string | undefined;
  readonly isScoped: boolean;
  readonly members: readonly (IntegerPlan & { readonly value: bigint; readonly doc: string | undefined })[];
}

export interface ConstantPlan extends IntegerPlan {
  readonly hint: Hint;
  readonly doc: string | undefined;
  readonly storage:
    | { readonly kind: "integer" }
    | { readonly kind: "string"; readonly typeRef: string }
    /** A static variable holds the macro's value. */
    | { readonly kind: "variable"; readonly typeRef: string; readonly symbol: string; readonly declaration: string };
}

export interface AliasPlan {
  readonly cName: string;
  readonly typeRef: string;
  /** Set if it is also another name for a class of the module. */
  readonly attribute?: { readonly name: string; readonly className: string } | undefined;
}

export interface DestructorPlan {
  readonly symbol: string;
  readonly key: string;
  /** Given the parameter `value`, a `void *`. */
  readonly call: string;
  readonly releasesGil: boolean;
  /** If it has an `error` rule: the steps that make the call and raise, in place of `call`. */
  readonly checkedSteps: readonly Step[] | undefined;
}
