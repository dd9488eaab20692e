"""Imports the embedded file, and finds what the library's tables name. Every library holds a copy of this text.

A table names things by a recipe: lines of text, of which the first says what to make of the others.
"""

import _thread
import builtins
import os
import sys

# Threads that import at once can each be handed a half-made module: NumPy's parts, or collections.abc in Python 3.13.0.
# So all the libraries in a process take turns.
importing: _thread.RLock = vars(sys).setdefault("_ferrule_importing", _thread.RLock())

with importing:
    from collections.abc import Callable
    from importlib import import_module
    from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
    from importlib.util import module_from_spec
    from types import ModuleType
    from typing import Any

Converter = Callable[[Any], Any] | None

# The folder of each embedded library in the process, in the order of their first calls.
roots: list[str] = vars(sys).setdefault("_ferrule_roots", [])


class PrivatePackage:
    """Holds a folder's modules when one has a name that another library, or the host, already uses."""

    def __init__(self, root: str) -> None:
        self.name, self.members = f"_ferrule_{roots.index(root)}", modules_in(root)
        if self.name not in sys.modules:
            spec = ModuleSpec(self.name, None)
            spec.submodule_search_locations = [root]
            sys.modules[self.name] = module_from_spec(spec)
            sys.meta_path.insert(0, self)

    def full_name(self, name: str) -> str:
        return f"{self.name}.{name}" if name.partition(".")[0] in self.members else name

    def import_(self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> object:  # noqa: ANN401
        if level or self.full_name(name) == name:
            return __import__(name, globals, locals, fromlist, level)
        module = __import__(self.full_name(name), globals, locals, fromlist)
        return module if fromlist else sys.modules[self.full_name(name.partition(".")[0])]

    def find_spec(self, name: str, path: Any, target: object = None) -> ModuleSpec | None:  # noqa: ANN401
        own_builtins = {"__import__": self.import_}

        class Loader(SourceFileLoader):
            def exec_module(self, module: ModuleType) -> None:
                vars(module)["__builtins__"] = vars(builtins) | own_builtins
                super().exec_module(module)

        spec = PathFinder.find_spec(name, path) if name.startswith(f"{self.name}.") else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = Loader(name, spec.loader.path)
        return spec


private: PrivatePackage | None = None


def load_for_library(*encoded: bytes) -> ModuleType:
    """The arguments are those that loading.c gives."""
    file, chosen, beside_library, built_from, python_path, package_folders = map(os.fsdecode, encoded)
    if hasattr(sys, "_ferrule_started") and not roots:
        for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
            write_in_full(stream.buffer)
    candidates = [os.path.abspath(each) for each in (*chosen.split(os.pathsep), beside_library, built_from) if each]
    for root in candidates:
        if os.path.isfile(os.path.join(root, file)):
            return load(root, file, python_path.splitlines(), package_folders.splitlines())
    places = " or ".join(dict.fromkeys(candidates))
    raise ImportError(f"cannot find {file} in {places}; set FERRULE_EMBED_PATH to its folder")


def write_in_full(file: Any) -> None:  # noqa: ANN401
    """Node makes its pipes non-blocking, and an unbuffered `print` drops whatever a full one does not take."""

    def write(data: bytes) -> int:
        whole, done = memoryview(data).tobytes(), 0
        while (done := done + (type(file).write(file, whole[done:]) or 0)) < len(whole):
            import select

            select.select([], [file], [])
        return done

    file.write = write


def load(root: str, file: str, first_folders: list[str], last_folders: list[str]) -> ModuleType:
    """`root` holds the file, or else the top of its package. The folders are added to `sys.path`."""
    global private
    path = os.path.join(root, file)
    name = os.path.splitext(file)[0].replace(os.sep, ".").removesuffix(".__init__")
    with importing:
        if root not in roots:
            roots.append(root)
        if root not in [*sys.path, *last_folders] and has_namesakes(root):
            private = PrivatePackage(root)
        # A file called numbers.py must not take the standard module away from NumPy.
        first = first_folders if private or name in sys.stdlib_module_names else [root, *first_folders]
        last = [] if private else [root, os.path.dirname(path)]
        sys.path[:] = dict.fromkeys([*first, *sys.path, *last, *last_folders])
        if private and private.full_name(name) != name:
            return import_module(private.full_name(name))
        return import_module(name) if os.sep in file else import_file(name, path)


def modules_in(root: str) -> set[str]:
    files = os.listdir(root) if os.access(root, os.R_OK) else []
    packages = {name for name in files if os.path.isfile(os.path.join(root, name, "__init__.py"))}
    names = packages | {name.removesuffix(".py") for name in files if name.endswith(".py")}
    return {name for name in names if "." not in name} - sys.stdlib_module_names - {"__main__"}


def has_namesakes(root: str) -> bool:
    earlier = roots[: roots.index(root)]
    elsewhere = {name for name, each in sys.modules.copy().items() if not file_of(each).startswith(root + os.sep)}
    return not modules_in(root).isdisjoint(elsewhere.union(*map(modules_in, earlier)))


def file_of(module: object) -> str:
    # Asking a lazy module for an attribute would import it.
    names = object.__getattribute__(module, "__dict__") if issubclass(type(module), ModuleType) else {}
    return str(names.get("__file__"))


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
    if hasattr(sys, "_ferrule_started"):
        stand_in_for_main(module)
    try:
        # From the source, so that no cache appears beside it.
        exec(loader.source_to_code(loader.get_data(path), path), vars(module))
    except BaseException:
        sys.modules.pop(name, None)
        raise
    return module


def stand_in_for_main(module: ModuleType) -> None:
    """What the file pickled while it ran as a program names its classes as those of `__main__`."""
    main = vars(sys.modules["__main__"])
    earlier = main.get("__getattr__")

    def look_up(name: str) -> object:
        if name in vars(module) and not name.startswith("__"):
            return vars(module)[name]
        if earlier:
            return earlier(name)
        raise AttributeError(f"module '__main__' has no attribute {name!r}")

    main["__getattr__"] = look_up


def import_in_turn(name: str) -> ModuleType:
    # A library that is running need not wait for another's slow start.
    if name in sys.modules:
        return import_module(name)
    with importing:
        return import_module(name)


def find(main: ModuleType, module: str, path: str) -> Any:  # noqa: ANN401
    found = import_in_turn(private.full_name(module) if private else module) if module else main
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


def format_exception(error: BaseException) -> bytes:
    import traceback

    # The frames of this file and of importlib say nothing to the user.
    trace = error.__traceback__
    while trace and trace.tb_frame.f_code.co_filename.startswith(("<ferrule>", "<frozen ", __file__)):
        trace = trace.tb_next
    text = "".join(traceback.format_exception(type(error), error, trace))
    return text.rstrip("\n").replace("\0", "\\0").encode(errors="backslashreplace")
