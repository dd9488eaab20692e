/**
 * Lets functions of one signature share a wrapper. Large libraries have few signatures, so this is most of what makes
 * them quick to compile, and it keeps the code that a loop over many of them runs in the processor's cache.
 */
import type { FunctionDeclaration } from "../model/declarations.js";
import { spell } from "../model/spelling.js";
import { pointerTo, unqualified } from "../model/types.js";
import type { Wrapper } from "./call/wrapper.js";
import { outsideLiterals } from "./expressions.js";
import type { Step, WrapperTemplate } from "./plan.js";
import { calleeText, type Planner } from "./planner.js";

/** With one of these, a call through a plain pointer would not be the same call. */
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

export function templateOf(
  declaration: FunctionDeclaration,
  wrapper: Wrapper,
  id: string,
  planner: Planner,
): WrapperTemplate | undefined {
  const { body, returns, isMethod, signature, args, call } = wrapper;
  if (call?.kind !== "do" || !isOrdinary(declaration) || body.steps.some(isQuoted)) return undefined;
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
  const callee = `((${spell(type, planner.lookup)})frl_native_of(${planner.names.function}))`;
  const start = result.kind === "void" ? 0 : call.code.indexOf(" = ") + 3;
  const indirect = {
    ...call,
    code: `${call.code.slice(0, start)}${callee}${call.code.slice(start + calleeText(declaration).length)}`,
  };

  const positions = new Map(args.map(({ variable }, index) => [variable, `#${index}`]));
  const anonymous = (code: string): string =>
    outsideLiterals(code.replaceAll(`FRL_FUNCTION(${id})`, "#"), (text) =>
      text.replace(/\w+/g, (word) => positions.get(word) ?? word),
    );
  const steps = body.steps.map((step) => (step === call ? indirect : step));
  const passing = signature.parameters.map((each) => [each.passing, each.default === undefined]);
  const text = JSON.stringify([{ ...body, steps }, returns], (_, value) =>
    typeof value === "string" ? anonymous(value) : value,
  );
  // A parameter may be named like a type, so the types are part of it in full.
  return { identity: JSON.stringify([callee, isMethod, passing]) + text, call: { direct: call, indirect } };
}
