/** What ferrule says of a Python that is later than it knows. */
import { type Diagnostic, warning } from "./diagnostic.js";

export function pythonUntested(executable: string, version: string, newest: string): Diagnostic {
  const cause = `${executable} is Python ${version}, and this ferrule has been tested only up to ${newest}`;
  const remedy = `test the result, update ferrule, or choose CPython ${newest} with --python`;
  return warning("python-untested", cause, remedy);
}
