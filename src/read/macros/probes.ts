/** Has Clang check and type what macros expand to, with one small declaration for each. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind } from "../../clang/kinds.js";
import type { ClangMessage } from "../../clang/unit.js";
import { errorsAmong } from "../input/errors.js";
import type { UnitIndex } from "../unit-index.js";
import { type Appendix, messagesByLine } from "./appendix.js";
import type { Role } from "./classify.js";
import { placeholder } from "./expansions.js";

/** `expression` is the macro's use, in parentheses, with no conversion applied. */
export type ProbeResult = { readonly declaration: Cursor; readonly expression: Cursor } | { readonly error: string };

/** The C compiler would warn about these in generated code, and each means that a type was guessed wrongly. */
const STRICT = ["int-conversion", "incompatible-pointer-types", "implicit-function-declaration", "implicit-int"];

function probeText(probe: string, macro: string, role: Role): string | undefined {
  if (role.kind === "constant") return `static __auto_type ${probe} = (${macro});`;
  if (role.kind !== "forward") return undefined;
  const { params } = role.forward;
  const names = params.map((_, at) => placeholder(at));
  // libclang cannot see typedefs through `__typeof__`, so it is used only where the name could not simply follow.
  const types = params.map(({ spelling }) => (/[)\]]$/.test(spelling) ? `__typeof__(${spelling})` : spelling));
  const declared = types.map((type, at) => `${type} ${names[at]}`).join(", ");
  return `static void ${probe}(${declared || "void"}) { (${macro}(${names.join(", ")})); }`;
}

function expressionOf(declaration: Cursor): Cursor | undefined {
  const isFunction = declaration.kind === CursorKind.Function;
  let cursor = isFunction ? declaration.children(CursorKind.Block)[0] : declaration.initializer;
  while (cursor && cursor.kind !== CursorKind.Parentheses) cursor = cursor.firstChild;
  return cursor;
}

/** Adds the probes to `appendix`, and returns the function that reads their results, by the macro's name. */
export function askProbes(
  appendix: Appendix,
  roles: readonly { readonly name: string; readonly role: Role }[],
): (messages: readonly ClangMessage[], index: UnitIndex) => Map<string, ProbeResult> {
  for (const warning of STRICT) appendix.add(`#pragma clang diagnostic error "-W${warning}"`);
  const asked = roles.flatMap(({ name, role }, at) => {
    const probe = `ferrule_probe_${at}_`;
    const text = probeText(probe, name, role);
    return text === undefined ? [] : [{ name, probe, line: appendix.add(text) }];
  });
  return (messages, index) => {
    const errors = messagesByLine(errorsAmong(messages));
    const resultOf = (probe: string, line: number): ProbeResult => {
      const error = errors.get(line)?.[0]?.text;
      const declaration = index.probes.get(probe);
      const expression = error === undefined && declaration && !declaration.isInvalid && expressionOf(declaration);
      return declaration && expression ? { declaration, expression } : { error: error ?? "it is not an expression" };
    };
    return new Map(asked.map(({ name, probe, line }) => [name, resultOf(probe, line)]));
  };
}
