/** Reads sources as a program of its own. If libclang crashes, only this process ends. */
import { closeSync, readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { confine } from "../../clang/confinement.js";
import { Clang } from "../../clang/unit.js";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { limits } from "../../model/limits.js";
import { ANSWER_DESCRIPTOR } from "../../read/messages.js";
import { readSource } from "./declarations.js";
import type { BodiesAnswer, BodiesQuestion } from "./messages.js";

function answer({ library, sources, parseSeconds }: BodiesQuestion): BodiesAnswer {
  try {
    const beforeParse = confine(limits.readerBytes, parseSeconds);
    const units = sources.map((source) => {
      const clang = new Clang(library, beforeParse);
      const unit = readSource(clang, source, { isExact: true, wanted: source.wanted && new Set(source.wanted) });
      clang.close();
      return unit;
    });
    return { kind: "read", units };
  } catch (error) {
    return error instanceof FerruleError ? { kind: "refused" } : { kind: "bug", error };
  }
}

const question = readFileSync(0);
if (question.length > 0) writeFileSync(ANSWER_DESCRIPTOR, serialize(answer(deserialize(question))));
closeSync(ANSWER_DESCRIPTOR);
