/** What a C++ mapping may ask of the planner, in addition to what a C mapping may. */
import type { ValueNotes } from "../../infer/annotations.js";
import type { ClassTraits } from "../../model/cpp.js";
import type { CType, FunctionType, StandardType } from "../../model/types.js";
import type { Hint } from "../hint.js";
import type { Input, MappingContext, Output } from "../mapping.js";

/**
 * - `plain`: a struct as in C.
 * - `value`: it has constructors, but its bytes are all there is to it.
 * - `object`: anything else. It lives on the heap.
 */
export type ClassKind = "plain" | "value" | "object";

/** A generated function that converts one type in one direction. */
export interface Converter {
  /** Its declaration, given its name. */
  declaration(symbol: string): string;
  /** Called at most once, however often the converter is asked for. */
  body(): readonly string[];
}

export type SupportHeader =
  | "ferrule_memory.hpp"
  | "ferrule_chrono.hpp"
  | "ferrule_lists.hpp"
  | "ferrule_streams.hpp"
  | "<array>"
  | "<sstream>"
  | "<tuple>";

export interface CppMappingContext extends MappingContext {
  readonly vectors: "list" | "array";
  classKind(id: string): ClassKind;
  traits(id: string): ClassTraits;
  /** Whether it has a constructor that C++ would apply to an argument by itself. */
  isConvertible(id: string): boolean;
  isHashable(id: string): boolean;
  /** For a value inside another. */
  input(type: CType, notes?: ValueNotes): Input;
  output(type: CType, notes?: ValueNotes): Output;
  /** The name of the converter for `type` that goes by this `purpose`. */
  converter(purpose: string, type: CType, converter: Converter): string;
  /** C++ text for a pointer to the `frl_pattern` of a value inside another. */
  patternRef(type: CType): string;
  /** A trampoline that takes the closure as its last parameter, and throws what Python raises. */
  throwingCallback(
    type: FunctionType,
    notes: ValueNotes,
    name: string,
  ): { ref: string; symbol: string; hint: Hint } | undefined;
  /** C++ text for the `frl_function` through which Python calls such a `std::function`. */
  callerRef(type: StandardType): string;
  /** The compiler's complaint, if a converter of this type did not compile. */
  whyRejected(type: StandardType): string | undefined;
  include(header: SupportHeader): void;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `    ${line}`);
}

export function block(opening: string, lines: readonly string[], closing = "}"): string[] {
  return [`${opening} {`.trimStart(), ...indent(lines), closing];
}

export function asConst(type: CType): CType {
  return { ...type, isConst: true };
}

/** A type that a declarator's name can simply follow. */
export function declarable(written: string): string {
  return /[([]/.test(written.replace(/<.*>/, "")) ? `frl::type<${written}>` : written;
}
