import type { Attribute } from "../../model/types.js";

/** How a reason quotes an attribute. */
export function written({ name, args }: Attribute): string {
  return args.length === 0 ? `\`${name}\`` : `\`${name}(${args.join(", ")})\``;
}
