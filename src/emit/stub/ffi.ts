/** The part of a stub that every module has. `{int}` stands for that name, however it has to be spelled. */
import type { Writer } from "../writer.js";
import type { Speller } from "./names.js";

/** The base classes exist only here. Before 3.12 a buffer has no `__buffer__`, but a type checker needs to see one. */
const supportTypes = `
{T} = {TypeVar}("{T}")
{P} = {TypeVar}("{P}")

@{type_check_only}
class {SupportsDLPack}({Protocol}):
    def __dlpack__(self) -> {Any}: ...

{Type}: {TypeAlias} = {type} | {str}
{Text}: {TypeAlias} = {str} | {Buffer} | {PathLike}[{Any}] | ffi.Pointer[{Any}]
{Memory}: {TypeAlias} = {Buffer} | {SupportsDLPack} | ffi.Pointer[{T}]

@{type_check_only}
class {Exporter}:
    def __buffer__(self, flags: {int}, /) -> {memoryview}: ...
    def __release_buffer__(self, buffer: {memoryview}, /) -> None: ...

@{type_check_only}
class {Struct}({Exporter}):
    __hash__: {ClassVar}[None]  # type: ignore[assignment]
    def __eq__(self, other: {object}, /) -> {bool}: ...

@{type_check_only}
class {PlainStruct}({Struct}):
    @{classmethod}
    def from_bytes(cls, data: {Buffer}, /) -> {Self}:
        """Make one from a copy of its bytes."""

@{type_check_only}
class {Closable}:
    def __enter__(self, /) -> {Self}: ...
    def __exit__(self, /, *args: {object}) -> None: ...

@{type_check_only}
class {Field}({NamedTuple}):
    name: {str}
    type: {str}
    offset: {int}`;

const ffi = `
@{final}
class ffi:
    """Tools for C types and pointers."""

    @{final}
    class Pointer({Closable}, {Generic}[{T}]):
        """A typed C pointer."""
        @{property}
        def type(self) -> {str}:
            """What it points to, as C spells it."""
        def view(self, n: {int}, /) -> ffi.Array[{T}]:
            """The first n elements (bytes, for void) as an Array over the same memory."""
        def close(self, /) -> None: ...
        def __getitem__(self, index: {int}, /) -> {T}: ...
        def __setitem__(self, index: {int}, value: {Any}, /) -> None: ...
        def __delitem__(self, index: {Never}, /) -> {Never}: ...
        def __add__(self, count: {int}, /) -> ffi.Pointer[{T}]: ...
        def __radd__(self, count: {int}, /) -> ffi.Pointer[{T}]: ...
        def __bool__(self) -> {bool}: ...
        def __call__(self, *args: {Any}, **kwargs: {Never}) -> {Any}: ...
        @{classmethod}
        def __class_getitem__(cls, item: {Any}, /) -> {Any}: ...

    @{final}
    class Array(Pointer[{T}], {Exporter}):  # type: ignore[misc]
        """C memory of a known length: a sequence and a buffer, with no copy."""
        __hash__: {ClassVar}[None]  # type: ignore[assignment]
        def tolist(self, /) -> {list}[{Any}]: ...
        def __eq__(self, other: {object}, /) -> {bool}: ...
        def __len__(self) -> {int}: ...
        def __iter__(self) -> {Iterator}[{T}]: ...
        @{overload}
        def __getitem__(self, index: {int}, /) -> {T}: ...
        @{overload}
        def __getitem__(self, index: {slice}, /) -> ffi.Array[{T}]: ...
        def __setitem__(self, index: {int} | {slice}, value: {Any}, /) -> None: ...

    class Error({RuntimeError}):
        """A C function reported a failure."""
        code: {Any}

    NULL: {ClassVar}[{Any}]
    """The null pointer, which every pointer parameter accepts."""`;

/** A docstring, then each overload. */
const functions: readonly (readonly [string, ...string[]])[] = [
  ["The size of a type, in bytes.", "sizeof(T: {Type} | {Exporter}, /) -> {int}"],
  ["The alignment of a type, in bytes.", "alignof(T: {Type} | {Struct}, /) -> {int}"],
  ['The offset of a member such as "a.b[2]", in bytes.', "offsetof(T: {Type} | {Struct}, path: {str}, /) -> {int}"],
  ["The name, type and offset of each field.", "fields(T: {Type} | {Struct}, /) -> {list}[{Field}]"],
  ["A type's PEP 3118 format.", "format(T: {Type} | {Struct}, /) -> {str}"],
  ["A type's NumPy dtype.", "dtype(T: {Type} | {Struct}, /) -> {Any}"],
  ["A struct as nested dicts and lists.", "asdict(value: {Struct}, /) -> {dict}[{str}, {Any}]"],
  [
    "A zeroed array that Python owns.",
    "new(T: {type}[{P}], /, n: {int} = 1) -> ffi.Array[{P}]",
    "new(T: {str}, /, n: {int} = 1) -> ffi.Array[{Any}]",
  ],
  ["The address of a struct, pointer, buffer or bound function.", "address(value: {object}, /) -> {int}"],
  [
    "The text at a pointer: n characters, or up to a NUL.",
    "string(pointer: {object}, /, n: {int} | None = None) -> {str}",
  ],
  ["errno as this thread's last call into C left it.", "errno() -> {int}"],
  [
    "Have Python call free(pointer) once it is done with it.",
    "own(pointer: {P}, free: {Callable}[[{Any}], {object}], /) -> {P}",
  ],
  [
    "A pointer to T, from an address or any binding's pointer.",
    "cast(T: {type}[{P}], pointer: {object}, /) -> {P}",
    "cast(T: {str}, pointer: {object}, /) -> {Any}",
  ],
];

const winerror = `@{staticmethod}
def winerror() -> {int}:
    """GetLastError() as this thread's last call into C left it."""`;

export function writeFfi(writer: Writer, { fill }: Speller, isForWindows: boolean): void {
  writer.gap();
  writer.line(fill(ffi));
  writer.indented(() => {
    for (const [doc, ...overloads] of functions) {
      const decorators = `${overloads.length > 1 ? "@{overload}\n" : ""}@{staticmethod}`;
      for (const signature of overloads) writer.line(fill(`${decorators}\ndef ${signature}:\n    """${doc}"""`));
    }
    if (isForWindows) writer.line(fill(winerror));
  });
  writer.gap();
  writer.line(fill(supportTypes));
}
