/** Decides when an assignment replaces a reference, though the function never reads the old one. */
import type { Definition, Expr, Field } from "../../bodies/syntax/tree.js";
import { fieldKey } from "../../bodies/syntax/walk.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import type { State } from "./state.js";
import type { Value } from "./values.js";

/** Unlike a class or a module, which is registered once, one of these is expected to change. */
const CHANGEABLE = /callback|handler|hook|(^|_)cb($|_)/i;

export function replacesReference(context: FunctionAnalysis, state: State, target: Expr, value: Value): boolean {
  if (target.kind === "field") return isFilledField(context, state, target, value);
  return (
    target.kind === "global" &&
    context.entryPoint?.slot === "ml_meth" &&
    state.facts(value).source === "borrowed" &&
    CHANGEABLE.test(target.name) &&
    isUnseen(context, state, target.name)
  );
}

/** Whatever the path has done with the old value shows in the state, and no flag has ruled it out. */
function isUnseen({ knowledge: { program }, definition }: FunctionAnalysis, state: State, name: string): boolean {
  return !program.looksAt(definition, name) || (state.guesses === "none" && !program.calleesMention(definition, name));
}

/** Whether a field of the function's own instance can be taken to hold a reference: a constructor or an earlier call filled it. */
function isFilledField(context: FunctionAnalysis, state: State, target: Field, value: Value): boolean {
  const { entryPoint, parameters, knowledge, definition } = context;
  const holder =
    target.base.kind === "element" && target.base.pointer.kind === "local"
      ? state.cells.get(state.universe.local(target.base.pointer.variable))
      : undefined;
  if (holder !== parameters[0]) return false;
  if (entryPoint?.slot === "set") return true;
  // A method may stand in for a constructor.
  if (entryPoint?.slot === "ml_meth" && /_init_*$|_from_/.test(definition.name)) return false;
  const { program, constructedFields } = knowledge;
  const { source, resource } = state.facts(value);
  const isReplacing = entryPoint
    ? entryPoint.slot === "ml_meth" && source === "borrowed"
    : source === "parameter" && servesMethods(context, definition, target.name);
  const isClearing = /^(ml_meth|tp_clear)$/.test(entryPoint?.slot ?? "") && value.isConstant;
  if (isReplacing && isUnseen(context, state, target.name)) return true;
  if (isClearing && !program.looksAt(definition, target.name)) return true;
  const self = holder && state.facts(holder);
  if (
    !resource ||
    !self ||
    self.doubt ||
    self.hasEscaped ||
    state.guesses !== "none" ||
    program.calleesMention(definition, target.name)
  )
    return false;
  const filler = constructedFields.get(fieldKey(target));
  return entryPoint?.slot === "ml_meth" ? filler !== undefined : entryPoint?.slot === "tp_init" && filler === "tp_new";
}

/** It is named like a setter. Only methods call it, on their own instance, and none of them has first emptied that field. */
function servesMethods({ knowledge: { program } }: FunctionAnalysis, helper: Definition, field: string): boolean {
  if (!/(^|_)set|Set/.test(helper.name) && !CHANGEABLE.test(field)) return false;
  const callers = program.callersOf(helper);
  const passesSelf = (caller: Definition) =>
    program
      .callsIn(caller)
      .filter(({ callee }) => program.definitionOf(callee) === helper)
      .every(({ args: [self] }) => self?.kind === "local" && self.variable === caller.parameters[0]);
  return (
    callers.length > 0 &&
    callers.every(
      (caller) =>
        /^(ml_meth|set)$/.test(program.entryPoints.get(caller)?.slot ?? "") &&
        passesSelf(caller) &&
        !program.looksAt(caller, field, helper),
    )
  );
}
