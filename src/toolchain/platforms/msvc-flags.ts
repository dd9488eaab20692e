/** GCC's flags in the spelling of cl.exe, which clang-cl shares. Both take `-` for `/`. */

import { argumentOf, type Flag, flagWords, librariesAmong, parseFlags } from "../flags.js";
import { type Libraries, libraryArguments } from "../libraries.js";
import type { Language } from "../types.js";

const always = [
  "-nologo",
  "-MD", // Python's own C library
  "-utf-8",
  "-Zc:preprocessor",
  "-volatile:ms", // the runtime's atomic loads and stores
  "-Brepro",
  "-external:W0",
  "-wd4068", // GCC's pragmas
];

const forLanguage = {
  c: ["-std:c17"],
  // -EHsc would assume that no C function lets an exception through, and the runtime's do.
  "c++": ["-std:c++17", "-EHs", "-Zc:__cplusplus", "-permissive-", "-bigobj"],
};

/** cl.exe has no folders that only quoted includes search, and none that come last. */
const withArgument = {
  "-iquote": "-I",
  "-isystem": "-external:I",
  "-idirafter": "-external:I",
  "-include": "-FI",
  "-I": "-I",
  "-D": "-D",
  "-U": "-U",
};

const translations: readonly (readonly [RegExp, readonly string[]])[] = [
  [/^-O0$/, ["-Od"]],
  [/^-O[sz]$/, ["-O1"]],
  [/^-O([123g]|fast)?$/, ["-O2"]],
  [/^-g(?!0)\w*$/, ["-Z7"]],
  [/^-ffunction-sections$/, ["-Gy"]],
  [/^-fdata-sections$/, ["-Gw"]],
  [/^-funsigned-char$/, ["-J"]],
  [/^-fopenmp$/, ["-openmp"]],
  [/^-ffast-math$/, ["-fp:fast"]],
  [/^-fsanitize=address$/, ["-fsanitize=address"]],
  [/^-Wall$/, ["-W3"]],
  [/^-Werror$/, ["-WX"]],
  [/^-Werror=implicit-function-declaration$/, ["-we4013"]],
  [/^-Werror=int-conversion$/, ["-we4047"]],
  [/^-std=(c|gnu)\+\+(20|2a)$/, ["-std:c++20"]],
  [/^-std=(c|gnu)\+\+2/, ["-std:c++latest"]],
  [/^-std=(c|gnu)2/, ["-std:clatest"]],
  // Earlier standards are within the default. The rest is tuning and warnings that only GCC and Clang have.
  [/^-(std=|f(?!p:)|W(?![0-4X]$)|m|g0$|pedantic|pthread$|pipe$)/, []],
];

function translate(flag: Flag): readonly string[] {
  for (const [name, own] of Object.entries(withArgument)) {
    const argument = argumentOf(flag, name);
    if (argument !== undefined) return [own + argument];
  }
  return translations.find(([pattern]) => pattern.test(flag[0]))?.[1] ?? flagWords([flag]);
}

/** A flag that is cl.exe's own passes unchanged. */
export function msvcFlags(flags: readonly string[], language: Language): string[] {
  const words = [...always, ...forLanguage[language], ...parseFlags(flags).flatMap(translate)];
  // cl.exe warns of a setting that a later one overrides.
  const settingOf = (word: string) => /^[-/](std:|O(?=[d12]$)|W(?=[0-4]$))/.exec(word)?.[1];
  const isOverridden = (word: string, at: number) =>
    settingOf(word) !== undefined && words.slice(at + 1).some((later) => settingOf(later) === settingOf(word));
  return words.filter((word, at) => !isOverridden(word, at));
}

/** For link.exe. The mathematics and threads of Unix are part of the C library here. */
export function msvcLibraryWords(libraries: Libraries): string[] {
  return parseFlags(libraryArguments(libraries)).flatMap((flag) => {
    const [folder, name] = [argumentOf(flag, "-L"), argumentOf(flag, "-l")];
    if (/^-(lm|lpthread|ldl|pthread)$/.test(flag[0])) return [];
    // An object names the libraries that its compiler flags need.
    if (librariesAmong([flag[0]]).length > 0) return [];
    if (/^-(libpath:|largeaddressaware|ltcg)/i.test(flag[0])) return flag[0];
    if (folder !== undefined) return `-libpath:${folder}`;
    if (name !== undefined) return `${name}.lib`;
    if (flag[0] === "-Xlinker") return flag[1] ?? [];
    return flag[0].startsWith("-Wl,") ? flag[0].split(",").slice(1) : flagWords([flag]);
  });
}
