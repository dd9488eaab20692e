/**
 * Has Clang's preprocessor expand macros, by printing each with `#pragma message`. A directive ends with its
 * line, so a macro with an open bracket cannot swallow the ones after it.
 */
import type { SourceFile } from "../../clang/files.js";
import type { ClangMessage } from "../../clang/unit.js";
import { type Skip, skips } from "../skips.js";
import { bracketDepth, tokenize } from "../text/tokens.js";
import { type Appendix, messagesByLine } from "./appendix.js";
import type { Macro, MacroTable } from "./definitions.js";

export type Expansion = { readonly tokens: readonly string[] } | { readonly skip: Skip };

export interface ExpandedMacro extends Macro {
  /** Of the name alone. */
  readonly plain: Expansion;
  /** Of a call with placeholders for arguments, if it can be called. */
  readonly call: (Expansion & { readonly params: readonly string[] }) | undefined;
}

export interface Expansions {
  readonly macros: readonly ExpandedMacro[];
  /** The macros that are still defined at the end of the preamble. */
  readonly defined: ReadonlySet<string>;
}

/** These are undefined while expanding, so that they stay visible. */
export const CONTEXTUAL_MACROS: readonly string[] = [
  ...["__LINE__", "__FILE__", "__FILE_NAME__", "__BASE_FILE__", "__COUNTER__", "__INCLUDE_LEVEL__"],
  ...["__DATE__", "__TIME__", "__TIMESTAMP__", "_Pragma"],
];

const MOST_TOKENS = 50_000;
/** Clang gives up on the whole unit at 256. */
const DEEPEST_BRACKETS = 200;

export function placeholder(position: number): string {
  return `ferrule_argument_${position}_`;
}

/** The macros that some `#undef` names, which are the only ones that may be gone. */
function mentionedByUndef(texts: readonly string[]): Set<string> {
  const matches = texts.flatMap((text) => [...text.matchAll(/(?:\bundef\s+|pop_macro\W+)([\w$]+)/g)]);
  return new Set(matches.map(([, name = ""]) => name));
}

function expansionFrom(messages: readonly ClangMessage[] = []): Expansion {
  const printed = messages.find(({ text }) => text.startsWith("="));
  if (!printed || messages.some(({ isError }) => isError)) return { skip: skips.unbalanced };
  const tokens = tokenize(printed.text.slice(1));
  const depth = bracketDepth(tokens);
  if (depth === undefined) return { skip: skips.unbalanced };
  return depth > DEEPEST_BRACKETS ? { skip: skips.tooLarge } : { tokens };
}

/** Adds the questions to `appendix`, and returns the function that reads their answers from the parse. */
export function askExpansions(
  appendix: Appendix,
  wanted: readonly Macro[],
  table: MacroTable,
  files: readonly SourceFile[],
): (messages: readonly ClangMessage[]) => Expansions {
  const mayBeGone = mentionedByUndef([appendix.text, ...files.map(({ bytes }) => bytes)]);
  appendix.add('#pragma clang diagnostic warning "-W#pragma-messages"');
  appendix.add("#define FERRULE_TEXT_(...) #__VA_ARGS__\n#define FERRULE_EXPAND_(...) FERRULE_TEXT_(__VA_ARGS__)");
  for (const name of CONTEXTUAL_MACROS) appendix.add(`#undef ${name}`);

  const goneLines = new Map<string, number>();
  for (const name of table.cursors.keys()) {
    if (mayBeGone.has(name)) goneLines.set(name, appendix.add(`#ifndef ${name}\n#error\n#endif`) - 1);
  }
  const ask = (text: string): number => appendix.add(`#pragma message("=" FERRULE_EXPAND_(${text}))`);
  const questions = wanted.map((macro) => {
    if (table.expandedSize(macro.name) > MOST_TOKENS) return { macro };
    const callable = table.callable(macro);
    const args = callable?.isVariadic ? undefined : callable?.params?.map((_, at) => placeholder(at));
    return { macro, callable, plainLine: ask(macro.name), callLine: args && ask(`${macro.name}(${args.join(", ")})`) };
  });

  return (messages) => {
    const byLine = messagesByLine(messages);
    const defined = new Set([...table.cursors.keys()].filter((name) => !byLine.has(goneLines.get(name) ?? 0)));
    const answer = (line: number | undefined, otherwise: Skip): Expansion =>
      line === undefined ? { skip: otherwise } : expansionFrom(byLine.get(line));
    const macros = questions.map(({ macro, callable, plainLine, callLine }) => ({
      ...macro,
      plain: answer(plainLine, skips.tooLarge),
      call: callable?.params && { ...answer(callLine, skips.variadicMacro), params: callable.params },
    }));
    return { defined, macros: macros.filter(({ name }) => defined.has(name)) };
  };
}
