"""From annotations to the types of src/embed/description.ts."""

import collections.abc as abc
import dataclasses
import enum
import inspect
import os
import pathlib
import sys
import types
import typing
from typing import Any

from ferrule_loader import find
from ferrule_scopes import Unsupported, class_annotations, evaluate, own_annotations, signature_of

Json = dict[str, Any]
Scope = dict[str, Any]

SCALARS = {bool: "bool", int: "int64", float: "float64", complex: "complex128"}
DTYPES = [*SCALARS.values(), "float32", "complex64", "uint64", *(f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32))]
# The type that stands for each of NumPy's families.
WIDEST = {"floating": "float64", "inexact": "float64", "number": "float64", "complexfloating": "complex128"}
WIDEST |= {"integer": "int64", "signedinteger": "int64", "unsignedinteger": "uint64"}
LISTS = (list, abc.Sequence, abc.MutableSequence, abc.Collection, abc.Iterable)
# For each, what turns a list into one.
WRAPPED_LISTS = {tuple: "tuple", set: "set", abc.Set: "set", frozenset: "frozenset", abc.Iterator: "iter"}
READ_ONLY_WORDS = ("const", "readonly", "read-only", "read_only")
USUAL_REMEDY = "use a number, str, bytes, list, tuple, dict, NDArray, enum, dataclass or class"


def show(annotation: object) -> str:
    return f"`{inspect.formatannotation(annotation)}`"


def own_doc(cls: type) -> str:
    doc = inspect.cleandoc(vars(cls).get("__doc__") or "")
    is_made_up = doc.startswith(f"{cls.__name__}(") or doc == "An enumeration."
    return "" if is_made_up else doc


def special_name(annotation: object) -> str:
    """For the forms that `typing` and `typing_extensions` each define."""
    is_special = type(annotation).__module__ in ("typing", "typing_extensions")
    return str(getattr(annotation, "_name", "")) if is_special else ""


