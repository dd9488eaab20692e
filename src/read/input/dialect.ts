/** The arguments that make Clang see a header as the C compiler will. */
import type { ParseOptions } from "../../clang/unit.js";
import { limits } from "../../model/limits.js";
import type { ReadRequest } from "../request.js";
import type { ReadingFlags } from "./flags.js";

/** glibc takes these for keywords once the compiler claims to be GCC 7. */
const GNU_FLOAT_TYPES = Object.entries({
  _Float32: "float",
  _Float64: "double",
  _Float32x: "double",
  _Float64x: "long double",
  _Float128: process.arch === "x64" ? "__float128" : "long double",
});

/** Typedefs keep the names, and GCC tells `_Float32 *` from `float *`. Only macros can follow `_Complex`. */
const GNU_FLOAT_STAND_INS = [
  GNU_FLOAT_TYPES.map(([name, type]) => `typedef ${type} ${name};`).join("\n"),
  GNU_FLOAT_TYPES.map(([name, type]) => `#define ${name} ${type}`).join("\n"),
];

const BRACKET_LIMIT = `-fbracket-depth=${limits.brackets}`;

const COMMON = [
  // The module is built optimised, and headers test for that.
  "-O2",
  "-U_FORTIFY_SOURCE",
  // As a built-in, `wcschr` would lose the typedefs that the header gives it.
  "-fno-builtin",
  "-fno-spell-checking",
  "-ferror-limit=0",
  BRACKET_LIMIT,
  // What Clang alone makes an error of is left for the C compiler to judge. The rest hints at a missing include.
  "-Wno-everything",
  "-Wvisibility",
  "-Wimplicit-int",
  "-Wno-error=implicit-int",
];

/** On Linux, libclang's own target is the machine's, which is the compiler's too. */
export function targetArgs({ compiler }: Pick<ReadRequest, "compiler">): string[] {
  const target = `--target=${compiler.triple}`;
  switch (compiler.platform) {
    case "mingw":
      return [target, ...(/^i\d86/.test(compiler.triple ?? "") ? [] : ["-DMS_WIN64="])];
    case "msvc":
      // As /MD and /permissive- have it.
      return [target, "-D_MT", "-D_DLL", "-fno-delayed-template-parsing"];
    case "macos":
      return [target, ...(compiler.frameworkDirs ?? []).flatMap((folder) => ["-iframework", folder])];
    default:
      return ["-fPIC"];
  }
}

export interface Dialect extends Pick<ParseOptions, "args" | "builtIns"> {
  /** `extern inline` has its meaning from before C99. */
  readonly hasGnuInline: boolean;
  /** The C++ standard, if it is later than the usual one without having been asked for. */
  readonly laterStd?: string;
}

/** The ways to read C, best first: posing as the GCC in use reveals what headers reserve for it, if they then parse. */
export function cDialects(request: ReadRequest, flags: ReadingFlags): Dialect[] {
  const { gnuVersion } = request.compiler;
  const gnuMajor = Number.parseInt(gnuVersion ?? "", 10);
  const usualStd = gnuMajor >= 15 ? "gnu2x" : "gnu17";
  const chosenStd = request.std === undefined ? [] : [`-std=${request.std}`];
  const plain = ["-x", "c", `-std=${usualStd}`, ...COMMON, ...flags.others, ...chosenStd];
  const std = plain.findLast((arg) => arg.startsWith("-std=") || arg === "-ansi") ?? "";
  const hasGnuInline = /89|90|1994|ansi/.test(std) || plain.includes("-fgnu89-inline");
  if (gnuVersion === undefined || request.compiler.platform === "msvc") return [{ args: plain, hasGnuInline }];
  const args = [...plain, `-fgnuc-version=${gnuVersion}`];
  const posing = (gnuMajor >= 7 ? GNU_FLOAT_STAND_INS : [undefined]).map((builtIns) => ({ args, builtIns }));
  return [...posing, { args: plain }].map((dialect) => ({ ...dialect, hasGnuInline }));
}

const CPP_FLAG = /^-(std=(c|gnu)\+\+\w+|f(no-)?(rtti|exceptions|char8_t|operator-names))$/;
/** What a header gets if it does not parse under the usual standard. */
const LATER_CPP = "gnu++20";

/** The ways to read C++, best first. Clang does not pose as GCC: libstdc++ would then use built-ins that it lacks. */
export function cppDialects(request: ReadRequest, flags: ReadingFlags): Dialect[] {
  const others = flags.others.filter((arg) => !arg.startsWith("-std="));
  const chosen = request.cflags.filter((flag) => CPP_FLAG.test(flag));
  if (request.std !== undefined) chosen.push(`-std=${request.std}`);
  const under = (std: string): Dialect => ({
    args: ["-x", "c++", `-std=${std}`, ...COMMON, ...others, ...chosen],
    hasGnuInline: false,
  });
  if (chosen.some((arg) => arg.startsWith("-std="))) return [under("gnu++17")];
  return [under("gnu++17"), { ...under(LATER_CPP), laterStd: LATER_CPP }];
}

/** Only to tell C++ from broken C. */
export function cppArgs(flags: ReadingFlags): string[] {
  const macros = flags.others.filter((arg) => !arg.startsWith("-std="));
  return ["-x", "c++", "-std=gnu++20", "-Wno-everything", BRACKET_LIMIT, ...macros];
}
