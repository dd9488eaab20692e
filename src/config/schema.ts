/**
 * The keys of `ferrule.toml` and the values that each takes. A description is what an editor shows; an `error`
 * completes the sentence "this key must be ...".
 */
import { z } from "zod";

const PYTHON_KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

const flag = z.boolean({ error: "true or false" });
const text = z.string({ error: "a string" }).min(1, { error: "a string that is not empty" });
const texts = z.array(text, { error: "a list of strings" });
const flags = z.union([z.string(), z.array(z.string())], { error: "a list of arguments, or one string of them" });
const expression = z.union([z.string(), z.number(), z.boolean()], { error: "a C expression in a string, or a number" });
const position = z.int({ error: "a whole number" }).min(1, { error: "a position that counts from 1" });
const parameter = z.union([text, position], { error: "a parameter's name or position" });
const parameterOrFalse = z.union([text, position, z.literal(false)], {
  error: "a parameter's name or position, or false",
});
const holder = z.union([text, position, z.literal(false), z.literal(true)], {
  error: "a parameter's name or position, true or false",
});
const release = z.union([text, z.literal(false)], { error: "the name of a function, or false" });
const pythonName = z
  .string({ error: "a string" })
  .regex(/^[A-Za-z_][A-Za-z0-9_]*$/, { error: "a Python identifier in ASCII" })
  .refine((name) => !PYTHON_KEYWORDS.has(name), { error: "a name that Python does not reserve" });

function oneOf<const Values extends readonly [string, ...string[]]>(...values: Values) {
  return z.enum(values, { error: `one of ${values.map((value) => `"${value}"`).join(", ")}` });
}

function table(shape: Record<string, z.ZodType>) {
  return z.strictObject(shape, { error: "a table" }).partial();
}

function tableOf(entry: z.ZodType) {
  return z.record(z.string(), entry, { error: "a table" });
}

export const moduleTable = table({
  name: z
    .string({ error: "a string" })
    .regex(/^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/, { error: "a name that Python can import" })
    .describe("The name to import. The default comes from the first input."),
  headers: texts.describe("Headers to bind: paths from this file's folder, or names on the include path."),
  sources: texts.describe("Source files to compile into the module."),
  libraries: texts.describe("Libraries to link: files, or names as for -l."),
  packages: texts.describe("pkg-config packages that supply compiler and linker flags."),
  "include-dirs": texts.describe("Folders to search for headers, as for -I."),
  "library-dirs": texts.describe("Folders to search for libraries, as for -L."),
  defines: z
    .union([texts, tableOf(expression)], { error: 'a list of "NAME=VALUE" strings, or a table of values' })
    .describe('Macros to define before the headers: ["NDEBUG", "LEVEL=2"] or { LEVEL = 2 }.'),
  language: oneOf("c", "c++").describe("The language of the headers."),
  std: text.describe('The language standard, such as "c11".'),
  cflags: flags.describe("More arguments for the compiler."),
  ldflags: flags.describe("More arguments for the linker."),
  abi3: flag.describe("Builds one module for CPython 3.11 and later, as --abi3 does."),
  only: texts.describe("Bind only the declarations whose names match one of these globs."),
  exclude: texts.describe("Leave out the declarations whose names match one of these globs."),
  follow: texts.describe("Globs of included headers whose declarations are bound too."),
  read: texts.describe("Source files, folders and .gir files to learn from. They are never compiled."),
  strict: flag.describe("Leaves out every function whose lengths, owners and lifetimes are not all known."),
  infer: flag.describe("false turns off every guess from names. All other evidence still counts."),
  derive: flag.describe("false turns off what ferrule works out from function bodies and from comments."),
  "auto-free": flag.describe("false frees an object that is owned on a guess only when it is closed."),
  vectors: oneOf("list", "array").describe("C++ only: what a std::vector result becomes."),
  instantiate: tableOf(text).describe("C++ only: template instances to bind, by their Python names."),
  code: z.string({ error: "a string" }).describe("Source text that follows the headers and is bound like them."),
});

