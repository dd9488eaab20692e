/** Decides which functions are bound, and plans them. */

import type { FunctionNotes } from "../infer/annotations.js";
import { signatureKey } from "../mappings/functions.js";
import { whyUnmappable } from "../mappings/registry.js";
import type { FunctionDeclaration } from "../model/declarations.js";
import type { Lookup } from "../model/lookup.js";
import { assignable, spell, spellPrototype } from "../model/spelling.js";
import { type FunctionType, pointerTo, type Signature } from "../model/types.js";
import { type Obstacle, whyConfiguredOut } from "../surface/selection.js";
import { curesFor } from "./call/cures.js";
import { planWrapper, type Wrapper } from "./call/wrapper.js";
import { printSignature, skipped } from "./outcomes.js";
import type { FunctionPlan } from "./plan.js";
import { calleeText, type Planner } from "./planner.js";
import { tomlFor } from "./reasons.js";
import type { Outcome, Reason } from "./report.js";
import { boundFunction, cautionOf } from "./safety.js";
import { templateOf } from "./templates.js";

/** The runtime counts parameters in a byte, and a vectorised function adds two. */
const MAX_PARAMETERS = 250;
const wrapIt = "wrap it in a function in `code` of ferrule.toml";

function whyUncallable(signature: Signature, lookup: Lookup): Obstacle | undefined {
  if (signature.isVariadic && signature.hasPrototype)
    return { reason: "it is variadic", remedy: "declare the fixed forms that you need in `code` of ferrule.toml" };
  if (signature.params.length > MAX_PARAMETERS)
    return { reason: `it has more than ${MAX_PARAMETERS} parameters`, remedy: wrapIt };
  const values = [
    { what: "its result", type: signature.result },
    ...signature.params.map(({ name, type }, index) => ({ what: `parameter ${name ?? index + 1}`, type })),
  ];
  for (const { what, type } of values) {
    const why = whyUnmappable(type, lookup);
    if (why) return { reason: `${what}: ${why}`, remedy: wrapIt };
  }
  return undefined;
}

function whySkipped(declaration: FunctionDeclaration, notes: FunctionNotes, planner: Planner): Obstacle | undefined {
  const { selection, lookup } = planner;
  return (
    selection.unwanted(declaration.name) ??
    whyConfiguredOut(notes) ??
    selection.distrusted(declaration.name) ??
    whyUncallable(declaration, lookup) ??
    selection.unavailable(`function:${declaration.name}`)
  );
}

export function uncheckedReasons(declaration: FunctionDeclaration, { unchecked, args }: Wrapper): Reason[] {
  const reasons = unchecked.flatMap(({ argument, reason }) =>
    curesFor(argument, args).map(({ condition, line }, index) => ({
      text:
        index === 0
          ? [`\`${argument.name}\` is unchecked: ${reason}`, condition].filter(Boolean).join("; ")
          : condition,
      toml: tomlFor("function", declaration.name, line),
    })),
  );
  return declaration.hasPrototype
    ? reasons
    : [...reasons, { text: "it is unchecked: the header does not state its parameters, so it is called with none" }];
}

export interface MethodCandidate {
  readonly plan?: FunctionPlan | undefined;
  readonly cName: string;
  /** The id of the record whose method it is. */
  readonly receiver?: string | undefined;
}

export interface PlannedFunction extends MethodCandidate {
  readonly outcome: Outcome;
}

export function planFunction(declaration: FunctionDeclaration, planner: Planner): PlannedFunction {
  const { name: cName, deprecation } = declaration;
  const notes = planner.annotations.functions.get(cName) ?? blankNotes(declaration);
  const obstacle = whySkipped(declaration, notes, planner);
  if (obstacle) return { outcome: skipped(declaration, obstacle), cName };

  const key = `function:${cName}`;
  planner.currentKey = key;
  const id = planner.functionIds.take(cName);
  const target = {
    id,
    cName,
    signature: declaration,
    notes,
    callee: calleeText(declaration),
    needsTypedArguments: declaration.origin === "macro",
  };
  const wrapper = planWrapper(target, { deprecation }, planner);
  const name = planner.namespace.value(cName);
  const prototype = spellPrototype(cName, declaration, planner.lookup);
  const plan: FunctionPlan = {
    ...wrapper,
    key,
    id,
    name,
    prototype,
    deprecation,
    template: declaration.hasAddress ? templateOf(declaration, target, wrapper, planner) : undefined,
    doc: [declaration.doc, `C: ${prototype}`].filter(Boolean).join("\n\n"),
    caution: cautionOf(notes, wrapper),
    native: declaration.hasAddress
      ? { address: `(frl_code)${cName}`, signature: signatureKey(declaration, planner.lookup) }
      : undefined,
  };
  const unchecked = uncheckedReasons(declaration, wrapper);
  const outcome = boundFunction(declaration, printSignature(name, wrapper.signature), notes, unchecked);
  return { outcome, plan, cName, receiver: wrapper.receiver };
}

export function blankNotes({ params }: Pick<Signature, "params">): FunctionNotes {
  return { params: params.map(() => ({})), returns: {} };
}

/** The wrapper that calls a pointer to such a function. Nothing is known of the callee, so it keeps its C shape. */
export function planCaller(type: FunctionType, typeId: string, planner: Planner): FunctionPlan | undefined {
  const key = `caller:${typeId}`;
  if (whyUncallable(type, planner.lookup) || planner.selection.unavailable(key)) return undefined;
  planner.currentKey = key;
  const id = planner.functionIds.take(`pointer_to_${typeId}`);
  const callee = spell(pointerTo(assignable(type)), planner.lookup);
  const name = type.typedefs[0] ?? "function pointer";
  const wrapper = planWrapper(
    {
      id,
      cName: name,
      signature: type,
      notes: planner.annotations.ofUndeclared(type),
      callee,
      needsTypedArguments: false,
    },
    { isIndirect: true },
    planner,
  );
  return { ...wrapper, key, id, name, prototype: callee, doc: "" };
}
