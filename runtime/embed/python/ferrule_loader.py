"""Imports the embedded file, and finds what the library's tables name. Every library holds a copy of this text.

A table names things by a recipe: lines of text, of which the first says what to make of the others.
"""

import _thread
import os
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any

Converter = Callable[[Any], Any] | None

# For the file of each embedded library in the process, the lock that its import takes.
imports: dict[str, Any] = vars(sys).setdefault("_ferrule_imports", {})


def load_for_library(*encoded: bytes) -> ModuleType:
    """The arguments are those that loading.c gives."""
    file, chosen, beside_library, built_from, python_path, package_folders = map(os.fsdecode, encoded)
    candidates = [os.path.abspath(each) for each in (*chosen.split(os.pathsep), beside_library, built_from) if each]
    for root in candidates:
        if os.path.isfile(os.path.join(root, file)):
            return load(root, file, python_path.splitlines(), package_folders.splitlines())
    places = " or ".join(dict.fromkeys(candidates))
    raise ImportError(f"cannot find {file} in {places}; set FERRULE_EMBED_PATH to its folder")


def load(root: str, file: str, first_folders: list[str], last_folders: list[str]) -> ModuleType:
    """`root` holds the file, or else the top of its package. The folders are added to `sys.path`."""
    path = os.path.join(root, file)
    name = os.path.splitext(file)[0].replace(os.sep, ".").removesuffix(".__init__")
    with imports.setdefault(path, _thread.RLock()):
        forget_namesakes(root)
        # A file called numbers.py must not take the standard module away from NumPy.
        first = first_folders if name in sys.stdlib_module_names else [root, *first_folders]
        sys.path[:] = dict.fromkeys([*first, *sys.path, root, os.path.dirname(path), *last_folders])
        return import_module(name) if os.sep in file else import_file(name, path)


def forget_namesakes(root: str) -> None:
    """Another library's file may have imported a sibling that has the name of one of ours."""
    others = {os.path.dirname(path) for path in imports} - {root}
    for name, module in list(sys.modules.items()):
        file = name.replace(".", os.sep)
        for relative in (f"{file}.py", os.path.join(file, "__init__.py")) if others else ():
            is_theirs = any(file_of(module) == os.path.join(other, relative) for other in others)
            if is_theirs and os.path.isfile(os.path.join(root, relative)):
                del sys.modules[name]


def file_of(module: object) -> object:
    # Asking a lazy module for an attribute would import it.
    return object.__getattribute__(module, "__dict__").get("__file__") if isinstance(module, ModuleType) else None


def import_file(name: str, path: str) -> ModuleType:
    name = name.replace(".", "_")
    while name in sys.modules or name in sys.stdlib_module_names:
        if file_of(sys.modules.get(name)) == path:
            return import_module(name)
        name += "_"
    loader = SourceFileLoader(name, path)
    spec = ModuleSpec(name, loader, origin=path)
    spec.has_location = True
    module = sys.modules[name] = module_from_spec(spec)
    try:
        loader.exec_module(module)
    except BaseException:
        sys.modules.pop(name, None)
        raise
    return module


def find(main: ModuleType, module: str, path: str) -> Any:  # noqa: ANN401
    found = import_module(module) if module else main
    for name in path.split("."):
        found = getattr(found, name)
    return found


def target(main: ModuleType, recipe: str) -> object:
    """What a function calls. A method is only its name, so that a subclass can override it."""
    kind, *words = recipe.split("\n")
    if kind == "get":
        return lambda instance: getattr(instance, words[0])
    if kind == "set":
        return lambda instance, value: setattr(instance, words[0], value)
    return sys.intern(words[0]) if kind == "method" else find(main, *words)


def keyword_names(lines: str) -> tuple[str, ...]:
    return tuple(map(sys.intern, lines.split("\n")))


def adapter(main: ModuleType, recipe: str) -> tuple[Converter, Converter]:
    """Converters from and to the plain value that C knows: a number, a str, a list or a tuple."""
    kind, module, path, *names = recipe.split("\n")
    cls = find(main, module, path)

    def checked(value: object) -> Any:  # noqa: ANN401
        if not isinstance(value, cls):
            raise TypeError(f"expected {cls.__name__}, got {'None' if value is None else type(value).__name__}")
        return value

    def make_dataclass(values: tuple[object, ...]) -> object:
        return cls(**{name: each for name, each in zip(names, values, strict=True) if fields[name].init})

    def member_at(index: int) -> object:
        if not 0 <= index < len(names):
            raise ValueError(f"{index} is not a valid {cls.__name__}")
        return cls[names[index]]

    match kind:
        case "wrap":
            return cls, None
        case "path":
            return cls, os.fsdecode
        case "any":
            return None, None
        case "instance":
            return None, checked
        case "dict":
            return dict, lambda value: checked(value).items()
        case "enum-value":
            return cls, lambda value: cls(value).value
        case "enum-index":
            return member_at, lambda value: names.index(cls(value).name)
        case "named-tuple":
            return cls._make, None
        case "typed-dict":
            return lambda values: dict(zip(names, values, strict=True)), lambda value: tuple(value[n] for n in names)
        case _:
            fields = cls.__dataclass_fields__
            return make_dataclass, lambda value: tuple(getattr(checked(value), name) for name in names)


def own_array(value: Any, dtype: object) -> object:  # noqa: ANN401
    """A copy that C can have, of an array that it cannot have as it is."""
    import numpy

    if not isinstance(value, numpy.ndarray | numpy.generic) or hasattr(value, "mask"):
        raise TypeError(f"expected an ndarray of {dtype}, got {'None' if value is None else type(value).__name__}")
    wanted: Any = dtype
    if not numpy.can_cast(value.dtype, wanted):
        raise TypeError(f"expected an ndarray of {dtype}, got one of {value.dtype}; convert it with astype()")
    return numpy.array(value, wanted, order="C")


def views_of(array: object) -> list[object]:
    """The collector tracks neither arrays nor the containers that hold nothing else."""
    import gc

    def is_view(each: Any) -> bool:  # noqa: ANN401
        return issubclass(type(each), type(array)) and (each.base is array or is_view(each.base))

    views, seen, pending = [], set(), gc.get_objects()
    while pending:
        for each in gc.get_referents(pending.pop()):
            if id(each) in seen:
                continue
            seen.add(id(each))
            if is_view(each):
                views.append(each)
            elif type(each) in (dict, tuple) and not gc.is_tracked(each):
                pending.append(each)
    return views


def format_exception(error: BaseException) -> bytes:
    import traceback

    # The frames of this file and of importlib say nothing to the user.
    trace = error.__traceback__
    while trace and trace.tb_frame.f_code.co_filename.startswith(("<ferrule>", "<frozen ", __file__)):
        trace = trace.tb_next
    text = "".join(traceback.format_exception(type(error), error, trace))
    return text.rstrip("\n").replace("\0", "\\0").encode(errors="backslashreplace")


def at_exit() -> None:
    """What finalising Python would do for the outside world. Python stays usable, since other threads may be in it."""
    for step in exit_steps():
        try:  # noqa: SIM105
            step()
        except Exception:
            pass


def exit_steps() -> Iterator[Callable[[], object]]:
    import atexit
    import gc
    import io

    # Pools stop their workers here, which the handlers below would otherwise wait for.
    yield from reversed(getattr(sys.modules.get("threading"), "_threading_atexits", []))
    yield atexit._run_exitfuncs
    for each in gc.get_objects():
        if type(each) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            yield lambda file=each: file.writable() and file.flush()  # type: ignore[misc]
