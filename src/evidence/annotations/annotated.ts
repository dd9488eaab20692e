/** What gtk-doc's annotations or a `.gir` file state about a function, in one form. */

export interface ArrayAnnotation {
  /** The index of the parameter that holds its length. */
  readonly length?: number | undefined;
  readonly fixedSize?: number | undefined;
  readonly isTerminated: boolean;
}

/** Other parameters are named by their index in C. */
export interface AnnotatedValue {
  readonly transfer?: string | undefined;
  readonly direction?: string | undefined;
  /** The caller supplies the memory of this output, and C does not hand out a pointer. */
  readonly isCallerAllocated?: boolean | undefined;
  readonly array?: ArrayAnnotation | undefined;
  /** Whether the argument itself may be NULL. */
  readonly acceptsNull?: boolean | undefined;
  readonly scope?: string | undefined;
  /** On a callback, its data. On the data, its callback. */
  readonly closure?: number | undefined;
  readonly destroy?: number | undefined;
}

export interface Annotated {
  /** How a reason refers to it: `the comment`, `pool.c:40` or `Pool-1.0.gir`. */
  readonly origin: string;
  /** By the index of the slot. */
  readonly values: ReadonlyMap<number, AnnotatedValue>;
}
