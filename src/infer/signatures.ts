/** The rules that look at one signature alone, in their order of precedence. */
import { applyFindings } from "./apply.js";
import { directions } from "./attributes/directions.js";
import { deallocatedResult, markedLifetimes } from "./attributes/lifetimes.js";
import { nullability } from "./attributes/nullability.js";
import { accessedElements, countedElements, declaredExtents } from "./attributes/sizes.js";
import { type Call, type Finding, type Group, mapSlots, type Slot } from "./call.js";
import { callbackScopes } from "./conventions/callback-scope.js";
import { freedMemory, textHandles } from "./conventions/foreign-memory.js";
import { matrixShapes } from "./conventions/matrix.js";
import { handleOutputs } from "./conventions/outputs.js";
import { pairedLengths } from "./conventions/paired-length.js";
import { unterminatedArguments, unterminatedResults } from "./conventions/raw-text.js";
import { textLimits } from "./conventions/text-fields.js";
import { destroyHooks, userData } from "./conventions/user-data.js";
import { CPP_CALLBACK_CONVENTIONS, CPP_FUNCTION_CONVENTIONS, statedByCppTypes } from "./cpp/signatures.js";
import type { Declared } from "./declared.js";

type Rule = (call: Call, declared: Declared) => Finding[];

const ATTRIBUTES: readonly Rule[] = [
  countedElements,
  accessedElements,
  directions,
  nullability,
  deallocatedResult,
  markedLifetimes,
];

const FUNCTION_CONVENTIONS: readonly Rule[] = [
  userData,
  destroyHooks,
  handleOutputs,
  matrixShapes,
  pairedLengths,
  textHandles,
  freedMemory,
  unterminatedResults,
  callbackScopes,
];

const CALLBACK_CONVENTIONS: readonly Rule[] = [matrixShapes, pairedLengths, unterminatedArguments];

/** Adds what the header states to a configured call, and then, if `guesses`, what its names suggest. */
export function inferCall(configured: Call, declared: Declared, guesses: boolean): Call {
  const run = (call: Call, rules: readonly Rule[], source: "type" | "attribute" | "convention"): Call =>
    rules.reduce((current, rule) => applyFindings(current, rule(current, declared), source), call);
  const stated = run(run(configured, [declaredExtents, statedByCppTypes], "type"), ATTRIBUTES, "attribute");
  const [ofCallbacks, ofFunctions] = declared.model.language
    ? [CPP_CALLBACK_CONVENTIONS, CPP_FUNCTION_CONVENTIONS]
    : [CALLBACK_CONVENTIONS, FUNCTION_CONVENTIONS];
  const conventions = configured.isCallback ? ofCallbacks : ofFunctions;
  return inferCallbacks(guesses ? run(stated, conventions, "convention") : stated, declared, guesses);
}

export function inferFields(configured: Group, declared: Declared, guesses: boolean): Group {
  const stated = applyFindings(configured, countedElements(configured, declared), "attribute");
  return inferCallbacks(guesses ? applyFindings(stated, textLimits(stated), "convention") : stated, declared, guesses);
}

function inferCallbacks<G extends Group>(group: G, declared: Declared, guesses: boolean): G {
  return mapSlots(group, (slot) => {
    if (!slot.callback) return slot;
    const received = slot.notes.userData?.value.received;
    const hideClosure = (own: Slot): Slot => (own.index === received ? { ...own, notes: { shape: null } } : own);
    return { ...slot, callback: inferCall(mapSlots(slot.callback, hideClosure), declared, guesses) };
  });
}
