import { isByte, isScalar, isWideChar, targetOf } from "../../model/types.js";
import { type Argument, isLength } from "./roles.js";

export interface Cure {
  /** When it is the right one. Empty if there is no other. */
  readonly condition: string;
  readonly line: string;
}

export function curesFor(argument: Argument, args: readonly Argument[]): Cure[] {
  const { key } = argument;
  const line = `${key}.shape = ["<its length>"]`;
  if (!couldBeOutput(argument)) return [{ condition: "", line }];
  const output = `${key}.dir = "out"`;
  if (!argument.notes.namedLikeArray && !args.some(couldMeasure)) {
    return [{ condition: "if C writes just one value there, and not an array, make it an output", line: output }];
  }
  return [
    { condition: "if it is an array, give its length", line },
    { condition: `if C writes just one value to \`${argument.name}\`, make it an output`, line: output },
  ];
}

/** A writable pointer to a number or a pointer. One to bytes is nearly always a buffer. */
function couldBeOutput({ type, notes }: Argument): boolean {
  const target = targetOf(type);
  if (!target || target.isConst || notes.dir || notes.shape || notes.as) return false;
  return target.kind === "pointer" || (isScalar(target) && !isByte(target) && !isWideChar(target));
}

function couldMeasure(argument: Argument): boolean {
  const { type, notes, isUnnamed } = argument;
  return type.kind === "integer" && (isLength(argument) || isUnnamed || notes.namedLikeSize !== undefined);
}
