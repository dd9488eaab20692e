/** A header that keeps its declarations behind `#ifdef __cplusplus` parses as C, and then has none. */
import { cppPartHidden } from "../diagnostics/inputs.js";
import type { Model } from "../model/declarations.js";
import { isCppSource } from "../project/inputs.js";
import { NeedsCpp } from "../read/input/needs-cpp.js";
import type { Job } from "./job.js";
import { withoutComments } from "./source-text.js";

/** Throws `NeedsCpp` if C sees nothing that would change, and warns if it sees types but no function. */
export function noticeHiddenCpp({ project, headerTexts, warnings }: Job, model: Model): void {
  if (model.functions.some(({ origin }) => origin !== "macro")) return;
  const hasCppSource = project.sources.some(isCppSource);
  const declaresAnything = model.variables.length + model.records.length + model.enums.length > 0;
  for (const [file, text] of headerTexts) {
    const line = firstLineOnlyForCpp(text);
    if (line === undefined) continue;
    const diagnostic = cppPartHidden({ file, line });
    const isEmpty = model.constants.length + model.functions.length === 0;
    if (!declaresAnything && (hasCppSource || isEmpty)) throw new NeedsCpp(diagnostic);
    if (hasCppSource || !declaresAnything) warnings.push(diagnostic);
    return;
  }
}

/** The first line that only C++ sees and that declares something, as the braces of `extern "C"` do not. */
function firstLineOnlyForCpp(text: string): number | undefined {
  if (!text.includes("__cplusplus")) return undefined;
  // For each open conditional, the language that its current branch is for.
  const branches: ("c" | "c++" | "both")[] = [];
  const lines = withoutComments(text).split(/\r?\n/);
  for (const [index, line] of lines.entries()) {
    if (lines[index - 1]?.endsWith("\\")) continue;
    const [, directive, condition = ""] = /^\s*#\s*(\w+)(.*)/.exec(line) ?? [];
    const isNegated =
      /ndef$/.test(directive ?? "") || /!\s*(defined)?[\s(]*__cplusplus|__cplusplus\s*</.test(condition);
    const tested = condition.includes("__cplusplus") ? (isNegated ? "c" : "c++") : undefined;
    if (directive?.startsWith("if")) branches.push(tested ?? "both");
    else if (directive?.startsWith("el")) {
      const earlier = branches.pop();
      branches.push(tested ?? (earlier === "c" ? "c++" : "both"));
    } else if (directive === "endif") branches.pop();
    else if (branches.includes("c++")) {
      const declares = directive
        ? directive === "include" && condition.includes('"')
        : /\w/.test(line.replace(/extern|"C(\+\+)?"/g, ""));
      if (declares) return index + 1;
    }
  }
  return undefined;
}
