/** How large and how deep an input may be. docs/limits.md lists these. */
export const limits = {
  /** Of one header, or a source that is read as one. */
  headerBytes: 64 * 2 ** 20,
  configBytes: 4 * 2 ** 20,
  /** Of a comment, for its docstring. */
  commentBytes: 64 * 2 ** 10,
  /** Functions, types, globals and macros at file scope, in all that the inputs include. */
  declarations: 500_000,
  /** Newer versions of Clang allow more than their own stack holds. */
  brackets: 256,
  /** Pointers, arrays and functions within one type. */
  typeDepth: 64,
  /** Pointers, arrays, parameters and results in one type, with its typedefs written out. */
  typeParts: 10_000,
  /** Structs that hold each other by value. */
  recordDepth: 256,
  /** Fields of one struct, with those of the structs that it holds by value. */
  recordParts: 1_000_000,
  /** Files under the folders that `read` names. */
  studiedFiles: 20_000,
  /** Of one source or `.gir` file that `read` names. */
  studiedBytes: 32 * 2 ** 20,
  /** Processor time for one parse. */
  parseSeconds: 60,
  readerBytes: 4 * 2 ** 30,
} as const;
