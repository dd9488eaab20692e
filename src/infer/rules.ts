/**
 * Every rule that makes claims, in the order in which they are heard. Within each table the strongest source comes
 * first. A rule sees what those before it have settled. The configuration comes before them all.
 */
import { doxygenDirections, doxygenFilledArrays } from "../evidence/annotations/doxygen.js";
import {
  annotatedArrays,
  annotatedCallbacks,
  annotatedDirections,
  annotatedNulls,
} from "../evidence/annotations/passing.js";
import { annotatedTransfers } from "../evidence/annotations/transfer.js";
import { allocatedResult } from "../evidence/attributes/allocated.js";
import { directions } from "../evidence/attributes/directions.js";
import { deallocatedResult, markedLifetimes } from "../evidence/attributes/lifetimes.js";
import { nullability } from "../evidence/attributes/nullability.js";
import { accessedElements, countedElements } from "../evidence/attributes/sizes.js";
import { argumentsInBodies } from "../evidence/bodies/arguments.js";
import { doubtsInBodies, unsettledObjects } from "../evidence/bodies/doubts.js";
import { passingInBodies } from "../evidence/bodies/passing.js";
import { resultsInBodies } from "../evidence/bodies/results.js";
import type { Call, Group } from "../evidence/call.js";
import type { Claim, Library } from "../evidence/claims.js";
import { commentedArguments } from "../evidence/comments/arguments.js";
import { commentedCallbacks } from "../evidence/comments/callbacks.js";
import { commentedEndings } from "../evidence/comments/endings.js";
import { commentedLengths } from "../evidence/comments/lengths.js";
import { commentedNulls } from "../evidence/comments/nullable.js";
import { commentedOutputs } from "../evidence/comments/outputs.js";
import { commentedResultLength } from "../evidence/comments/result-length.js";
import { commentedResults } from "../evidence/comments/results.js";
import { countedReferences } from "../evidence/counted.js";
import { isLikeC } from "../evidence/cpp-kinds.js";
import type { Declared } from "../evidence/declared.js";
import { freedByDestructor } from "../evidence/destructors.js";
import { callbackScopes } from "../evidence/names/callback-scope.js";
import { borrowedResults, ownedResults, referringResults } from "../evidence/names/constructors.js";
import { borrowedValues, destroyedArgument, storedArguments } from "../evidence/names/cpp/ownership.js";
import { pointerRanges } from "../evidence/names/cpp/ranges.js";
import * as cpp from "../evidence/names/cpp/signatures.js";
import { storedMemory } from "../evidence/names/cpp/stored-memory.js";
import { freedMemory, textHandles } from "../evidence/names/foreign-memory.js";
import { handovers } from "../evidence/names/handover.js";
import { matrixShapes } from "../evidence/names/matrix.js";
import { handleOutputs } from "../evidence/names/outputs.js";
import { pairedLengths } from "../evidence/names/paired-length.js";
import {
  adoptableResults,
  arrayNames,
  containerChanges,
  neighbouringLengths,
  sizeNames,
  structArrayNames,
} from "../evidence/names/precautions.js";
import { unterminatedArguments, unterminatedResults } from "../evidence/names/raw-text.js";
import { retainedArguments } from "../evidence/names/retained.js";
import { textLimits } from "../evidence/names/text-fields.js";
import { destroyHooks, userData } from "../evidence/names/user-data.js";
import type { Source } from "../evidence/sources.js";
import { tentativeOwnership } from "../evidence/tentative.js";
import { declaredExtents, statedByCppTypes, unsizedArrays } from "../evidence/types.js";

/** `Known` is what the rule may consult besides its subject. */
export type Rule<Subject, Known> = readonly [
  source: Source,
  applies: (subject: Subject, known: Known) => boolean,
  claims: (subject: Subject, known: Known) => readonly Claim[],
];

export interface RuleTable<Subject, Known> {
  readonly rules: readonly Rule<Subject, Known>[];
  /** A claim that would change how the function is called, or what it returns, is only recorded. */
  readonly keepsSignature: boolean;
}

const always = () => true;
const isCpp = ({ model }: Declared) => model.language === "c++";
const cFunction = (call: Call, declared: Declared) => !isCpp(declared) && !call.isCallback;
const cCallback = (call: Call, declared: Declared) => !isCpp(declared) && call.isCallback;
const cppFunction = (call: Call, declared: Declared) => isCpp(declared) && !call.isCallback;
const cppCallback = (call: Call, declared: Declared) => isCpp(declared) && call.isCallback;
const cppNonConstructor = (call: Call) => call.cpp !== undefined && call.cpp.role !== "constructor";

