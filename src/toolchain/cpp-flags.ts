/** Makes the user's flags, which may have been written for C, fit for the C++ compiler. */

import { flagWords, parseFlags } from "./flags.js";
import type { Compiler } from "./types.js";

const warningsOfC = `absolute-value bad-function-cast c\\+\\+-compat c\\d+-c\\w+-compat declaration-after-statement
  designated-init discarded-(array-)?qualifiers duplicate-decl-specifier enum-int-mismatch implicit implicit-int
  implicit-function-declaration incompatible-pointer-types int-conversion jump-misses-init missing-parameter-type
  missing-prototypes nested-externs old-style-(declaration|definition) override-init(-side-effects)? pointer-sign
  pointer-to-int-cast strict-prototypes traditional(-conversion)? unsuffixed-float-constants`.split(/\s+/);
const onlyForC = new RegExp(
  `^-W(no-)?(error[=-])?(${warningsOfC.join("|")})$|^-f(no-)?(gnu89-inline|plan9-extensions|hosted)$`,
);

/** Bindings catch exceptions and ask for dynamic types. What is hidden is decided at the link. */
const breaksBindings = /^-f(no-exceptions|no-rtti|visibility=(hidden|internal))$/;

export function cppFlagsAmong(words: readonly string[]): string[] {
  return flagWords(parseFlags(words).filter(([name]) => !onlyForC.test(name) && !breaksBindings.test(name)));
}

/** Clang has always claimed to be this version of GCC. */
export function isClang(compiler: Compiler): boolean {
  return compiler.gnuVersion === "4.2.1";
}
