/** Small pieces of C text. */

const escapes: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t" };

/** Microsoft's compiler takes no more than 16380 bytes between two quotes. */
const LONGEST_PIECE = 16_000;

/** A literal in plain ASCII whose value is `text` as UTF-8. A NUL, which would cut it short, is left out. */
export function cString(text: string): string {
  let body = "";
  for (const [index, byte] of Buffer.from(text.replaceAll("\0", ""), "utf8").entries()) {
    if (index > 0 && index % LONGEST_PIECE === 0) body += '" "';
    const character = String.fromCharCode(byte);
    if (character === "?" && body.endsWith("?"))
      body += "\\?"; // or it could start a trigraph
    else if (escapes[character]) body += escapes[character];
    else body += byte < 0x20 || byte > 0x7e ? `\\${byte.toString(8).padStart(3, "0")}` : character;
  }
  return `"${body}"`;
}

/** The names that are set, joined into one C expression. */
export function cFlags(flags: Readonly<Record<string, boolean | undefined>>): string {
  const names = Object.keys(flags).filter((name) => flags[name]);
  return names.length === 0 ? "0" : names.join(" | ");
}

export function extentList(extents: readonly string[]): string {
  return `FRL_LIST(frl_wide, ${extents.join(", ")})`;
}

/** Hands out identifiers that are distinct, whatever text they are made from. */
export class Identifiers {
  private readonly uses = new Map<string, number>();

  take(text: string): string {
    const stem = text.replace(/[^A-Za-z0-9_]+/g, "_").replace(/^_+|_+$/g, "") || "unnamed";
    const count = (this.uses.get(stem) ?? 0) + 1;
    this.uses.set(stem, count);
    return count === 1 ? stem : this.take(`${stem}_${count}`);
  }
}
