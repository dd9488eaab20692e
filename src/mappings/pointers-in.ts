/** Data pointers as arguments: text, structs, arrays and lists of arrays. */

import { isClosedByCall, isConfigured, type ValueNotes } from "../infer/annotations.js";
import { type CType, isByte, isScalar, type PointerType } from "../model/types.js";
import { cFlags } from "./c-text.js";
import { classHint, isTextUnit, pointerHint, withoutVariableRows } from "./elements.js";
import { anything, builtin, type Hint, nested, none, support, union } from "./hint.js";
import { type Input, type MappingContext, spanInput } from "./mapping.js";
import { scalarHint } from "./scalars.js";

const buffer = support("Buffer");
const text = union(builtin("str"), builtin("bytes"));
const path = support("PathLike", anything);

/** How one level of pointer is passed. */
interface Passing {
  readonly target: CType;
  readonly isWritable: boolean;
  readonly takesStr: boolean;
  /** 0 if no length goes with it. */
  readonly rank: number;
}

function takesStr(target: CType, notes: ValueNotes, isWritable: boolean, hasLength: boolean): boolean {
  if (notes.as) return notes.as.value === "str";
  if (isTextUnit(target)) return !isWritable || !hasLength;
  return target.kind === "integer" && target.name === "unsigned char" && !isWritable && !hasLength;
}

function itemHint(type: CType, context: MappingContext): Hint {
  if (type.kind === "array")
    return isTextUnit(type.element) ? text : support("Sequence", itemHint(type.element, context));
  if (type.kind === "record") return classHint(type.id, context);
  return isScalar(type) ? scalarHint(type, context) : anything;
}

function passingHint({ target, isWritable, takesStr: isText, rank }: Passing, context: MappingContext): Hint {
  if (target.kind === "record" && rank === 0) {
    // `ffi.new` cannot allocate a handle, so a Pointer to one is too rare to show in every signature.
    const isComplete = context.lookup.record(target.id).fields !== undefined;
    return union(classHint(target.id, context), isComplete && pointerHint(target, context));
  }
  const pointer = isByte(target) ? support("Pointer", anything) : pointerHint(target, context);
  if (isText) return union(builtin("str"), buffer, !isWritable && path, pointer);
  if (target.kind === "void") return builtin("object");
  if (target.kind === "unsupported" || target.kind === "pointer") return pointer;
  const items = nested((inner) => support("Sequence", inner), Math.max(rank, 1), itemHint(target, context));
  const instance = target.kind === "record" && classHint(target.id, context);
  return union(buffer, support("SupportsDLPack"), !isWritable && target.kind !== "char" && items, instance, pointer);
}

/** `rank` counts the extents from this table inwards. */
function rowsHint(target: CType, rank: number, isInput: boolean, context: MappingContext): Hint {
  if (target.kind !== "pointer") return anything;
  const row = target.target;
  const passing = {
    target: row,
    isWritable: !row.isConst && !isInput,
    takesStr: isTextUnit(row),
    rank: row.kind === "record" && rank < 2 ? 0 : 1,
  };
  const item =
    row.kind === "pointer"
      ? rowsHint(row, rank - 1, isInput, context)
      : row.kind === "function"
        ? anything
        : passingHint(passing, context);
  return union(support("Sequence", item), !passing.takesStr && support("SupportsDLPack"), pointerHint(target, context));
}

function rowsInput(target: PointerType, notes: ValueNotes, context: MappingContext): Input {
  const isInput = notes.dir?.value === "in";
  const isNullable = notes.nullable?.value === true;
  const flags = cFlags({
    FRL_WRITABLE: !target.isConst && !isInput,
    FRL_NULLABLE: isNullable,
    FRL_INPUT_ROWS: isInput,
  });
  const isMeasured = notes.shape !== undefined || notes.room !== undefined || notes.terminated?.value === true;
  return spanInput(
    (source, span) => `frl_get_rows(${source}, &${span}, ${context.typeRef(target)}, ${flags})`,
    union(rowsHint(target, notes.shape?.value.length ?? 1, isInput, context), isNullable && none),
    {
      lendsMemory: true,
      shapeFlags: "FRL_OF_POINTERS",
      unchecked: isMeasured ? uncheckedRows(target, notes) : "nothing says how many pointers C reads",
    },
  );
}

