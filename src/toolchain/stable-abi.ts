/** CPython's stable ABI, from the first version whose limited API has buffers. */
import { FerruleError } from "../diagnostics/diagnostic.js";
import { pythonLacksStableAbi } from "../diagnostics/toolchain.js";
import type { Python } from "./types.js";

export const oldestStableMinor = 11;

/** The user's own code gets it too, in case that calls the C API. */
export const limitedApi = "Py_LIMITED_API=0x030B0000";

export function requireStableAbi({ executable, version }: Python): void {
  if (version[1] < oldestStableMinor) throw new FerruleError(pythonLacksStableAbi(executable, `3.${version[1]}`));
}

/** On Windows it is the bare suffix. */
export function stableSuffix({ extensionSuffix }: Python): string {
  return extensionSuffix.endsWith(".pyd") ? ".pyd" : ".abi3.so";
}
