/** What a pointer can point to. Each target exists once, so targets can be compared and used as keys. */
import type { Callee } from "../syntax/tree.js";

/**
 * - `parameter`: the caller's memory.
 * - `fresh`: what the function has allocated.
 * - `local`: a variable whose address is taken.
 * - `static`: a literal or a global variable.
 * - `unknown`: what a function without a body has returned.
 */
export type TargetKind = "parameter" | "fresh" | "local" | "static" | "function" | "unknown";

let count = 0;

export class Target {
  readonly id = count++;
  /** The target from which this one is reached through pointers; itself if it is no such inner target. */
  readonly root: Target;
  private readonly inners = new Map<string, Target>();

  constructor(
    readonly kind: TargetKind,
    /** A parameter's index, or the place in the code that a fresh, local or unknown target comes from. */
    readonly index: number,
    readonly details: {
      /** Of a fresh target: the allocator, such as `malloc` or `new`. */
      readonly family?: string;
      readonly callee?: Callee;
      /** Of an inner target: the last field on the way to it, as `Node.next`. An array's elements add `[]`. */
      readonly field?: string;
      /** Of an inner target that the root itself points to: where in the root that pointer is. */
      readonly offset?: number | undefined;
    } = {},
    root?: Target,
  ) {
    this.root = root ?? this;
  }

  get isInner(): boolean {
    return this.root !== this;
  }

  /** Whether this is an argument itself, and not something that an argument points to. */
  get isArgument(): boolean {
    return this.kind === "parameter" && !this.isInner;
  }

  /** What a pointer in this target points to. Beyond one step, all targets with the same last field are one. */
  inner(field: string, offset?: number): Target {
    const { root } = this;
    const at = this.isInner ? undefined : offset;
    const key = `${field}@${at}`;
    const found = root.inners.get(key) ?? new Target(root.kind, root.index, { field, offset: at }, root);
    root.inners.set(key, found);
    return found;
  }

  /** The name of the pointers that this target holds as an array does, and not in a field. */
  get elementField(): string {
    const { field } = this.details;
    return field === undefined ? ELEMENT : field.endsWith("[]") ? field : `${field}[]`;
  }
}

/** The field of `*p` and `p[i]`, where nothing says which field `p` came from. */
export const ELEMENT = "[]";
/** The field of a pointer that was copied as part of a struct, and so may be any. */
export const ANY_FIELD = "*";

export const STATIC = new Target("static", 0);
/** As a holder, it stands for code that cannot be followed. */
export const UNKNOWN = new Target("unknown", -1);

const interned = new Map<string, Target>();

export function targetFor(kind: TargetKind, index: number, family?: string): Target {
  const key = `${kind} ${index} ${family}`;
  const found = interned.get(key) ?? new Target(kind, index, family === undefined ? {} : { family });
  interned.set(key, found);
  return found;
}

export function functionTarget(callee: Callee): Target {
  const key = `function ${callee.key}`;
  const found = interned.get(key) ?? new Target("function", 0, { callee });
  interned.set(key, found);
  return found;
}
