"""Evaluates annotations as a type checker would see them, one at a time so that a bad one spoils nothing else."""

import ast
import contextlib
import functools
import inspect
import sys
import typing
from typing import Any


class Unsupported(Exception):
    def __init__(self, reason: str, remedy: str) -> None:
        self.reason, self.remedy = reason, remedy

    def within(self, place: str) -> "Unsupported":
        return Unsupported(f"{place}: {self.reason}", self.remedy)


@functools.cache
def syntax_of(module_name: str) -> ast.Module:
    try:
        return ast.parse(inspect.getsource(sys.modules[module_name]))
    except (KeyError, OSError, TypeError, SyntaxError):
        return ast.Module([], [])


@functools.cache
def scope_of(module_name: str) -> dict[str, Any]:
    """The module's names, and those that it defines only under `if TYPE_CHECKING:`."""
    real = vars(sys.modules[module_name]) if module_name in sys.modules else {}
    scope = dict(real)
    for node in syntax_of(module_name).body:
        if isinstance(node, ast.If) and ast.unparse(node.test).rpartition(".")[2] == "TYPE_CHECKING":
            for statement in node.body:
                with contextlib.suppress(Exception):
                    exec(compile(ast.Module([statement], []), module_name, "exec"), scope)
    return scope | real


def scope_for(owner: object, cls: type | None = None) -> dict[str, Any]:
    """For the annotations of a function or a class. Within `cls`, its nested classes have their short names."""
    nested = {name: each for name, each in vars(cls).items() if isinstance(each, type)} if cls else {}
    parameters = {each.__name__: each for holder in (cls, owner) for each in getattr(holder, "__type_params__", ())}
    return scope_of(getattr(owner, "__module__", "")) | nested | parameters | {"<self>": cls}


def evaluate(annotation: Any, scope: dict[str, Any]) -> Any:  # noqa: ANN401
    """Sees through text, `NewType` and `type` statements, at the top level only."""
    for _ in range(50):
        origin = typing.get_origin(annotation)
        if isinstance(annotation, typing.ForwardRef):
            annotation = annotation.__forward_arg__
        elif isinstance(annotation, str):
            try:
                annotation = eval(annotation, scope)
            except Exception as error:
                reason = f"`{annotation}` cannot be evaluated ({type(error).__name__}: {error})"
                raise Unsupported(reason, "import or define its names at the top level of the file") from None
        elif type(origin).__name__ == "TypeAliasType":
            alias: Any = origin
            given = dict(zip(alias.__type_params__, typing.get_args(annotation), strict=False))
            filled = tuple(given.get(each, Any) for each in getattr(alias.__value__, "__parameters__", ()))
            annotation = alias.__value__[filled] if filled else given.get(alias.__value__, alias.__value__)
        elif type(annotation).__name__ == "TypeAliasType":
            annotation = annotation.__value__
        elif hasattr(annotation, "__supertype__"):
            annotation = annotation.__supertype__
        else:
            break
    return annotation


def class_annotations(cls: type) -> dict[str, tuple[object, dict[str, Any]]]:
    """Each with the scope of the base class that declares it."""
    return {
        name: (annotation, scope_for(base, cls))
        for base in reversed(cls.__mro__)
        for name, annotation in inspect.get_annotations(base).items()
    }
