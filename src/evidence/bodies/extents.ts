/** Turns the ends of a parameter's accesses into one shape. */
import {
  constant,
  constantOf,
  factorsOf,
  isAtMost,
  isSame,
  type Polynomial,
  plus,
  scaled,
  substituted,
  symbol,
  symbolsOf,
} from "../../bodies/effects/polynomials.js";
import type { Extent } from "../../bodies/effects/summary.js";
import type { Access } from "../../bodies/facts/facts.js";
import { type Call, referenceTo, type Slot } from "../call.js";
import { constantExtent, extentInBytes, isSameSize } from "../extents.js";
import type { Expression } from "../notes.js";
import type { Body } from "./facts.js";

/** A constant beyond this is a guard against overflow, and no length. */
const LARGEST_CONSTANT = 2 ** 24;

type Shape = readonly Expression[];

/** Whether every access lies within the first element. */
export function isOneElement({ extents, elementSize }: Access): boolean {
  return extents.every(({ ends }) => ends.some((end) => (constantOf(end) ?? Number.POSITIVE_INFINITY) <= elementSize));
}

/** The least shape that covers every access, or undefined if any that can be written might refuse a correct call. */
export function shapeOf(slot: Slot, { extents, elementSize }: Access, body: Body, call: Call): Shape | undefined {
  const candidates = extents.flatMap(({ ends, isLoose }) => (isLoose ? ends.filter(isProduct) : ends));
  const shapeFor = (end: Polynomial) => shapeFrom(end, elementSize || 1, slot, body, call);
  const covering = candidates.filter(
    (end, at) =>
      extents.every((each) => covers(end, each)) && candidates.findIndex((other) => isSame(other, end)) === at,
  );
  // A limit such as `if (n > 16) return` is no length, but says only that the function gives up beyond it.
  const variable = covering.filter((end) => constantOf(end) === undefined);
  const shapes = (variable.length > 0 ? variable : covering)
    .flatMap((end) => [shapeFor(end) ?? []])
    .filter(({ length }) => length > 0);
  const guess = slot.notes.shape?.value;
  const agreeing = guess && shapes.find((shape) => isSameSize(shape, guess));
  if (agreeing || shapes.length === 1) return agreeing || shapes[0];
  const [one, other] =
    shapes.length > 0 ? shapes : extents.map(({ ends: [end] }) => end && candidates.includes(end) && shapeFor(end));
  if (!one || !other || (shapes.length === 0 && extents.length > 2)) return undefined;
  return [chosen(flat(one), shapes.length > 0 ? "<" : ">", flat(other))];
}

/** A loose bound is kept only if it is a plain product such as `n` or `2 * n`, which is what a caller would pass. */
const isProduct = (end: Polynomial) => Object.keys(end).length === 1 && constantOf(end) === undefined;

function covers(bound: Polynomial, { ends, positive }: Extent): boolean {
  const raised = (polynomial: Polynomial) =>
    substituted(polynomial, (name) => plus(symbol(name), constant(Number(positive.includes(name))))) ?? polynomial;
  return ends.some((end) => isAtMost(raised(end), raised(bound)));
}

function shapeFrom(end: Polynomial, elementSize: number, slot: Slot, body: Body, call: Call): Shape | undefined {
  const lengths = new Map(symbolsOf(end).map((name) => [name, body.slotAt(Number(name.slice(1)))]));
  if ([...lengths.values()].some((length) => !length || length === slot)) return undefined;
  const reference = (name: string) => referenceTo(lengths.get(name) as Slot);
  const bytes = constantOf(end);
  if (bytes !== undefined)
    return bytes > 0 && bytes < LARGEST_CONSTANT ? [constantExtent(Math.ceil(bytes / elementSize))] : undefined;
  const [only, other] = lengths;
  if (only?.[1] && !other && elementSize > 1 && isSame(end, symbol(only[0])))
    return [extentInBytes(slot, only[1], call)];
  // An access through a field ends one byte into its struct.
  const count = plus(scaled({ ...end, "": 0 }, 1 / elementSize), constant(Math.ceil((end[""] ?? 0) / elementSize)));
  const terms = Object.entries(count).sort(([a, x], [b, y]) => Math.sign(y) - Math.sign(x) || b.length - a.length);
  if (!terms.every(([, coefficient]) => Number.isInteger(coefficient))) return undefined;
  const [side, again] = terms.length === 1 && terms[0]?.[1] === 1 ? factorsOf(terms[0][0]) : [];
  if (side && side === again && factorsOf(terms[0]?.[0] ?? "").length === 2) return [reference(side), reference(side)];
  const pieces = terms.flatMap(([term, coefficient], at): (string | Expression)[] => {
    const size = Math.abs(coefficient);
    const factors = [...(size !== 1 || term === "" ? [String(size)] : []), ...factorsOf(term).map(reference)];
    const sign = coefficient < 0 ? (at === 0 ? "-" : " - ") : at === 0 ? "" : " + ";
    return [sign, ...factors.flatMap((factor, index) => (index === 0 ? [factor] : [" * ", factor]))];
  });
  return [joined(...pieces)];
}

function joined(...pieces: readonly (string | Expression)[]): Expression {
  const all = pieces
    .filter((piece) => piece !== "")
    .map(
      (piece): Expression =>
        typeof piece === "string" ? { text: piece, parts: [{ kind: "text", text: piece }] } : piece,
    );
  return { text: all.map(({ text }) => text).join(""), parts: all.flatMap(({ parts }) => parts) };
}

const flat = (shape: Shape) => joined(...shape.flatMap((extent, at) => (at === 0 ? [extent] : [" * ", extent])));
const chosen = (one: Expression, operator: string, other: Expression) =>
  joined(one, ` ${operator} `, other, " ? ", one, " : ", other);
