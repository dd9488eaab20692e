/** Why the reader leaves a C++ declaration out, and what the user can do about it. */
import type { Skip } from "../skips.js";

const WRAP = "wrap it in an inline function in `code` of ferrule.toml";

export const cppSkips = {
  template: (name: string): Skip => ({
    reason: "it is a template, and nothing instantiates it",
    remedy: `name an instance under \`instantiate\` in ferrule.toml, such as "${name}<int>"`,
  }),
  unnameableTemplate: {
    reason: "it is a template whose instances `instantiate` cannot name",
    remedy: WRAP,
  },
  namespaceAlias: { reason: "it is another name for a namespace", remedy: "use that namespace by its own name" },
  ambiguous: {
    reason: "its name is ambiguous, because an inline or unnamed namespace gives it a second meaning",
    remedy: "use the type that it stands for",
  },
  allocation: { reason: "it is an allocation operator", remedy: "nothing is needed: constructors use it" },
  literal: { reason: "it is a literal operator", remedy: WRAP },
  coroutine: { reason: "it is an operator for coroutines", remedy: WRAP },
  consteval: { reason: "it is consteval, so it cannot be called at run time", remedy: WRAP },
  undeduced: { reason: "its `auto` result cannot be deduced", remedy: WRAP },
  unnameable: { reason: "its name has a type that cannot be written outside the library", remedy: WRAP },
  dependentFriend: { reason: "it is a template's friend whose parameters cannot be worked out", remedy: WRAP },
  formulaOfObjects: { reason: "the macro takes or gives an object or a reference", remedy: WRAP },
  otherConstant: { reason: "the macro is neither a number nor a string", remedy: WRAP },
  oldLibclang: {
    reason: "this libclang is too old to read the members of a template's instance",
    remedy: "unset FERRULE_LIBCLANG to use the copy that ferrule installs, or point it at libclang 21 or later",
  },
  incomplete: (problem: string): Skip => ({
    reason: `its members cannot be read: ${problem}`,
    remedy: "if it is valid, name it under `instantiate` in ferrule.toml",
  }),
} as const;