class TypeReader:
    def __init__(self, main: types.ModuleType) -> None:
        self.main = main
        # In an order in which a struct follows those that it holds.
        self.classes: dict[type, Json] = {}
        self.unfinished: list[type] = []
        self.recursive: set[type] = set()
        self.depth = 0

    def read(self, annotation: object, scope: Scope) -> Json:
        if self.depth > 32:
            raise Unsupported("its type contains itself", "hold the value in a class")
        self.depth += 1
        try:
            return self.read_evaluated(evaluate(annotation, scope), scope)
        finally:
            self.depth -= 1

    def read_evaluated(self, hint: Any, scope: Scope) -> Json:  # noqa: ANN401
        origin, args = typing.get_origin(hint) or hint, typing.get_args(hint)
        numpy = sys.modules.get("numpy")
        if origin is typing.Annotated and args:
            is_const = any(isinstance(each, str) and each.lower() in READ_ONLY_WORDS for each in args[1:])
            return as_const(self.read(args[0], scope)) if is_const else self.read(args[0], scope)
        if special_name(origin) in ("Final", "ReadOnly") and args:
            return as_const(self.read(args[0], scope))
        if special_name(origin) == "Self" and scope.get("<self>"):
            return self.read_class(scope["<self>"])
        if special_name(origin) == "LiteralString":
            return {"kind": "text"}
        if origin is typing.Literal:
            return self.read_union(hint, [type(each) for each in args], scope)
        if origin in (typing.Union, types.UnionType):
            return self.read_union(hint, args, scope)
        if origin is abc.Callable:
            raise Unsupported("a callable cannot come from C or go to it", "pass data, or an object with a method")
        if not isinstance(origin, type) or origin in (object, Any, type(None)):
            raise Unsupported(f"{show(hint)} has no C form", USUAL_REMEDY)
        if origin in SCALARS:
            return {"kind": "scalar", "name": SCALARS[origin]}
        if origin in (str, bytes):
            return {"kind": "text" if origin is str else "bytes"}
        if origin is bytearray:
            return {"kind": "bytes", "adapter": ["wrap", "builtins", "bytearray"]}
        if origin is os.PathLike or issubclass(origin, pathlib.PurePath):
            home = ["pathlib", "Path"] if origin is os.PathLike else self.locate(origin)
            return {"kind": "text", "adapter": ["path", *home]}
        if numpy and origin is numpy.ndarray:
            return self.read_array(args, scope)
        if numpy and issubclass(origin, numpy.generic):
            name = dtype_name(hint)
            return {"kind": "scalar", "name": name, "adapter": ["wrap", "numpy", numpy.dtype(name).type.__name__]}
        if origin is abc.Generator:
            return self.read_container(abc.Iterator, args[:1], scope)
        if origin in (*LISTS, *WRAPPED_LISTS, dict, abc.Mapping, abc.MutableMapping):
            return self.read_container(origin, args, scope)
        if origin.__module__ in ("builtins", "collections", "collections.abc", "typing"):
            raise Unsupported(f"{show(hint)} has no C form", USUAL_REMEDY)
        return self.read_class(origin)

    def read_union(self, hint: object, members: abc.Sequence[object], scope: Scope) -> Json:
        present = [each for each in members if evaluate(each, scope) not in (None, type(None))]
        is_array = is_array_like(present)
        read = [as_const(self.read_array((), scope))] if is_array else [self.read(each, scope) for each in present]
        if read and all(each["kind"] == "text" for each in read):
            read = [min(read, key=len) if str in present else read[0]]
        if read and all(each["kind"] == "scalar" and each["name"] == read[0]["name"] for each in read):
            read = [min(read, key=len)]
        if set(map(str, present)) == {str(int), str(float)}:
            read = [self.read(float, scope)]
        if not read or any(each != read[0] for each in read):
            raise Unsupported(f"{show(hint)} is a union, and C needs one type", "write a function for each type")
        return optional(read[0]) if len(present) < len(members) else read[0]

    def read_container(self, origin: type, args: tuple[Any, ...], scope: Scope) -> Json:
        if not args:
            raise Unsupported(f"{show(origin)} does not say what it holds", "name its items' type, as in list[float]")
        items = [self.read(each, scope) for each in args if each is not ...]
        if origin is tuple and args[-1] is not ...:
            return {"kind": "tuple", "items": items}
        if issubclass(origin, abc.Mapping) and len(items) == 2:
            adapter = ["dict", "collections.abc", "Mapping"]
            return {"kind": "dict", "key": items[0], "value": items[1], "adapter": adapter}
        if len(items) != 1 or issubclass(origin, abc.Mapping):
            raise Unsupported(f"{show(origin)} has the wrong number of types", "correct the annotation")
        wrapping = {"adapter": ["wrap", "builtins", WRAPPED_LISTS[origin]]} if origin in WRAPPED_LISTS else {}
        return {"kind": "list", "item": items[0], **wrapping}

    def read_array(self, args: tuple[Any, ...], scope: Scope) -> Json:
        shape, dtype = (evaluate(each, scope) for each in (*args, None, None)[:2])
        scalar = next((evaluate(each, scope) for each in typing.get_args(dtype)), None)
        extents = typing.get_args(shape) if typing.get_origin(shape) is tuple else ()
        has_rank = extents and all(each is int or typing.get_origin(each) is typing.Literal for each in extents)
        array: Json = {"kind": "array", "isConst": False, **({"rank": len(extents)} if has_rank else {})}
        if scalar not in (None, Any) and not isinstance(scalar, typing.TypeVar):
            return {**array, "element": dtype_name(scalar)}
        # A class does better as a handle, which holds any array, than as a struct that rests on a guess.
        if self.unfinished:
            raise Unsupported("it has no dtype", "name one, as in NDArray[np.float64]")
        return {**array, "element": "float64", "isAssumed": True}

    def locate(self, cls: type) -> list[str]:
        """How the library finds the class again."""
        module = "" if cls.__module__ == self.main.__name__ else cls.__module__
        aliases = [("", name) for name, each in vars(self.main).items() if each is cls]
        for home in [(module, cls.__qualname__), *aliases]:
            try:
                if find(self.main, *home) is cls:
                    return list(home)
            except (AttributeError, ImportError):
                continue
        raise Unsupported(f"{show(cls)} cannot be found by its name", "define it at the top level of a module")

    def read_class(self, cls: type) -> Json:
        home = self.locate(cls)
        if cls in self.unfinished:
            self.recursive.update(self.unfinished[self.unfinished.index(cls) :])
        elif cls not in self.classes:
            self.unfinished.append(cls)
            try:
                form = self.class_form(cls)
            finally:
                self.unfinished.pop()
            kind, *names = form["adapter"]
            common = {"id": ":".join(home), "name": home[1].replace(".", "_"), "doc": own_doc(cls), "functions": []}
            self.classes[cls] = {**common, **form, "adapter": [kind, *home, *names]}
        return {"kind": "class", "id": ":".join(home)}

    def class_form(self, cls: Any) -> Json:  # noqa: ANN401
        if issubclass(cls, enum.Enum):
            return read_enum(cls)
        is_typed_dict = issubclass(cls, dict) and hasattr(cls, "__total__")
        handle: Json = {"kind": "handle", "adapter": ["instance"]}
        if dataclasses.is_dataclass(cls):
            kind, names = "dataclass", [field.name for field in dataclasses.fields(cls)]
        elif is_typed_dict:
            kind, names = "typed-dict", list(own_annotations(cls))
        elif issubclass(cls, tuple) and hasattr(cls, "_fields"):
            kind, names = "named-tuple", list(cls._fields)
        else:
            # isinstance() refuses most protocols.
            return {**handle, "adapter": ["any"]} if getattr(cls, "_is_protocol", False) else handle
        try:
            return {"kind": "struct", "fields": self.read_fields(cls, names), "adapter": [kind, *names]}
        except Unsupported as problem:
            if is_typed_dict:
                raise problem.within(show(cls)) from None
            return {**handle, "whyNoStruct": problem.reason}

    def read_fields(self, cls: type, names: list[str]) -> list[Json]:
        annotations, fields = class_annotations(cls), []
        if not names:
            raise Unsupported("it has no fields", "add one")
        if getattr(cls, "__optional_keys__", None):
            raise Unsupported("it has keys that may be missing", "require them, and allow None")
        if dataclasses.is_dataclass(cls):
            made_from = {field.name for field in dataclasses.fields(cls) if field.init}
            if set(signature_of(cls).parameters) != made_from:
                raise Unsupported("its constructor does not take exactly its fields", "")
        for name in names:
            try:
                fields.append({"name": name, "type": self.read(*annotations.get(name, (Any, {})))})
            except Unsupported as problem:
                raise problem.within(f"field `{name}`") from None
        if cls in self.recursive:
            raise Unsupported("it contains itself", "make it a dataclass")
        return fields


