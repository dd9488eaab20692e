import type { Compiler } from "../types.js";
import { linux } from "./linux.js";
import { macos } from "./macos.js";
import { mingw } from "./mingw.js";
import { msvc } from "./msvc.js";
import type { Platform, PlatformName } from "./platform.js";

export const platforms: Readonly<Record<PlatformName, Platform>> = { linux, macos, mingw, msvc };

export function platformOf({ platform }: Pick<Compiler, "platform">): Platform {
  return platforms[platform];
}
