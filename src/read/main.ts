/** The reader as a program: answers one question from standard input. If libclang crashes, only this process ends. */
import { closeSync, readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { confine } from "../clang/confinement.js";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { limits } from "../model/limits.js";
import { ANSWER_DESCRIPTOR, type Answer, type Question } from "./messages.js";
import { NeedsCpp, readModel } from "./read.js";
import { withSourceDefinitions } from "./source-definitions.js";

function answer({ request, parseSeconds }: Question): Answer {
  try {
    const beforeParse = confine(limits.readerBytes, parseSeconds);
    const result = readModel(request, { beforeParse, isShortLived: true });
    return { kind: "read", result: withSourceDefinitions(result, request) };
  } catch (error) {
    if (!(error instanceof FerruleError)) return { kind: "bug", error };
    return { kind: error instanceof NeedsCpp ? "needs-cpp" : "refused", diagnostics: error.diagnostics };
  }
}

const question = readFileSync(0);
// It is started ahead of need, and may be asked nothing.
if (question.length > 0) writeFileSync(ANSWER_DESCRIPTOR, serialize(answer(deserialize(question))));
closeSync(ANSWER_DESCRIPTOR);
