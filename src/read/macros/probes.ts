/** Has Clang check and type what macros expand to, with one small declaration for each. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind } from "../../clang/kinds.js";
import type { ClangMessage } from "../../clang/unit.js";
import { errorsAmong } from "../input/errors.js";
import type { UnitIndex } from "../unit-index.js";
import { type Appendix, messagesByLine } from "./appendix.js";
import type { MacroMeaning } from "./classify.js";
import { placeholder } from "./expansions.js";
import { samplesIn, sampleText } from "./lists.js";

/** `expression` is the macro's use, in parentheses, with no conversion applied. */
export type ProbeResult = { readonly declaration: Cursor; readonly expression: Cursor } | { readonly error: string };

/** A list has a result for each item. */
export type MacroProbe = ProbeResult | { readonly ofItem: (sample: readonly string[]) => ProbeResult };

/** The C compiler would warn about these in generated code, and each means that a type was guessed wrongly. */
const STRICT = ["int-conversion", "incompatible-pointer-types", "implicit-function-declaration", "implicit-int"];

/** A function that uses the macro with parameters of these types. */
export function callProbe(probe: string, macro: string, params: readonly { readonly spelling: string }[]): string {
  const names = params.map((_, at) => placeholder(at));
  // libclang cannot see typedefs through `__typeof__`, so it is used only where the name could not simply follow.
  const types = params.map(({ spelling }) => (/[)\]]$/.test(spelling) ? `__typeof__(${spelling})` : spelling));
  const declared = types.map((type, at) => `${type} ${names[at]}`).join(", ");
  return `static void ${probe}(${declared || "void"}) { (${macro}(${names.join(", ")})); }`;
}

export function expressionOf(declaration: Cursor): Cursor | undefined {
  const isFunction = declaration.kind === CursorKind.Function;
  let cursor = isFunction ? declaration.children(CursorKind.Block)[0] : declaration.initializer;
  while (cursor && cursor.kind !== CursorKind.Parentheses) cursor = cursor.firstChild;
  return cursor;
}

/** Adds the probes to `appendix`, and returns the function that reads their results, by the macro's name. */
export function askProbes(
  appendix: Appendix,
  roles: readonly { readonly name: string; readonly role: MacroMeaning }[],
): (messages: readonly ClangMessage[], index: UnitIndex) => Map<string, MacroProbe> {
  for (const warning of STRICT) appendix.add(`#pragma clang diagnostic error "-W${warning}"`);
  // By a macro's name, or by the text of a list's item.
  const asked = new Map<string, { readonly probe: string; readonly line: number }>();
  const ask = (subject: string, text: (probe: string) => string): void => {
    const probe = `ferrule_probe_${asked.size}_`;
    if (!asked.has(subject)) asked.set(subject, { probe, line: appendix.add(text(probe)) });
  };
  const askConstant = (text: string): void => ask(text, (probe) => `static __auto_type ${probe} = (${text});`);
  for (const { name, role } of roles) {
    if (role.kind === "constant") askConstant(name);
    else if (role.kind === "forward") ask(name, (probe) => callProbe(probe, name, role.forward.params));
    else if (role.kind === "formula") ask(name, (probe) => callProbe(probe, name, role.params));
    else if (role.kind === "list") for (const sample of samplesIn(role.shape)) askConstant(`(${sampleText(sample)})`);
  }
  return (messages, index) => {
    const errors = messagesByLine(errorsAmong(messages));
    const resultOf = (subject: string): ProbeResult => {
      const { probe = "", line = 0 } = asked.get(subject) ?? {};
      const error = errors.get(line)?.[0]?.text;
      const declaration = index.probes.get(probe);
      const expression = error === undefined && declaration && !declaration.isInvalid && expressionOf(declaration);
      return declaration && expression ? { declaration, expression } : { error: error ?? "it is not an expression" };
    };
    const ofItem = (sample: readonly string[]): ProbeResult => resultOf(`(${sampleText(sample)})`);
    return new Map(roles.map(({ name, role }) => [name, role.kind === "list" ? { ofItem } : resultOf(name)]));
  };
}
