/** Which compilers suit a Python, by its platform: `linux-x86_64`, `win-amd64`, `macosx-11.0-arm64`. */

import { isWindowsHost } from "../host.js";
import type { Compiler, Language } from "../types.js";
import { macosTargetFlags } from "./macos.js";
import type { PlatformName } from "./platform.js";

const windowsProcessors: Readonly<Record<string, string>> = {
  "win-amd64": "x86_64",
  "win-arm64": "aarch64",
  win32: "i686",
};
const unixNames = { c: ["cc", "gcc", "clang"], "c++": ["c++", "g++", "clang++"] };
const windowsNames = { c: ["cl", "gcc", "clang-cl"], "c++": ["cl", "g++", "clang-cl"] };

/** What is assumed before a compiler has been found. */
export function usualPlatform(pythonPlatform: string): PlatformName {
  if (pythonPlatform in windowsProcessors) return isWindowsHost ? "msvc" : "mingw";
  return pythonPlatform.startsWith("macosx") ? "macos" : "linux";
}

export function usualCompilers(language: Language, pythonPlatform = ""): string[] {
  if (isWindowsHost) return windowsNames[language];
  const processor = windowsProcessors[pythonPlatform];
  if (processor === undefined) return unixNames[language];
  // Debian's other g++ has no std::thread or std::mutex.
  return (language === "c" ? ["gcc"] : ["g++-posix", "g++"]).map((name) => `${processor}-w64-mingw32-${name}`);
}

/** What every use of the compiler needs, to agree with that Python. */
export function targetFlags(pythonPlatform = ""): string[] {
  return pythonPlatform.startsWith("macosx") ? macosTargetFlags(pythonPlatform) : [];
}

export function buildsFor(
  { platform, triple }: Pick<Compiler, "platform" | "triple">,
  pythonPlatform: string,
): boolean {
  const processor = windowsProcessors[pythonPlatform];
  if (processor === undefined) return platform === usualPlatform(pythonPlatform);
  return (platform === "mingw" || platform === "msvc") && triple.replace(/^i\d86/, "i686").startsWith(processor);
}
