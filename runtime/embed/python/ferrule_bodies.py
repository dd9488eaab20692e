"""What a function's source shows that its annotations do not."""

import ast
import inspect
import textwrap
from collections.abc import Iterator
from typing import Any

# Methods of the built-in containers. The first kind are told from namesakes by their unused result.
SILENT_CHANGERS = {"add", "append", "clear", "discard", "extend", "insert", "remove", "reverse", "sort", "update"}
CHANGERS = {"pop", "popitem", "setdefault"}
CHANGERS_OF_FIRST_ARGUMENT = {"__setattr__", "heapify", "heappop", "heappush", "insort", "setattr", "shuffle"}


def definition_of(function: Any) -> ast.FunctionDef | None:  # noqa: ANN401
    try:
        tree: Any = ast.parse(f"if 1:\n{textwrap.indent(inspect.getsource(function), ' ')}")
    except (OSError, TypeError, SyntaxError):
        return None
    first = tree.body[0].body[0]
    return first if isinstance(first, ast.FunctionDef) else None


def returns_nothing(function: object) -> bool:
    """Not if a decorator could give it a result, or if it is a stub whose overrides could have one."""

    def own_nodes(node: ast.AST) -> Iterator[ast.AST]:
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
                yield child
                yield from own_nodes(child)

    def gives_value(node: ast.AST) -> bool:
        if isinstance(node, ast.Return):
            return node.value is not None and ast.unparse(node.value) != "None"
        return isinstance(node, ast.Yield | ast.YieldFrom)

    def is_filler(node: ast.stmt) -> bool:
        is_constant = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        return is_constant or isinstance(node, ast.Pass | ast.Raise)

    definition = None if hasattr(function, "__wrapped__") else definition_of(function)
    if not definition or all(map(is_filler, definition.body)):
        return False
    return not any(map(gives_value, own_nodes(definition)))


def changes_receiver(cls: type, method: object, callers: tuple[object, ...] = ()) -> bool:
    """By itself, or through the other methods that it calls."""
    definition = None if method in callers else definition_of(method)
    parameters = [*definition.args.posonlyargs, *definition.args.args] if definition else []
    if not definition or not parameters:
        return False
    receiver = parameters[0].arg
    members = [
        inspect.getattr_static(cls, node.attr, None)
        for node in ast.walk(definition)
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) == receiver
    ]
    others = filter(inspect.isfunction, members)
    return changes(definition, receiver) or any(changes_receiver(cls, each, (*callers, method)) for each in others)


def changes_argument(function: object, name: str) -> bool:
    definition = definition_of(function)
    return definition is not None and changes(definition, name)


def changes(definition: ast.FunctionDef, name: str) -> bool:
    """Whether it plainly changes that parameter's object, or anything inside it."""
    nodes = list(ast.walk(definition))
    if any(isinstance(each, ast.Name) and each.id == name and type(each.ctx) is ast.Store for each in nodes):
        return False
    names = {name}

    def is_inside(node: ast.expr) -> bool:
        if isinstance(node, ast.Attribute) or (isinstance(node, ast.Subscript) and type(node.slice) is not ast.Slice):
            return is_inside(node.value)
        return isinstance(node, ast.Name) and node.id in names

    for node in nodes:
        match node:
            case ast.Assign([ast.Name(alias)], value) | ast.For(ast.Name(alias), value) if is_inside(value):
                names.add(alias)

    def is_change(node: ast.AST) -> bool:
        match node:
            case ast.Attribute(value, _, context) | ast.Subscript(value, _, context):
                return type(context) is not ast.Load and is_inside(value)
            case ast.Expr(ast.Call(ast.Attribute(value, method))) if method in SILENT_CHANGERS:
                return is_inside(value)
            case ast.Call(ast.Attribute(value, method)) if method in CHANGERS:
                return is_inside(value)
            case ast.Call(ast.Attribute(_, called) | ast.Name(called), [first, *_]):
                return called in CHANGERS_OF_FIRST_ARGUMENT and is_inside(first)
        return False

    return any(map(is_change, nodes))
