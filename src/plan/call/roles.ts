/** The part that each C parameter plays in a call. */

import type { FunctionNotes, ValueNotes } from "../../infer/annotations.js";
import { quotedKey } from "../../infer/overrides.js";
import { withoutVariableRows } from "../../mappings/elements.js";
import type { Input } from "../../mappings/mapping.js";
import { mapInput } from "../../mappings/registry.js";
import { withoutUnderscores } from "../../model/spelling.js";
import { type CType, isPyObjectPointer, isScalar, type Signature, targetOf } from "../../model/types.js";
import { distinctNames, parameterName } from "../../surface/python-names.js";
import { withoutOwnUserData } from "../callback.js";
import { soleParameter } from "../expressions.js";
import type { Scope } from "../scope.js";

export type ArgumentRole =
  /** Python passes it, or its `default` or `value` does. With `isExchanged`, C gets its address and may change it. */
  | { readonly kind: "input"; readonly input: Input; readonly isExchanged: boolean }
  /** C writes a scalar or a pointer to a local variable. */
  | { readonly kind: "output" }
  /** Python allocates an array or a struct for C to fill. */
  | { readonly kind: "allocated" }
  /** A destructor's `T **`. */
  | { readonly kind: "cleared"; readonly input: Input }
  | { readonly kind: "user-data" | "destroy-hook"; readonly callback: number };

export interface Argument {
  readonly index: number;
  /** In Python. */
  readonly name: string;
  /** In the configuration: `params.size`, or `params.2` if it has no name. */
  readonly key: string;
  readonly isUnnamed: boolean;
  readonly variable: string;
  readonly type: CType;
  /** Of the value that Python deals in: the target, for an output or an exchanged scalar. */
  readonly valueType: CType;
  readonly notes: ValueNotes;
  readonly role: ArgumentRole;
  /** The input arrays, with their axes, whose extent it is. */
  readonly measures: readonly { readonly array: number; readonly axis: number }[];
}

export function inputOf({ role }: Argument): Input | undefined {
  return role.kind === "input" || role.kind === "cleared" ? role.input : undefined;
}

/** C gets the address of the wrapper's own variable. */
export function isPassedByAddress({ role }: Argument): boolean {
  return role.kind === "output" || (role.kind === "input" && role.isExchanged);
}

/** The variable, or the part of it, that holds the C value. */
export function lvalueOf(argument: Argument): string {
  return inputOf(argument)?.lvalue?.(argument.variable) ?? argument.variable;
}

/** The array that C gets in place of the address of one character, if it may well write more. */
export function spareRoomOf(argument: Argument): string | undefined {
  return argument.notes.mayOverflow && isPassedByAddress(argument) ? `frl_room_${argument.variable}` : undefined;
}

export function addressOf(argument: Argument): string {
  return spareRoomOf(argument) ?? `&${lvalueOf(argument)}`;
}

export function hasSpan(argument: Argument): boolean {
  return argument.role.kind === "allocated" || inputOf(argument)?.storage === "span";
}

export function isVisible(argument: Argument): boolean {
  return inputOf(argument) !== undefined && !argument.notes.value;
}

export function isLength({ measures }: Argument): boolean {
  return measures.length > 0;
}

export function isOptional(argument: Argument): boolean {
  return isLength(argument) || argument.notes.default !== undefined;
}

/** An `inout` number for which None stands for a null pointer, and not for leaving it out. */
export function isNullableNumber({ role, notes, valueType, measures }: Argument): boolean {
  const isRequired = measures.length === 0 && !notes.default && !notes.value;
  return role.kind === "input" && role.isExchanged && isScalar(valueType) && isRequired && !!notes.nullable?.value;
}

/** An array that Python passes, and whose shape can be checked. */
export function isShapedInput({ role, notes }: Pick<Argument, "role" | "notes">): boolean {
  return role.kind === "input" && role.input.shapeFlags !== undefined && notes.shape !== undefined && !notes.value;
}

