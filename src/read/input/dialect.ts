/** The arguments that make Clang see a header as the C compiler will. */
import type { ReadRequest } from "../request.js";
import type { ReadingFlags } from "./flags.js";

/** Types that glibc takes for keywords once the compiler claims to be GCC 7. */
export const GNU_FLOAT_TYPES: Readonly<Record<string, string>> = {
  _Float32: "float",
  _Float64: "double",
  _Float32x: "double",
  _Float64x: "long double",
  _Float128: process.arch === "x64" ? "__float128" : "long double",
};

const COMMON = [
  // The module is built optimised and position-independent, and headers test for both.
  "-O2",
  "-fPIC",
  "-U_FORTIFY_SOURCE",
  // As a built-in, `wcschr` would lose the typedefs that the header gives it.
  "-fno-builtin",
  "-fno-spell-checking",
  "-ferror-limit=0",
  // What Clang alone makes an error of is left for the C compiler to judge. The rest hints at a missing include.
  "-Wno-everything",
  "-Wvisibility",
  "-Wimplicit-int",
  "-Wno-error=implicit-int",
];

export interface Dialect {
  readonly args: readonly string[];
  /** `extern inline` has its meaning from before C99. */
  readonly hasGnuInline: boolean;
}

/** The ways to read C, best first: posing as the GCC in use reveals what headers reserve for it, if they then parse. */
export function cDialects(request: ReadRequest, flags: ReadingFlags): Dialect[] {
  const { gnuVersion } = request.compiler;
  const usualStd = Number.parseInt(gnuVersion ?? "", 10) >= 15 ? "gnu2x" : "gnu17";
  const chosenStd = request.std === undefined ? [] : [`-std=${request.std}`];
  const plain = ["-x", "c", `-std=${usualStd}`, ...COMMON, ...flags.others, ...chosenStd];
  const std = plain.findLast((arg) => arg.startsWith("-std=") || arg === "-ansi") ?? "";
  const hasGnuInline = /89|90|1994|ansi/.test(std) || plain.includes("-fgnu89-inline");
  if (gnuVersion === undefined) return [{ args: plain, hasGnuInline }];
  const floats = Object.entries(GNU_FLOAT_TYPES).map(([name, type]) => `-D${name}=${type}`);
  return [
    { args: [...plain, `-fgnuc-version=${gnuVersion}`, ...floats], hasGnuInline },
    { args: plain, hasGnuInline },
  ];
}

/** Only to tell C++ from broken C. */
export function cppArgs(flags: ReadingFlags): string[] {
  const macros = flags.others.filter((arg) => !arg.startsWith("-std="));
  return ["-x", "c++", "-std=gnu++20", "-Wno-everything", ...macros];
}