def optional(value: Json) -> Json:
    return value if value["kind"] == "optional" else {"kind": "optional", "value": value}


def as_const(read: Json) -> Json:
    if read["kind"] == "array":
        return {**read, "isConst": True}
    inner = {"optional": "value", "list": "item", "dict": "value"}.get(read["kind"])
    return {**read, inner: as_const(read[inner])} if inner else read


def is_array_like(members: list[object]) -> bool:
    """Whether they are those of NumPy's `ArrayLike`, which a union with None no longer shows by name."""
    known = typing.get_args(evaluate(getattr(sys.modules.get("numpy.typing"), "ArrayLike", None), {}))
    return bool(known) and all(each in members for each in known)


def dtype_name(scalar: object) -> str:
    numpy = sys.modules["numpy"]
    family = (typing.get_origin(scalar) or scalar) if set(typing.get_args(scalar)) <= {Any} else None
    if widest := next((dtype for name, dtype in WIDEST.items() if family is getattr(numpy, name)), None):
        return widest
    is_concrete = isinstance(scalar, type) and (scalar in SCALARS or scalar in numpy.sctypeDict.values())
    name: str = numpy.dtype(scalar).name if is_concrete else ""
    if name not in DTYPES:
        remedy = "name one of NumPy's integer, float32, float64, complex or bool types, as in NDArray[np.float64]"
        raise Unsupported(f"{show(scalar)} is not one of C's number types", remedy)
    return name


def read_enum(cls: type[enum.Enum]) -> Json:
    """Members keep their values if C's `int` holds them all, and are numbered otherwise."""
    members = cls.__members__
    if all(type(each.value) is int and -(2**31) <= each.value < 2**31 for each in members.values()):
        values, adapter = {name: each.value for name, each in members.items()}, ["enum-value"]
    else:
        names = list(dict.fromkeys(each.name for each in members.values()))
        values, adapter = {name: names.index(each.name) for name, each in members.items()}, ["enum-index", *names]
    listed = [{"name": name, "value": value} for name, value in values.items()]
    return {"kind": "enum", "members": listed, "isFlag": issubclass(cls, enum.Flag), "adapter": adapter}
