/** Why the reader leaves a declaration out, and what the user can do about it. */
import type { Skipped } from "../model/declarations.js";

export type Skip = Pick<Skipped, "reason" | "remedy" | "memberPath">;

const WRAP = "wrap it in a static inline function in `code` of ferrule.toml";
const NOTHING = "nothing is needed: it has no meaning outside C";

function needsWrapper(reason: string): Skip {
  return { reason, remedy: WRAP };
}

export const skips = {
  internal: needsWrapper("it is internal to the C library"),
  main: { reason: "it is a program's entry point", remedy: "move its work into a function with another name" },
  staticInSource: { reason: "it is static in a source file", remedy: "remove `static`, or move it into a header" },
  definedElsewhere: {
    reason: "the source only declares it",
    remedy: "add the source that defines it, or declare it in a header",
  },
  neverDefined: { reason: "it is static but never defined", remedy: "define it, or remove `static`" },
  unavailable: { reason: "the header marks it as unavailable", remedy: "use the replacement that the library offers" },
  onlyWarns: { reason: "it exists only to make the compiler warn", remedy: NOTHING },
  overloaded: needsWrapper("it is overloaded"),
  hiddenByMacro: {
    reason: "a macro of the same name hides it",
    remedy: "#undef the macro in `code` of ferrule.toml",
  },
  includeGuard: { reason: "it is an include guard", remedy: NOTHING },
  empty: { reason: "the macro has no value", remedy: NOTHING },
  typeOrKeyword: { reason: "the macro stands for a type, a keyword or an attribute", remedy: NOTHING },
  unbalanced: needsWrapper("the macro's brackets do not balance"),
  tooLarge: needsWrapper("the macro's expansion is too large or too deeply nested"),
  statement: needsWrapper("the macro is a statement or a declaration, not an expression"),
  list: needsWrapper("the macro is a list or an initializer, not one value"),
  contextual: needsWrapper("the macro's value depends on where or when it is compiled"),
  notConstant: needsWrapper("the macro is not a constant expression"),
  variadicMacro: needsWrapper("the macro takes a varying number of arguments"),
  itemNotConstant: needsWrapper("an item of the macro's list is not a constant"),
  notOneCall: needsWrapper("the macro forwards to a function that is not declared"),
  nameInUse: needsWrapper("a declaration has the macro's name"),
  usesPointer: needsWrapper("the macro uses a pointer, an array or a member in a way that ferrule cannot check"),
  assigns: needsWrapper("the macro assigns to something"),
  mayDivideByZero: needsWrapper("the macro divides by a number that may be zero, which would end the process"),
  notArithmetic: needsWrapper("the macro does more than arithmetic and plain calls"),
  untypedParameter: (name: string) => needsWrapper(`the macro gives its parameter \`${name}\` no one type`),
  invalidCall: (message: string) => needsWrapper(`the macro does not compile with typed arguments: ${message}`),
} as const;
