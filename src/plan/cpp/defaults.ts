/**
 * Default arguments. Omitted arguments at the end are not passed, so C++ evaluates their defaults itself. The default
 * is written out only for a gap: `b` in `f(1, c=3)`.
 */

import { declarable } from "../../mappings/cpp/context.js";
import { assignable, spell } from "../../model/spelling.js";
import type { Frame } from "../call/frame.js";
import { supplyStep } from "../call/inputs.js";
import { type Argument, inputOf } from "../call/roles.js";
import type { Step } from "../plan.js";
import type { CppScope } from "./scope.js";

function hasOwnDefault({ notes }: Argument): boolean {
  return notes.default?.isImplied === true;
}

/** The arguments at the end that C++ can supply. */
export function omissible(args: readonly Argument[]): readonly Argument[] {
  return args.slice(args.findLastIndex((argument) => !hasOwnDefault(argument)) + 1);
}

/** A reference to a const class can be made from a temporary, so the value itself is what is needed. */
function defaultExpression(frame: Frame, argument: Argument, code: string): string {
  const { type } = argument;
  const { lookup } = frame.scope;
  if (type.kind === "pointer" && type.reference === "lvalue" && !type.target.isConst) return `(${code})`;
  const value = type.kind === "pointer" && type.reference ? type.target : argument.valueType;
  return `[]() -> ${declarable(spell(assignable(value), lookup))} { return ${code}; }()`;
}

function gapStep(frame: Frame, argument: Argument, key: string, scope: CppScope): Step {
  const code = frame.target.signature.params[argument.index]?.default?.code;
  const input = inputOf(argument);
  // The elements of a default list would end with the function that evaluates it.
  const { valueType } = argument;
  const isFleeting = valueType.kind === "standard" && valueType.family === "initializer_list" && code !== "{}";
  if (code === undefined || !input || isFleeting || scope.selection.unavailable(key)) {
    const position = frame.exposed.findIndex((each) => each.argument === argument);
    return { kind: "check", failed: "true", raise: `frl_refuse_gap(${frame.functionRef}, ${position})` };
  }
  return { ...supplyStep(frame, argument, input, defaultExpression(frame, argument, code)), key };
}

/** The steps for an argument that Python has left out. Undefined unless the argument has a default in C++. */
export function deriveDefault(frame: Frame, argument: Argument, scope: CppScope): readonly Step[] | undefined {
  if (!hasOwnDefault(argument)) return undefined;
  const tail = omissible(frame.args);
  const later = tail.filter(({ index }) => index > argument.index).map((each) => frame.sourceOf(each));
  if (tail.includes(argument) && later.length === 0) return [];
  const condition = `!${frame.sourceOf(argument)}${tail.includes(argument) ? ` && (${later.join(" || ")})` : ""}`;
  return [
    {
      kind: "if",
      condition,
      steps: [gapStep(frame, argument, `default:${frame.target.cName} ${argument.name}`, scope)],
    },
  ];
}

/** The call with as many arguments as Python has given. */
export function callWithDefaults(
  frame: Frame,
  args: readonly string[],
  invoke: (args: readonly string[]) => string,
): string {
  const tail = omissible(frame.args);
  const shortest = invoke(args.slice(0, args.length - tail.length));
  const longer = tail
    .toReversed()
    .map((argument) => `${frame.sourceOf(argument)} ? ${invoke(args.slice(0, argument.index + 1))}\n    : `);
  return tail.length === 0 ? shortest : `(${longer.join("")}${shortest})`;
}
