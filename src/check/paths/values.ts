/** The values and places of one function's analysis. Each exists once, so that states can be compared by identity. */

import type { Field, Spot, Variable } from "../../bodies/syntax/tree.js";
import type { Blame, Resource, Source } from "../api/contract.js";
import { isObject } from "../api/objects.js";
import { ANY, exactly, NONZERO, type Range } from "../api/range.js";

/** Something that happened to a value. `what` is the function that did it, as written, or another phrase. */
export interface Event {
  readonly at: Spot;
  readonly what: string;
  readonly blame?: Blame | undefined;
}

export interface Debt extends Event {
  readonly kind: "release" | "steal" | "store" | "return";
}

/** What one path knows of a value. */
export interface Facts {
  readonly range: Range;
  readonly source: Source;
  readonly resource?: Resource | undefined;
  readonly origin?: Event | undefined;
  /** References that this function holds. Below zero it owes some, which a later `Py_INCREF` may pay. */
  readonly owned: number;
  readonly debt?: Debt | undefined;
  /** What last took one of its references. */
  readonly spent?: Debt | undefined;
  readonly freed?: Event | undefined;
  /** Its references can no longer be counted. */
  readonly hasEscaped?: boolean | undefined;
  /** The unknown function that may have taken it over. */
  readonly doubt?: Event | undefined;
  /** It lives as long as this does. */
  readonly lender?: Value | undefined;
  /** The key or index under which its lender holds it. */
  readonly key?: Value | undefined;
  /** It is an array over this memory. */
  readonly over?: Value | undefined;
  readonly isKept?: boolean | undefined;
  /** The call that took a reference of its own, and that the author may have thought steals. */
  readonly sharedWith?: string | undefined;
  readonly isFresh?: boolean | undefined;
  readonly type?: string | undefined;
  readonly isChecked?: boolean | undefined;
  /** One of the user's functions gave it, and its range is only what the analysis could work out. */
  readonly isVague?: boolean | undefined;
  /** Why it is sometimes NULL. */
  readonly nullable?: Event | undefined;
  /** Of a parameter: the function has looked behind it without a test. */
  readonly isDereferenced?: boolean | undefined;
  /** Of an instance under construction: what its unset fields hold. */
  readonly fill?: "zero" | "garbage" | undefined;
  /** The field that it was read from, or last stored in. */
  readonly home?: Place | undefined;
  /** Of a failure that one of the user's functions reports with no exception. */
  readonly blame?: Blame | undefined;
  /** Of what a field held: it is taken not to be NULL, though no test says so. */
  readonly isAssumedFull?: boolean | undefined;
  /** It has escaped only into a field of a struct that the function has allocated, and is lost if that is freed. */
  readonly isParked?: boolean | undefined;
  /** It is an array of borrowed references. */
  readonly holdsItems?: boolean | undefined;
  // The rest serves only for messages, and does not keep states apart.
  readonly record?: string | undefined;
  readonly name?: string | undefined;
  readonly lost?: Event | undefined;
}

export interface Value {
  readonly id: number;
  /** What holds for it where a state says nothing. */
  readonly initial: Facts;
  readonly isConstant?: boolean;
  readonly address?: Place | undefined;
}

/** Where a value is kept: a variable, a part of one, memory behind a pointer, or the result of a pure operation. */
export interface Place {
  readonly id: number;
  /** Of a field, a global or an operation: the name by which code would read it again. */
  readonly name: string | undefined;
  readonly parent?: Place | undefined;
  readonly field?: Field | undefined;
  /** The local variable that it is, or is in. */
  readonly variable?: Variable | undefined;
  /** The pointer that it is behind. */
  readonly pointer?: Value | undefined;
  readonly isGlobal?: boolean | undefined;
  readonly isMemo?: boolean | undefined;
  /** It can be named only while these are known. */
  readonly needs: readonly Value[];
}

