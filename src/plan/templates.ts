/**
 * Lets functions of one signature share a wrapper. Large libraries have few signatures, so this is most of what makes
 * them quick to compile, and it keeps the code that a loop over many of them runs in the processor's cache.
 */

import type { FunctionDeclaration } from "../model/declarations.js";
import { spell } from "../model/spelling.js";
import { pointerTo, unqualified } from "../model/types.js";
import type { Target } from "./call/frame.js";
import { planWrapper, type Wrapper } from "./call/wrapper.js";
import { outsideLiterals } from "./expressions.js";
import type { Step, WrapperTemplate } from "./plan.js";
import type { Planner } from "./planner.js";

/** With one of these attributes, a call through a plain pointer would not be the same call. */
const CHANGES_THE_CALL = /_abi$|call$|regparm|^preserve_|^pcs$|_pcs$|^interrupt$|^returns_twice$|^error$/;
const RETURNS_TWICE = /setjmp|^_*(vfork|getcontext|savectx)$/;

function isQuoted(step: Step): boolean {
  return step.quoted !== undefined || (step.kind === "if" && [...step.steps, ...(step.otherwise ?? [])].some(isQuoted));
}

function isOrdinary({ name, origin, hasPrototype, attributes }: FunctionDeclaration): boolean {
  return (
    origin === "library" &&
    hasPrototype &&
    !RETURNS_TWICE.test(name) &&
    !attributes.some((each) => CHANGES_THE_CALL.test(each.name))
  );
}

/** Equal for two wrappers whose code differs only in the names of their parameters. */
function fingerprintOf({ body, returns, args, isMethod, signature }: Wrapper): string {
  const positions = new Map(args.map(({ variable }, index) => [variable, `#${index}`]));
  const anonymous = (code: string): string =>
    outsideLiterals(code, (text) => text.replace(/\w+/g, (word) => positions.get(word) ?? word));
  const passing = signature.parameters.map((each) => [each.passing, each.default === undefined]);
  const code = JSON.stringify([body, returns], (_, value) => (typeof value === "string" ? anonymous(value) : value));
  return JSON.stringify([isMethod, passing]) + code;
}

/** Plans the function again as a call through its table entry. `direct` is its own wrapper, planned for `target`. */
export function templateOf(
  declaration: FunctionDeclaration,
  target: Target,
  direct: Wrapper,
  planner: Planner,
): WrapperTemplate | undefined {
  if (direct.kernel || !isOrdinary(declaration) || direct.body.steps.some(isQuoted)) return undefined;
  const { result, params } = declaration;
  const type = pointerTo({
    ...unqualified,
    kind: "function",
    result,
    params: params.map(({ type: own }) => ({ type: own, attributes: [] })),
    isVariadic: false,
    hasPrototype: true,
    convention: declaration.convention,
  });
  const entry = planner.names.function;
  const callee = `((${spell(type, planner.lookup)})frl_native_of(${entry}))`;
  const shared = planWrapper({ ...target, callee, entry }, { deprecation: declaration.deprecation }, planner);
  // The fingerprint also blanks a type that is named like a parameter, so the callee adds the types in full.
  return { identity: callee + fingerprintOf(shared), body: shared.body, returns: shared.returns };
}