/** How the values of a function or callback are passed. Programs rely on the signatures that these rules give. */
export const SIGNATURE_RULES: RuleTable<Call, Declared> = {
  keepsSignature: false,
  rules: [
    ["type", always, declaredExtents],
    ["type", always, statedByCppTypes],

    ["attribute", always, countedElements],
    ["attribute", always, accessedElements],
    ["attribute", always, directions],
    ["attribute", always, nullability],
    ["attribute", always, deallocatedResult],
    ["attribute", always, markedLifetimes],

    ["name", cFunction, userData],
    ["name", cFunction, destroyHooks],
    ["name", cFunction, handleOutputs],
    ["name", cFunction, matrixShapes],
    ["name", cFunction, pairedLengths],
    ["name", cFunction, textHandles],
    ["name", cFunction, freedMemory],
    ["name", cFunction, unterminatedResults],
    ["name", cFunction, callbackScopes],

    ["name", cCallback, matrixShapes],
    ["name", cCallback, pairedLengths],
    ["name", cCallback, unterminatedArguments],

    ["name", cppFunction, cpp.userData],
    ["name", cppFunction, cpp.destroyHooks],
    ["name", cppFunction, cpp.handleOutputs],
    ["name", cppFunction, pointerRanges],
    ["name", cppFunction, cpp.matrixShapes],
    ["name", cppFunction, cpp.pairedLengths],
    ["name", cppFunction, cpp.unterminatedResults],
    ["name", cppFunction, cpp.callbackScopes],

    ["name", cppCallback, cpp.matrixShapes],
    ["name", cppCallback, cpp.pairedLengths],
    ["name", cppCallback, cpp.unterminatedArguments],
  ],
};

/** What else is known of how a function's values are passed. It overrules the guesses above, and adds checks. */
export const PASSING_RULES: RuleTable<Call, Declared> = {
  keepsSignature: true,
  rules: [
    ["type", always, unsizedArrays],

    ["annotation", always, annotatedDirections],
    ["annotation", always, annotatedArrays],
    ["annotation", always, annotatedNulls],
    ["annotation", always, annotatedCallbacks],
    ["annotation", always, doxygenDirections],

    ["body", always, passingInBodies],

    ["comment", always, commentedOutputs],
    ["comment", always, commentedLengths],
    ["comment", always, doxygenFilledArrays],
    ["comment", always, commentedResultLength],
    ["comment", always, commentedEndings],
    ["comment", always, commentedNulls],
    ["comment", always, commentedCallbacks],
  ],
};

/** How the fields of a struct are read. */
export const FIELD_RULES: RuleTable<Group, Declared> = {
  keepsSignature: false,
  rules: [
    ["attribute", always, countedElements],
    ["name", always, textLimits],
  ],
};

/** Who frees what, and what C keeps. These need every signature first, to know each type's destructor. */
export const LIFETIME_RULES: RuleTable<Call, Library> = {
  keepsSignature: false,
  rules: [
    ["configuration", always, freedByDestructor("configuration")],
    ["attribute", always, freedByDestructor("attribute")],
    ["attribute", isLikeC, allocatedResult],

    ["annotation", always, freedByDestructor("annotation")],
    ["annotation", isLikeC, annotatedTransfers],
    ["body", always, resultsInBodies],
    ["body", always, argumentsInBodies],
    ["body", always, freedByDestructor("body")],
    ["body", always, doubtsInBodies],
    ["comment", always, freedByDestructor("comment")],
    ["comment", isLikeC, commentedResults],
    ["comment", isLikeC, commentedArguments],

    ["name", isLikeC, freedByDestructor("name")],
    ["name", isLikeC, ownedResults],
    ["name", isLikeC, borrowedResults],
    ["name", isLikeC, referringResults],
    ["name", isLikeC, handovers],
    ["name", isLikeC, retainedArguments],

    ["name", cppNonConstructor, destroyedArgument],
    ["name", cppNonConstructor, storedArguments],
    ["name", cppNonConstructor, storedMemory],
    ["name", cppNonConstructor, borrowedValues],
  ],
};

/** The functions that the rules above free a result with consume their argument, so a call by hand frees only once. */
export const DEALLOCATOR_RULES: RuleTable<Call, Library> = {
  keepsSignature: false,
  rules: [
    ["type", always, countedReferences],
    ["type", always, tentativeOwnership],
    ["attribute", always, freedByDestructor("attribute")],
    ["annotation", always, freedByDestructor("annotation")],
    ["body", always, freedByDestructor("body")],
    ["comment", always, freedByDestructor("comment")],
  ],
};

/** These come last, and `infer = false` leaves them on. */
export const PRECAUTION_RULES: RuleTable<Call, Declared> = {
  keepsSignature: false,
  rules: [
    ["body", always, unsettledObjects],
    ["name", always, sizeNames],
    ["name", always, arrayNames],
    ["name", always, structArrayNames],
    ["name", always, neighbouringLengths],
    ["name", always, adoptableResults],
    ["name", always, containerChanges],
  ],
};
