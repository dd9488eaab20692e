/** One wrapper while it is being planned: its variables, and how its steps refer to them. */

import { type Decision, type FunctionNotes, isGuess } from "../../infer/annotations.js";
import { quotedKey } from "../../infer/overrides.js";
import { cString } from "../../mappings/c-text.js";
import { assignable, spell } from "../../model/spelling.js";
import type { CType, Signature } from "../../model/types.js";
import type { Resolver } from "../expressions.js";
import type { Step } from "../plan.js";
import type { Scope } from "../scope.js";
import type { ExposedParameter } from "./parameters.js";
import {
  type Argument,
  addressOf,
  inputOf,
  isNullableNumber,
  isPassedByAddress,
  lvalueOf,
  spareRoomOf,
} from "./roles.js";

/** What is to be called. */
export interface Target {
  readonly id: string;
  /** As in C, and in the configuration. */
  readonly cName: string;
  readonly signature: Signature;
  readonly notes: FunctionNotes;
  /** C text that an argument list can follow. */
  readonly callee: string;
  /** C text for the function's `frl_function`. Set only for a shared body, which gets that as a parameter. */
  readonly entry?: string;
  /** A C++ constructor, whose result is the Python object that is being initialised. */
  readonly isConstructor?: boolean;
  /** A macro may look inside its arguments, so `void *` will not do for them. */
  readonly needsTypedArguments: boolean;
}

/** Whether the typed form of `Frame.passed` is a span's data with a cast, which has its own parentheses. */
function isCastData({ role }: Argument): boolean {
  if (role.kind === "input") return !role.isExchanged && role.input.valueForm !== undefined;
  return role.kind === "allocated" || role.kind === "user-data";
}

export class Frame {
  readonly locals: string[] = [];
  readonly spans: string[] = [];
  readonly steps: Step[] = [];
  readonly functionRef: string;
  /** The step that converts each argument from Python. */
  readonly conversions = new Map<Argument, Step>();
  /** Whether `scope.names.size` is declared. All the lengths of one call are measured in that variable. */
  hasSize = false;
  private readonly inspected = new Set<number>();

  constructor(
    readonly target: Target,
    readonly args: readonly Argument[],
    readonly exposed: readonly ExposedParameter[],
    readonly isMethod: boolean,
    readonly local: (wanted: string) => string,
    readonly scope: Scope,
  ) {
    this.functionRef = target.entry ?? `FRL_FUNCTION(${target.id})`;
  }

  argument(index: number): Argument {
    const found = this.args[index];
    if (!found) throw new Error(`${this.target.cName} has no parameter ${index}`);
    return found;
  }

  declare(type: CType, variable: string, initial?: string): void {
    this.locals.push(
      `${spell(assignable(type), this.scope.lookup, variable)}${initial === undefined || initial === "{}" ? (initial ?? "") : ` = ${initial}`}`,
    );
  }

  do(code: string): void {
    this.steps.push({ kind: "do", code });
  }

  /**
   * C text for the address of an argument's span. Every step that reads more of the span than `frl_data` has to get the
   * address here: a span that nobody asks for is converted by `convertDataOnly`, which leaves the rest of it unset.
   */
  span(argument: Argument): string {
    return `&${this.inspect(argument)}`;
  }

  /** Like `span`, but gives the variable's name, for a mapping that takes the address itself. */
  inspect({ index, variable }: Argument): string {
    this.inspected.add(index);
    return variable;
  }

  isInspected({ index }: Argument): boolean {
    return this.inspected.has(index);
  }

  /** C text for the Python argument at a position of `exposed`. It is NULL if an optional argument was left out. */
  source(position: number): string {
    const { self, args, count } = this.scope.names;
    if (this.isMethod && position === 0) return self;
    const index = position - (this.isMethod ? 1 : 0);
    const fallback = this.exposed[position]?.parameter.default;
    if (fallback === undefined) return `${args}[${index}]`;
    return `${fallback === "None" ? "frl_unless_none" : "frl_optional"}(${args}, ${count}, ${index})`;
  }

  sourceOf(argument: Argument): string {
    return this.source(this.exposed.findIndex((each) => each.argument === argument));
  }

  /** For a number that is passed by address and may be None: a C condition that holds if it is None. */
  nullTest(argument: Argument): string | undefined {
    return isNullableNumber(argument) ? `${this.sourceOf(argument)} == frl_none_object` : undefined;
  }

