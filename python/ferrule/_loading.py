"""`ferrule.load`."""

import importlib.util
import os
import shlex
import sys
import threading
import warnings
from collections.abc import Iterable, Mapping
from types import ModuleType
from typing import Literal

from ferrule._hooks import BuildError, ask

__all__ = ["BuildError", "BuildWarning", "load"]

_Path = str | os.PathLike[str]
_loaded: dict[str, ModuleType] = {}
_importing = threading.RLock()


class BuildWarning(UserWarning):
    """A warning that the `ferrule` command would print."""

    __module__ = "ferrule"


def load(
    *inputs: _Path,
    module: str | None = None,
    include_dirs: _Path | Iterable[_Path] = (),
    defines: str | Iterable[str] | Mapping[str, str | int | float] = (),
    libraries: str | Iterable[str] = (),
    library_dirs: _Path | Iterable[_Path] = (),
    packages: str | Iterable[str] = (),
    language: Literal["c", "c++"] | None = None,
    std: str | None = None,
    only: str | Iterable[str] = (),
    exclude: str | Iterable[str] = (),
    cflags: str | Iterable[str] = (),
    ldflags: str | Iterable[str] = (),
    read: _Path | Iterable[_Path] = (),
    strict: bool = False,
) -> ModuleType:
    """Builds a module in ferrule's cache, and returns it.

    The inputs are those of `ferrule build`, or C or C++ text. The keywords are those of `[module]` in ferrule.toml.
    Flags are a list of words, or one string that is split as by a shell.
    While nothing has changed, another call returns the same module. After a change it returns a new one.
    """
    if language not in ("c", "c++", None):
        raise ValueError(f"language must be 'c' or 'c++', not {language!r}")
    if isinstance(defines, Mapping):
        defines = [f"{name}={int(value) if isinstance(value, bool) else value}" for name, value in defines.items()]
    options = {
        "inputs": _strings(inputs),
        "module": module and os.fsdecode(module),
        "includeDirs": _strings(include_dirs),
        "macros": [{"define": define} for define in _strings(defines)],
        "libraries": _strings(libraries),
        "libraryDirs": _strings(library_dirs),
        "read": _strings(read),
        "strict": strict,
        "packages": _strings(packages),
        "language": language,
        "std": std and os.fsdecode(std),
        "only": _strings(only),
        "exclude": _strings(exclude),
        "cflags": _words(cflags),
        "ldflags": _words(ldflags),
    }
    answer = ask("load", {"options": {key: value for key, value in options.items() if value}})
    for text in answer["warnings"]:
        warnings.warn(text.rstrip(), BuildWarning, stacklevel=2)
    with _importing:
        return _import(answer["name"], answer["path"])


def _strings(values: _Path | Iterable[_Path]) -> list[str]:
    return [os.fsdecode(value) for value in ([values] if isinstance(values, str | os.PathLike) else values)]


def _words(flags: str | Iterable[str]) -> list[str]:
    return shlex.split(flags) if isinstance(flags, str) else _strings(flags)


def _import(name: str, path: str) -> ModuleType:
    if path not in _loaded:
        spec = importlib.util.spec_from_file_location(name, path)
        assert spec and spec.loader
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        _loaded[path] = module
    # pickle finds classes through sys.modules.
    if _is_free(name):
        sys.modules[name] = _loaded[path]
    return _loaded[path]


def _is_free(name: str) -> bool:
    """Whether taking the name would hide nothing but an earlier result of `load`."""
    if name in sys.modules:
        return sys.modules[name] in _loaded.values()
    spec = None if "." in name else importlib.util.find_spec(name)
    # A folder of C sources passes for a namespace package.
    return spec is None or spec.origin is None