function uncheckedRows(target: PointerType, notes: ValueNotes): string | undefined {
  let row: CType = target;
  for (let axis = notes.shape?.value.length ?? 1; axis > 1 && row.kind === "pointer"; axis--) row = row.target;
  if (
    row.kind !== "pointer" ||
    isTextUnit(row.target) ||
    row.target.kind === "record" ||
    row.target.kind === "function"
  )
    return undefined;
  return "nothing says how long its rows have to be";
}

function uncheckedReason(
  { target, isWritable, takesStr: isText, rank }: Passing,
  notes: ValueNotes,
  isBesideLength: boolean,
): string | undefined {
  if (rank > 0 || notes.room || notes.terminated?.value || isClosedByCall(notes)) return undefined;
  if (notes.holdsMany?.value) return "it is an array, and nothing says how long it has to be";
  if (target.kind === "record" || (isText && !isWritable && isTextUnit(target)))
    return isBesideLength && target.kind !== "record" ? "the length beside it is not checked against it" : undefined;
  return `nothing says how much of it C ${isWritable ? "reads or writes" : "reads"}`;
}

/** `isBesideLength`: a neighbour looks like its length, although the two are not paired. */
export function pointerInput(
  type: PointerType,
  notes: ValueNotes,
  isBesideLength: boolean,
  context: MappingContext,
): Input {
  const form = notes.as?.value;
  if (form === "int")
    return spanInput((source, span) => `frl_get_address(${source}, &${span})`, builtin("int"), {
      unchecked: "it is passed as an integer",
    });
  const target = withoutVariableRows(type.target);
  const isTerminated = notes.terminated?.value === true;
  const rank = notes.shape?.value.length ?? 0;
  if (target.kind === "pointer" && form !== "pointer" && (rank > 0 || isTerminated || target.isConst))
    return rowsInput(target, notes, context);

  // Only the user's own word makes a pointer that is not const safe to give a copy.
  const isWritable = !target.isConst && !(notes.dir?.value === "in" && isConfigured(notes.dir));
  const passing = {
    target,
    isWritable,
    rank,
    takesStr: takesStr(target, notes, isWritable, rank > 0 || isBesideLength),
  };
  const isNullable = notes.nullable?.value === true;
  const isFortran = notes.order?.value === "F";
  const isPlainText = target.kind === "char" && passing.takesStr && !isWritable;
  const flags = cFlags({
    FRL_WRITABLE: isWritable,
    FRL_NULLABLE: isNullable,
    FRL_COUNTED: rank > 0 || form === "bytes",
    FRL_BESIDE_LENGTH: isBesideLength && rank === 0 && passing.takesStr && !isTerminated,
    FRL_FORTRAN: isFortran,
    FRL_TERMINATED: isTerminated,
    FRL_TAKES_STR: passing.takesStr,
    FRL_ONLY_POINTER: form === "pointer",
    FRL_LET_GO: notes.isLetGo,
    FRL_DIRECTION_UNKNOWN:
      isWritable && !notes.dir && !form && !isClosedByCall(notes) && (rank > 0 || isScalar(target)),
  });
  // The quick converter for one instance does not count elements, as a check for several needs.
  const needsSeveral = notes.room?.value.factors.some((factor) => factor.text !== "1") ?? false;
  const isInstance = target.kind === "record" && rank === 0 && !needsSeveral;
  const converter = isPlainText ? "frl_get_text" : isInstance ? "frl_get_instance" : "frl_get_pointer";
  const rest = (): string => (isPlainText ? flags : `${context.typeRef(target)}, ${flags}`);
  const hint =
    form === "pointer" && target.kind !== "record" ? pointerHint(target, context) : passingHint(passing, context);
  return spanInput((source, span) => `${converter}(${source}, &${span}, ${rest()})`, union(hint, isNullable && none), {
    lendsMemory: true,
    convertDataOnly:
      isPlainText || isInstance ? (source, span) => `${converter}_data(${source}, &${span}, ${rest()})` : undefined,
    shapeFlags: cFlags({ FRL_FORTRAN: isFortran }),
    unchecked: uncheckedReason(passing, notes, isBesideLength),
  });
}
