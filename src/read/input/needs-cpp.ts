import { FerruleError } from "../../diagnostics/diagnostic.js";

/** The input is C++, and has to be read again as that. Its diagnostics are for when that is not allowed, or fails. */
export class NeedsCpp extends FerruleError {}