function signatureKeys(): Record<string, z.ZodType> {
  return {
    params: tableOf(z.lazy(() => valueTable)).describe("Settings for parameters, by name or by position from 1."),
    returns: z.lazy(() => valueTable).describe("Settings for the result."),
  };
}

export const valueTable = table({
  dir: oneOf("in", "out", "inout").describe("Whether C reads what the pointer points to, writes it, or both."),
  shape: z
    .array(expression, { error: "a list of C expressions" })
    .describe("The array's extents, as C expressions. [] removes an inferred shape."),
  order: oneOf("C", "F").describe("Row-major (C) or column-major (F) layout."),
  used: expression.describe("How many elements of an output array C wrote."),
  terminated: flag.describe("The array ends at a NULL or zero element."),
  next: text.describe("The field that links this list's nodes."),
  as: oneOf("str", "bytes", "list", "array", "int", "bool", "pointer", "object").describe("The form that Python sees."),
  free: release.describe(
    'Python owns the value and frees it with this function, or with "free". false: it never does.',
  ),
  owner: parameterOrFalse.describe("The parameter that the value is borrowed from, and keeps alive."),
  consumed: flag.describe("The callee frees the argument or takes it over."),
  "adopted-by": holder.describe(
    'C stores the argument and frees it later: in that parameter, in "returns", or (true) in a global.',
  ),
  "kept-by": holder.describe("The argument stays alive for as long as that parameter does, or (true) for good."),
  nullable: flag.describe("None is accepted, and passed as NULL."),
  default: expression.describe("Makes the parameter optional, with this value."),
  value: expression.describe("Hides the parameter, and always passes this value."),
  drop: flag.describe("Leaves the value out of what the function returns."),
  "user-data": parameterOrFalse.describe("The void * parameter that C hands back to this callback."),
  destroy: parameterOrFalse.describe("The hook that C calls when it is done with this callback."),
  scope: oneOf("call", "once", "kept").describe("How long C may use the callback."),
  "on-error": expression.describe("What C receives when the callback raises."),
  scratch: flag.describe("Hides the parameter, and passes workspace of the given shape."),
  ...signatureKeys(),
}).meta({ id: "value", description: "Settings for a parameter, a result or a field." });

export const functionTable = table({
  name: pythonName.describe("The function's name in Python."),
  skip: flag.describe("Leaves the function out of the module."),
  infer: flag.describe("Turns guesses from names on or off for this function."),
  derive: flag.describe("Turns evidence from its body and its comment on or off for this function."),
  nogil: flag.describe("Releases the GIL during the call."),
  error: table({
    when: expression.describe("The condition under which the call has failed."),
    message: expression.describe("A C string that becomes the message of ffi.Error."),
    errno: flag.describe("Raises OSError from errno."),
    winerror: flag.describe("Raises OSError from GetLastError() on Windows, and from errno elsewhere."),
  }).describe("Turns a failure into an exception."),
  invalidates: parameter.describe("The call ends the life of whatever was borrowed from that parameter."),
  vectorize: flag.describe("Number arguments may be arrays, which are broadcast."),
  ...signatureKeys(),
});

export const typeTable = table({
  name: pythonName.describe("The type's name in Python."),
  free: release.describe('The destructor: a function, or "free". false: the type has none.'),
  fields: tableOf(valueTable).describe("Settings for fields, by name."),
  ...signatureKeys(),
});

export const configSchema = table({
  module: moduleTable.describe("What to bind, and how to build it."),
  function: tableOf(functionTable).describe("Settings for functions, by name or glob."),
  type: tableOf(typeTable).describe("Settings for structs, unions, enums and function-pointer typedefs."),
}).meta({ title: "ferrule.toml" });

/** Draft 7 is what TOML editors read best. */
export function jsonSchema(): object {
  return z.toJSONSchema(configSchema, { target: "draft-7" });
}