/** With every key, so that all copies have one shape, which V8 handles several times faster. */
export const UNKNOWN_FACTS: Facts = {
  range: ANY,
  source: "unknown",
  owned: 0,
  resource: undefined,
  origin: undefined,
  debt: undefined,
  spent: undefined,
  freed: undefined,
  hasEscaped: undefined,
  doubt: undefined,
  lender: undefined,
  key: undefined,
  over: undefined,
  isKept: undefined,
  sharedWith: undefined,
  isFresh: undefined,
  type: undefined,
  isChecked: undefined,
  isVague: undefined,
  nullable: undefined,
  isDereferenced: undefined,
  fill: undefined,
  home: undefined,
  isAssumedFull: undefined,
  isParked: undefined,
  holdsItems: undefined,
  blame: undefined,
  record: undefined,
  name: undefined,
  lost: undefined,
};

export class Universe {
  private count = 0;
  private readonly values = new Map<string | number | Place, Value>();
  private readonly places = new Map<string | Variable | Value, Place>();
  private readonly symbols: Value[][] = [];
  private readonly numbers = new Map<object | string, number>();

  /** A small number that stands for it in a key. */
  numberOf(thing: object | string): number {
    const known = this.numbers.get(thing) ?? this.numbers.size + 1;
    this.numbers.set(thing, known);
    return known;
  }

  constant(number: number): Value {
    return this.value(number, () => ({ initial: { ...UNKNOWN_FACTS, range: exactly(number) }, isConstant: true }));
  }

  /** A string, a function: some pointer that is not NULL. */
  somePointer(): Value {
    return this.value("pointer", () => ({ initial: { ...UNKNOWN_FACTS, range: NONZERO }, isConstant: true }));
  }

  symbol(site: number, generation: number): Value {
    this.symbols[site] ??= [];
    this.symbols[site][generation] ??= {
      id: ++this.count,
      initial: UNKNOWN_FACTS,
      isConstant: false,
      address: undefined,
    };
    return this.symbols[site][generation];
  }

  /** `staticName` is given for the address of a static object. */
  addressOf(place: Place, staticName?: string): Value {
    if (place.pointer && !place.parent) return place.pointer;
    const object: Partial<Facts> = staticName ? { source: "static", resource: "object", name: staticName } : {};
    return this.value(place, () => ({ initial: { ...UNKNOWN_FACTS, range: NONZERO, ...object }, address: place }));
  }

  local(variable: Variable): Place {
    return this.place(variable, () => ({ name: undefined, variable, needs: [] }));
  }

  global(key: string, name: string): Place {
    return this.place(`global ${key}`, () => ({ name, isGlobal: true, needs: [] }));
  }

  behind(pointer: Value): Place {
    return pointer.address ?? this.place(pointer, () => ({ name: undefined, pointer, needs: [pointer] }));
  }

  member(parent: Place, name: string, field?: Field): Place {
    return this.place(`${parent.id}.${name}`, () => ({ ...parent, name, parent, field }));
  }

  element(parent: Place, index: Value): Place {
    if (index === this.constant(0)) return parent;
    const needs = index.isConstant ? parent.needs : [...parent.needs, index];
    return this.place(`${parent.id}[${index.id}]`, () => ({ ...parent, parent, field: undefined, needs }));
  }

  memo(name: string, operands: readonly Value[]): Place {
    const key = `${name}(${operands.map(({ id }) => id)})`;
    const needs = operands.flatMap((each) => (each.isConstant ? [] : (each.address?.needs ?? [each])));
    return this.place(key, () => ({ name, isMemo: true, needs }));
  }

  private value(key: string | number | Place, make: () => Omit<Value, "id">): Value {
    let value = this.values.get(key);
    if (!value) {
      const { initial, isConstant = false, address } = make();
      value = { id: ++this.count, initial, isConstant, address };
      this.values.set(key, value);
    }
    return value;
  }

  private place(key: string | Variable | Value, make: () => Omit<Place, "id">): Place {
    let place = this.places.get(key);
    if (!place) {
      const { name, parent, field, variable, pointer, isGlobal, isMemo, needs } = make();
      place = { id: ++this.count, name, parent, field, variable, pointer, isGlobal, isMemo, needs };
      this.places.set(key, place);
    }
    return place;
  }
}

/** A field of an instance, or of a struct that is part of one. */
export function isInInstance(place: Place | undefined): boolean {
  return place?.field !== undefined && (isObject(place.field.owner) === true || isInInstance(place.parent));
}

export function isWithin(place: Place, whole: Place): boolean {
  for (let part: Place | undefined = place; part; part = part.parent) if (part === whole) return true;
  return false;
}
