/** What depends on the system that ferrule itself runs on. What depends on the one it builds for is in platforms/. */
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { unsupportedPlatform } from "../diagnostics/toolchain.js";

interface Host {
  readonly cacheFolder: () => string;
  readonly libclangFileName: RegExp;
  /** Folders that hold a system libclang, or one folder for each installed LLVM. */
  readonly systemLibraryRoots: readonly string[];
  /** The interpreter, from a virtual environment's folder. */
  readonly environmentPython: string;
  readonly pythonNames: readonly string[];
  /** What may be added to a command's name. A batch file is not among them, since only a shell runs one. */
  readonly executableSuffixes: readonly string[];
}

const linux: Host = {
  cacheFolder: () => join(homedir(), ".cache"),
  libclangFileName: /^libclang(-\d+)?\.so(\.\d+)*$/,
  systemLibraryRoots: ["/usr/lib", "/usr/lib64", "/usr/local/lib"],
  environmentPython: "bin/python",
  pythonNames: ["python3", "python"],
  executableSuffixes: [""],
};

const hosts: Partial<Record<NodeJS.Platform, Host>> = {
  linux,
  darwin: {
    ...linux,
    cacheFolder: () => join(homedir(), "Library", "Caches"),
    libclangFileName: /^libclang(\.\d+)*\.dylib$/,
    systemLibraryRoots: ["/opt/homebrew/opt", "/usr/local/opt"],
  },
  win32: {
    cacheFolder: () => process.env.LOCALAPPDATA || join(homedir(), "AppData", "Local"),
    libclangFileName: /^libclang(-\d+)?\.dll$/i,
    systemLibraryRoots: [join(process.env.ProgramFiles ?? "C:\\Program Files", "LLVM", "bin")],
    environmentPython: "Scripts\\python.exe",
    // python3.exe is usually a stub that opens the Store.
    pythonNames: ["python", "py"],
    executableSuffixes: [".exe", ""],
  },
};

export const host = hosts[process.platform] ?? linux;
export const isWindowsHost = process.platform === "win32";

export function requireSupportedPlatform(): void {
  if (!hosts[process.platform]) throw new FerruleError(unsupportedPlatform(process.platform));
}

export function userCacheFolder(): string {
  const configured = process.env.XDG_CACHE_HOME;
  return configured && isAbsolute(configured) ? configured : host.cacheFolder();
}
