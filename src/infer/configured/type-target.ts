import type { FunctionType } from "../../model/types.js";

/** What a `[type.T]` table is about. */
export type TypeTarget =
  | { readonly kind: "record" | "enum"; readonly id: string }
  | { readonly kind: "callback"; readonly id: string; readonly signature: FunctionType };
