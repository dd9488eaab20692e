/** What can keep ferrule from learning from a library's source. Only a wrong path is an error. */
import type { Diagnostic, Place } from "./diagnostic.js";

export function nothingToStudy(path: string, fault: string, place?: Place): Diagnostic {
  const remedy = "name a C or C++ source, a .gir file, or a folder that holds some";
  return {
    code: "unreadable-evidence",
    severity: "error",
    ...(place && { place }),
    cause: `\`read\` names "${path}", which ${fault}`,
    remedy,
  };
}

/** `lost` completes the sentence "ferrule learns nothing from ...". */
export function evidenceLost(place: Place, lost: string, remedy: string): Diagnostic {
  return { code: "evidence-lost", severity: "warning", place, cause: `ferrule learns nothing from ${lost}`, remedy };
}
