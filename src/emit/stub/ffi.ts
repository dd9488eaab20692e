/** The part of a stub that every module has. */
import type { Writer } from "../writer.js";
import { writeBufferMethods, writeClosingMethods } from "./classes.js";
import type { Speller } from "./names.js";

/** `{int}` stands for that built-in, however it has to be spelled. */
function writeTemplate(writer: Writer, template: string, { builtin }: Speller): void {
  writer.line(template.replace(/^\n/, "").replace(/\{(\w+)\}/g, (_, name: string) => builtin(name)));
}

const supportTypes = `
_T = _t.TypeVar("_T")
_P = _t.TypeVar("_P")
_Type: _t.TypeAlias = {type} | {str}

@_t.type_check_only
class _SupportsDLPack(_t.Protocol):
    def __dlpack__(self) -> _t.Any: ...

@_t.type_check_only
class _Field(_t.NamedTuple):
    name: {str}
    type: {str}
    offset: {int}`;

const pointer = `
"""A typed C pointer."""
@{property}
def type(self) -> {str}: ...
def view(self, n: {int}, /) -> _Array[_T]: ...
def __getitem__(self, index: {int}, /) -> _T: ...
def __setitem__(self, index: {int}, value: _t.Any, /) -> None: ...
def __delitem__(self, index: _te.Never, /) -> _te.Never: ...
def __add__(self, count: {int}, /) -> _Pointer[_T]: ...
def __bool__(self) -> {bool}: ...
def __call__(self, *args: _t.Any, **kwargs: _te.Never) -> _t.Any: ...
@{classmethod}
def __class_getitem__(cls, item: _t.Any, /) -> _t.Any: ...`;

const array = `
"""C memory of a known length: a sequence and a buffer, with no copy."""
__hash__: _t.ClassVar[None]  # type: ignore[assignment]
def tolist(self, /) -> {list}[_t.Any]: ...
def __len__(self) -> {int}: ...
def __iter__(self) -> _abc.Iterator[_T]: ...
@_t.overload
def __getitem__(self, index: {int}, /) -> _T: ...
@_t.overload
def __getitem__(self, index: {slice}, /) -> _Array[_T]: ...
def __setitem__(self, index: {int} | {slice}, value: _t.Any, /) -> None: ...`;

const error = `
class Error({RuntimeError}):
    """A C function reported a failure."""
    code: _t.Any

NULL: _t.ClassVar[_t.Any]`;

const functions = [
  ["sizeof(T: _Type | _t.Any, /) -> {int}"],
  ["alignof(T: _Type, /) -> {int}"],
  ["offsetof(T: _Type, path: {str}, /) -> {int}"],
  ["fields(T: _Type | _t.Any, /) -> {list}[_Field]"],
  ["format(T: _Type, /) -> {str}"],
  ["dtype(T: _Type, /) -> _t.Any"],
  ["asdict(value: {object}, /) -> {dict}[{str}, _t.Any]"],
  ["new(T: {type}[_P], /, n: {int} = 1) -> _Array[_P]", "new(T: {str}, /, n: {int} = 1) -> _Array[_t.Any]"],
  ["address(value: {object}, /) -> {int}"],
  ["string(pointer: {object}, /, n: {int} | None = None) -> {str}"],
  ["errno() -> {int}"],
  ["own(pointer: _P, free: _abc.Callable[[_t.Any], {object}], /) -> _P"],
  ["cast(T: {type}[_P], pointer: {object}, /) -> _P", "cast(T: {str}, pointer: {object}, /) -> _t.Any"],
];

export function writeFfi(writer: Writer, speller: Speller): void {
  writer.gap();
  writeTemplate(writer, supportTypes, speller);
  writer.gap();
  writer.line("@_t.final\nclass ffi:");
  writer.indented(() => {
    writer.line('"""Tools for C types and pointers."""');
    writer.gap();
    writer.line("@_t.final\nclass Pointer(_t.Generic[_T]):");
    writer.indented(() => {
      writeTemplate(writer, pointer, speller);
      writeClosingMethods(writer, speller);
    });
    writer.gap();
    writer.line("@_t.final\nclass Array(Pointer[_T]):  # type: ignore[misc]");
    writer.indented(() => {
      writeTemplate(writer, array, speller);
      writeBufferMethods(writer, speller);
    });
    writer.gap();
    writeTemplate(writer, error, speller);
    for (const overloads of functions)
      for (const signature of overloads)
        writeTemplate(
          writer,
          `${overloads.length > 1 ? "@_t.overload\n" : ""}@{staticmethod}\ndef ${signature}: ...`,
          speller,
        );
  });
  writer.gap();
  writer.line("_Pointer = ffi.Pointer\n_Array = ffi.Array");
}
