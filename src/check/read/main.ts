/** Reads one source file, as a program of its own. If libclang crashes, only this process ends. */
import { closeSync, readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { readSource } from "../../bodies/read/declarations.js";
import { confine } from "../../clang/confinement.js";
import { Clang } from "../../clang/unit.js";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { limits } from "../../model/limits.js";
import { ANSWER_DESCRIPTOR } from "../../read/messages.js";
import { cpythonHooks } from "./hooks.js";
import { macroReplacements } from "./macros.js";
import type { SourceAnswer, SourceRequest } from "./request.js";

function answer(request: SourceRequest): SourceAnswer {
  try {
    const clang = new Clang(request.library, confine(limits.readerBytes, request.parseSeconds));
    clang.overlays.set(request.pythonHeader, readFileSync(request.pythonHeader, "utf8") + macroReplacements());
    return { kind: "read", unit: readSource(clang, request, cpythonHooks(request.language)) };
  } catch (error) {
    return error instanceof FerruleError ? { kind: "refused", diagnostics: error.diagnostics } : { kind: "bug", error };
  }
}

const question = readFileSync(0);
if (question.length > 0) writeFileSync(ANSWER_DESCRIPTOR, serialize(answer(deserialize(question))));
closeSync(ANSWER_DESCRIPTOR);
