/** Reads one source file, as a program of its own. If libclang crashes, only this process ends. */
import { closeSync, readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { confine } from "../../clang/confinement.js";
import { Clang } from "../../clang/unit.js";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { limits } from "../../model/limits.js";
import { ANSWER_DESCRIPTOR } from "../../read/messages.js";
import { readUnit } from "./declarations.js";
import { parseSource } from "./parse.js";
import type { SourceAnswer, SourceRequest } from "./request.js";

function answer(request: SourceRequest): SourceAnswer {
  try {
    const clang = new Clang(request.library, confine(limits.readerBytes, request.parseSeconds));
    return { kind: "read", unit: readUnit(parseSource(clang, request), request) };
  } catch (error) {
    return error instanceof FerruleError ? { kind: "refused", diagnostics: error.diagnostics } : { kind: "bug", error };
  }
}

const question = readFileSync(0);
if (question.length > 0) writeFileSync(ANSWER_DESCRIPTOR, serialize(answer(deserialize(question))));
closeSync(ANSWER_DESCRIPTOR);
