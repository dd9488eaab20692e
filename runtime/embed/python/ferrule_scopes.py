"""Evaluates annotations as a type checker would see them, one at a time so that a bad one spoils nothing else."""

import ast
import contextlib
import functools
import inspect
import re
import sys
import typing
from collections.abc import Callable
from typing import Any

# From 3.14 an annotation is evaluated when it is asked for, and may use a name that only a type checker knows.
# In this format such a name gives a ForwardRef, and no NameError.
if sys.version_info >= (3, 14):
    import annotationlib

    def signature_of(function: Callable[..., object]) -> inspect.Signature:
        return inspect.signature(function, annotation_format=annotationlib.Format.FORWARDREF)

    def own_annotations(cls: type) -> dict[str, Any]:
        return annotationlib.get_annotations(cls, format=annotationlib.Format.FORWARDREF)

    def alias_value(alias: Any) -> Any:  # noqa: ANN401
        if not hasattr(alias, "evaluate_value"):
            return alias.__value__
        return annotationlib.call_evaluate_function(alias.evaluate_value, annotationlib.Format.FORWARDREF, owner=alias)

    def resolve(reference: typing.ForwardRef, scope: dict[str, Any]) -> Any:  # noqa: ANN401
        return reference.evaluate(globals=scope)

else:
    signature_of, own_annotations = inspect.signature, inspect.get_annotations

    def alias_value(alias: Any) -> Any:  # noqa: ANN401
        return alias.__value__

    def resolve(reference: typing.ForwardRef, scope: dict[str, Any]) -> Any:  # noqa: ANN401
        return eval(reference.__forward_arg__, scope)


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
        if isinstance(annotation, str | typing.ForwardRef):
            try:
                annotation = eval(annotation, scope) if isinstance(annotation, str) else resolve(annotation, scope)
            except Exception as error:
                reason = f"`{text_of(annotation)}` cannot be evaluated ({type(error).__name__}: {error})"
                raise Unsupported(reason, "import or define its names at the top level of the file") from None
        elif type(origin).__name__ == "TypeAliasType":
            alias: Any = origin
            given = dict(zip(alias.__type_params__, typing.get_args(annotation), strict=False))
            value = alias_in_scope(alias)
            filled = tuple(given.get(each, Any) for each in getattr(value, "__parameters__", ()))
            annotation = value[filled] if filled else given.get(value, value)
        elif type(annotation).__name__ == "TypeAliasType":
            annotation = alias_in_scope(annotation)
        elif hasattr(annotation, "__supertype__"):
            annotation = annotation.__supertype__
        else:
            break
    return annotation


def alias_in_scope(alias: object) -> Any:  # noqa: ANN401
    """The value of a `type` statement, which may be in another module than the annotation that uses it."""
    value = alias_value(alias)
    return evaluate(value, scope_for(alias)) if isinstance(value, typing.ForwardRef) else value


def text_of(annotation: str | typing.ForwardRef) -> str:
    if isinstance(annotation, str):
        return annotation
    # The text of a lazy annotation has made-up names for the parts that could be evaluated.
    return re.sub(r"__annotationlib_name_\d+__", "...", annotation.__forward_arg__)


def class_annotations(cls: type) -> dict[str, tuple[object, dict[str, Any]]]:
    """Each with the scope of the base class that declares it."""
    return {
        name: (annotation, scope_for(base, cls))
        for base in reversed(cls.__mro__)
        for name, annotation in own_annotations(base).items()
    }
