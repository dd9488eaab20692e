/** Colour, on a terminal only. */
import { type Paint, type TextStyle, unpainted } from "../diagnostics/paint.js";

/** Only the basic colours, which every theme keeps readable. */
const attributes: Readonly<Record<TextStyle, string>> = {
  error: "1;31",
  warning: "1;35",
  success: "32",
  advice: "36",
  strong: "1",
  faint: "2",
};

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== "dumb";
}

export function paintFor(stream: NodeJS.WriteStream): Paint {
  if (!isTerminal(stream) || process.env.NO_COLOR) return unpainted;
  return (style, text) => `\x1b[${attributes[style]}m${text}\x1b[0m`;
}