  /** Names the argument in the current exception. If a guess is involved, it also says how to undo that. */
  blame(argument: Argument, guess?: Decision<unknown>): string {
    const position = this.exposed.findIndex((each) => each.argument === argument);
    if (position >= 0 && (guess?.certainty ?? "stated") === "stated")
      return `frl_bad_argument(${this.functionRef}, ${position})`;
    return this.blameValue(`${position >= 0 ? "argument" : "parameter"} '${argument.name}'`, guess);
  }

  blameValue(what: string, guess?: Decision<unknown>): string {
    const hint = this.guessHint([guess]);
    return `frl_bad_value(${this.functionRef}, ${cString(what)}, ${hint === undefined ? "NULL" : cString(hint)})`;
  }

  /** Explains too many arguments, if a guess has hidden a parameter or made one keyword-only. */
  countHint(): string | undefined {
    return this.guessHint(this.args.map((argument) => this.displacedBy(argument)));
  }

  private displacedBy(argument: Argument): Decision<unknown> | undefined {
    const { role, notes, measures } = argument;
    if (role.kind === "output" || role.kind === "allocated") return notes.dir;
    if (role.kind === "user-data") return this.argument(role.callback).notes.userData;
    if (role.kind === "destroy-hook") return this.argument(role.callback).notes.destroy;
    const passing = this.exposed.find((each) => each.argument === argument)?.parameter.passing;
    return passing === "keyword-only" && measures[0] ? this.argument(measures[0].array).notes.shape : undefined;
  }

  /** C text for a string that says where in the configuration a line for this function goes. */
  settingText(line: string): string {
    return cString(`${line} under [function.${quotedKey(this.target.cName)}]`);
  }

  /** Says which settings override the decisions that nobody has stated. Undefined if there are none. */
  private guessHint(decisions: readonly (Decision<unknown> | undefined)[]): string | undefined {
    const guesses = [...new Set(decisions)].flatMap((each) => (each && each.certainty !== "stated" ? [each] : []));
    if (guesses.length === 0) return undefined;
    const reasons = [...new Set(guesses.map(({ reason }) => reason))].join("; ");
    const overrides = guesses.map(({ override }) => override).join(" and ");
    const table = `[function.${quotedKey(this.target.cName)}]`;
    const origin = guesses.some(isGuess) ? "this follows from a guess" : "this was derived";
    return `${origin}: ${reasons}; to override it, set ${overrides} under ${table}`;
  }

  /** What C is given for the parameter. */
  passed(argument: Argument, isTyped = this.target.needsTypedArguments): string {
    const { role, variable, type } = argument;
    const spelled = spell(assignable(type), this.scope.lookup);
    const data = (span: string): string => (isTyped ? `((${spelled})frl_data(&${span}))` : `frl_data(&${span})`);
    switch (role.kind) {
      case "input": {
        const isNull = this.nullTest(argument);
        if (role.isExchanged) return isNull ? `(${isNull} ? NULL : ${addressOf(argument)})` : addressOf(argument);
        return role.input.valueForm === "untyped" ? data(variable) : role.input.value(variable);
      }
      case "output":
        return addressOf(argument);
      case "cleared":
        return `&${variable}_pointer`;
      case "allocated":
        return data(variable);
      case "user-data":
        return data(this.argument(role.callback).variable);
      case "destroy-hook":
        return `(${spelled})frl_destroy_hook(&${this.argument(role.callback).variable})`;
    }
  }

  /** The wrapper's own variable, if `passed` is simply its address. */
  addressed(argument: Argument): string | undefined {
    if (argument.role.kind === "cleared") return `${argument.variable}_pointer`;
    const isPlain = isPassedByAddress(argument) && !isNullableNumber(argument) && !spareRoomOf(argument);
    return isPlain ? lvalueOf(argument) : undefined;
  }

  /** In an expression, an output stands for its value. */
  readonly resolve: Resolver = (reference) => {
    if (reference.kind === "count")
      return { code: `frl_count_of(${this.span(this.argument(reference.index))})`, isInteger: true };
    if (reference.kind !== "parameter")
      return { code: this.scope.names.result, isInteger: this.target.signature.result.kind === "integer" };
    const argument = this.argument(reference.index);
    const isVariable = argument.role.kind === "output" || inputOf(argument)?.storage === "value";
    if (isVariable) return { code: argument.variable, isInteger: argument.valueType.kind === "integer" };
    const passed = this.passed(argument, true);
    return { code: isCastData(argument) ? passed : `(${passed})`, isInteger: false };
  };
}