/** Only the first callback can send its closure through a `void *` that several share. */
function settleSharedUserData(params: readonly ValueNotes[]): ValueNotes[] {
  const carrier = (notes: ValueNotes): number | undefined => notes.userData?.value.parameter;
  return params.map((notes, index) =>
    params.slice(0, index).some((other) => other.userData && carrier(other) === carrier(notes))
      ? withoutOwnUserData(notes)
      : notes,
  );
}

function roleOf(
  signature: Signature,
  all: readonly ValueNotes[],
  index: number,
  label: string,
  scope: Scope,
): { role: ArgumentRole; valueType: CType } {
  const type = signature.params[index]?.type ?? signature.result;
  const notes = all[index] ?? {};
  const carried = all.findIndex(({ userData }) => userData?.value.parameter === index);
  if (carried >= 0) return { role: { kind: "user-data", callback: carried }, valueType: type };
  const hooked = all.findIndex(({ destroy, userData }) => userData && destroy?.value === index);
  if (hooked >= 0) return { role: { kind: "destroy-hook", callback: hooked }, valueType: type };

  const target = targetOf(type);
  const direction = notes.dir?.value ?? "in";
  if (target && notes.lifetime?.transfer?.value.kind === "freed-if-nulled")
    return { role: { kind: "cleared", input: mapInput(target, notes, {}, scope) }, valueType: target };
  if (target && direction === "out" && target.kind === "pointer" && !notes.fillsTable)
    return { role: { kind: "output" }, valueType: target };
  const isConstructed = target !== undefined && !notes.shape && scope.dialect?.isLocalOutput(target) === true;
  if (isConstructed && direction === "out") return { role: { kind: "output" }, valueType: target };
  if (target && (notes.scratch?.value || (direction === "out" && (notes.shape || !isScalar(target)))))
    return { role: { kind: "allocated" }, valueType: withoutVariableRows(target) };
  if (target && direction === "out") return { role: { kind: "output" }, valueType: target };

  const isExchanged =
    target !== undefined &&
    direction === "inout" &&
    !notes.shape &&
    (isScalar(target) || isPyObjectPointer(target) || target.kind === "standard");
  const valueType = isExchanged ? target : type;
  const site = {
    callbackName: notes.value ? undefined : label,
    isBesideLength: notes.besideLength !== undefined,
    parameter: signature.params[index],
  };
  return { role: { kind: "input", input: mapInput(valueType, notes, site, scope), isExchanged }, valueType };
}

/** `reserved` are Python names that the function's own extra parameters have. */
export function assignRoles(
  name: string,
  signature: Signature,
  notes: FunctionNotes,
  reserved: readonly string[],
  local: (wanted: string) => string,
  scope: Scope,
): Argument[] {
  const all = settleSharedUserData(notes.params);
  const names = distinctNames(
    signature.params.map((parameter) => parameter.name ?? ""),
    parameterName,
    reserved,
  );
  const hasSelf = scope.dialect !== undefined && signature.params[0]?.name === "self";
  const parts = signature.params.map(({ name: cName, type }, index) => ({
    index,
    name: names[index] ?? "",
    key: `params.${cName === undefined ? index + (hasSelf ? 0 : 1) : quotedKey(withoutUnderscores(cName))}`,
    isUnnamed: cName === undefined,
    variable: local(names[index] ?? ""),
    type,
    notes: all[index] ?? {},
    ...roleOf(signature, all, index, `${name}.${names[index]}`, scope),
  }));
  const extents = parts.filter(isShapedInput).flatMap(({ index, notes: own }) =>
    (own.shape?.value ?? []).map((extent, axis) => ({
      length: extent.bytesIn ?? soleParameter(extent),
      array: index,
      axis,
    })),
  );
  return parts.map((part) => {
    const canBePaired =
      part.role.kind === "input" && part.valueType.kind === "integer" && !part.notes.value && !part.notes.default;
    return { ...part, measures: canBePaired ? extents.filter(({ length }) => length === part.index) : [] };
  });
}
