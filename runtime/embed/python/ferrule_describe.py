"""Imports a file, and writes what it offers as the JSON of src/embed/description.ts.

Usage: ferrule_describe.py OUTPUT ROOT FILE [PYTHONPATH_FOLDER]...
"""

import ast
import contextlib
import enum
import faulthandler
import functools
import inspect
import json
import math
import os
import re
import sys
import sysconfig
import traceback
import typing
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

from ferrule_bodies import changes_argument, changes_receiver, returns_nothing
from ferrule_exit import at_exit
from ferrule_loader import format_exception, load
from ferrule_scopes import Unsupported, class_annotations, evaluate, own_annotations, scope_for, signature_of, syntax_of
from ferrule_types import Json, TypeReader, optional, special_name

Parameter = inspect.Parameter
SPECIAL_METHODS = ("__call__", "__len__", "__getitem__", "__setitem__", "__contains__")
# Unlike the hooks that Python calls by itself, these are there for a class's users.
OPERATOR_METHOD = re.compile(
    r"__(str|bytes|bool|int|float|index|iter|next|reversed|delitem|enter|eq|ne|lt|le|gt|ge|neg|pos|abs|invert"
    r"|[ri]?(add|sub|mul|matmul|truediv|floordiv|mod|pow|lshift|rshift|and|or|xor))__"
)
IMPORT_SECONDS = 600


def place_of(thing: Any) -> Json:  # noqa: ANN401
    try:
        return {"file": inspect.getsourcefile(inspect.unwrap(thing)), "line": inspect.getsourcelines(thing)[1]}
    except (OSError, TypeError, ValueError):
        return {}


def literal_default(value: object) -> Json:
    """One that TypeScript can repeat."""
    if isinstance(value, enum.Enum):
        return {"default": {"member": value.name}}
    is_exact = type(value) in (int, float) and isinstance(value, int | float) and abs(value) < 2**53
    is_plain = value is None or type(value) in (bool, str) or (type(value) is float and math.isfinite(value))
    return {"default": {"value": value}} if is_exact or is_plain else {}


def is_written_operator(name: str, method: FunctionType) -> bool:
    """Not one that the standard library has put in the class, as `dataclass`, `total_ordering` and `enum` do."""
    is_generated = method.__code__.co_filename != getattr(sys.modules.get(method.__module__), "__file__", None)
    is_standard = os.path.dirname(method.__code__.co_filename) == os.path.dirname(functools.__file__)
    return bool(OPERATOR_METHOD.fullmatch(name)) and not is_generated and not is_standard


class Describer:
    def __init__(self, main: ModuleType, root: str) -> None:
        self.main, self.root = main, root
        self.types = TypeReader(main)
        self.skipped: list[Json] = []

    def describe(self) -> Json:
        functions: list[Json] = []
        for name in self.public_names():
            functions += self.attempt(name, getattr(self.main, name, None), functools.partial(self.read_global, name))
        done: set[type] = set()
        while pending := [cls for cls in self.types.classes if cls not in done]:
            done.update(pending)
            for cls in filter(self.is_users, pending):
                self.types.classes[cls]["functions"] = self.read_members(cls)
        classes = [
            {**form, "isUsers": True} if self.is_users(cls) else {**form, "isUsers": False, "doc": ""}
            for cls, form in self.types.classes.items()
        ]
        doc = inspect.getdoc(self.main) or ""
        return {"doc": doc, "functions": functions, "classes": classes, "skipped": self.skipped}

    def public_names(self) -> list[str]:
        if hasattr(self.main, "__all__"):
            return list(dict.fromkeys(map(str, self.main.__all__)))
        # A decorator may leave no trace of where its function came from.
        body = syntax_of(self.main.__name__).body
        defined = {node.name for node in body if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)}

        def is_own(name: str, value: object) -> bool:
            if isinstance(value, type):
                return value.__module__ == self.main.__name__
            function = value.func if isinstance(value, functools.partial) else value
            is_function = inspect.isroutine(function) or (callable(function) and hasattr(function, "__wrapped__"))
            return name in defined or (is_function and getattr(function, "__module__", "") == self.main.__name__)

        return [name for name, value in list(vars(self.main).items()) if name[0] != "_" and is_own(name, value)]

    def is_users(self, cls: type) -> bool:
        """The methods of an installed package's class are left out, unless the file exports that class."""
        file = getattr(sys.modules.get(cls.__module__), "__file__", None) or ""
        installed = tuple(sysconfig.get_path(each) + os.sep for each in ("stdlib", "purelib", "platlib"))
        is_near = file.startswith(self.root + os.sep) and not file.startswith(installed)
        is_exported = any(getattr(self.main, name, None) is cls for name in getattr(self.main, "__all__", ()))
        return is_near or is_exported or cls.__module__.partition(".")[0] == self.main.__name__.partition(".")[0]

    def attempt(self, name: str, thing: object, read: Callable[[], list[Json]]) -> list[Json]:
        try:
            return [{**each, "place": place_of(thing)} for each in read()]
        except Unsupported as problem:
            reason, remedy = problem.reason, problem.remedy
        except Exception as error:
            reason, remedy = f"reading it raised {type(error).__name__}: {error}", "wrap it in a plain function"
        self.skipped.append({"name": name, "place": place_of(thing), "reason": reason, "remedy": remedy})
        return []

    def read_global(self, name: str) -> list[Json]:
        if not hasattr(self.main, name):
            raise Unsupported("`__all__` names it, but the file does not define it", "correct `__all__`")
        value = getattr(self.main, name)
        if isinstance(value, type):
            # An exception reaches C as a message.
            if not issubclass(value, BaseException):
                self.types.read(value, {})
            return []
        if not callable(value):
            raise Unsupported("it is not a function or a class", "return it from a function")
        return [self.read_function(name, value, ["call", "", name], "function")]

    def read_members(self, cls: type) -> list[Json]:
        form = self.types.classes[cls]
        bases = [base for base in reversed(cls.__mro__) if base is cls or self.is_users(base)]
        members = {name: member for base in bases for name, member in vars(base).items()}
        functions: list[Json] = []
        if form["kind"] == "handle":
            functions += self.attempt(f"{form['name']}()", cls, lambda: self.read_constructor(cls))
            for name, (annotation, scope) in class_annotations(cls).items():
                is_users = any(name in own_annotations(base) for base in bases)
                if name[0] != "_" and is_users and not isinstance(members.get(name), property):
                    read = functools.partial(self.read_attribute, cls, name, annotation, scope)
                    functions += self.attempt(f"{form['name']}.{name}", cls, read)
        for name, member in members.items():
            is_special = inspect.isfunction(member) and (name in SPECIAL_METHODS or is_written_operator(name, member))
            if (name[0] != "_" or is_special) and name not in class_annotations(cls):
                read = functools.partial(self.read_member, cls, name, member)
                functions += self.attempt(f"{form['name']}.{name}", getattr(member, "fget", member), read)
        return functions

    def read_constructor(self, cls: Any) -> list[Json]:  # noqa: ANN401
        if inspect.isabstract(cls) or getattr(cls, "_is_protocol", False):
            return []
        maker = next((each for each in (cls.__init__, cls.__new__) if inspect.isfunction(each)), lambda self: None)
        if hasattr(cls, "__signature__"):
            maker = cls
        recipe = ["call", *self.types.locate(cls)]
        return [self.read_function("new", maker, recipe, "constructor", cls, has_receiver=maker is not cls)]

    def read_attribute(self, cls: type, name: str, annotation: object, scope: dict[str, Any]) -> list[Json]:
        hint = evaluate(annotation, scope)
        qualifier = special_name(typing.get_origin(hint) or hint)
        if qualifier == "ClassVar" or type(hint).__name__ in ("InitVar", "_KW_ONLY_TYPE"):
            return []
        is_frozen = getattr(getattr(cls, "__dataclass_params__", None), "frozen", issubclass(cls, tuple))
        return accessors(name, "", self.types.read(hint, scope), is_settable=not is_frozen and qualifier != "Final")

    def read_member(self, cls: type, name: str, member: Any) -> list[Json]:  # noqa: ANN401
        if OPERATOR_METHOD.fullmatch(name):
            raise Unsupported("C has no syntax for this special method", "call it from a method with a plain name")
        is_handle = self.types.classes[cls]["kind"] == "handle"
        if isinstance(member, property | functools.cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            read = self.read_function(name, getter, [], "getter", cls, has_receiver=True)
            if not read.get("result"):
                raise Unsupported("its value is None", "make it a method")
            return accessors(name, read["doc"], read["result"], is_handle and bool(getattr(member, "fset", None)))
        if isinstance(member, staticmethod | classmethod):
            module, path = self.types.locate(cls)
            return [self.read_function(name, getattr(cls, name), ["call", module, f"{path}.{name}"], "static", cls)]
        if isinstance(member, type | enum.Enum) or not (inspect.isroutine(member) or hasattr(member, "__wrapped__")):
            return []
        method = self.read_function(name, getattr(cls, name), ["method", name], "method", cls, has_receiver=True)
        is_struct = self.types.classes[cls]["kind"] == "struct"
        if is_struct and (not method.get("result") or changes_receiver(cls, member)):
            reason = "it would get a copy of the struct, so what it changes would be lost"
            raise Unsupported(reason, "return the new value, or make the class a plain one, which C holds by a handle")
        return [method]

    def read_function(
        self,
        name: str,
        function: Any,  # noqa: ANN401
        recipe: list[str],
        role: str,
        cls: type | None = None,
        has_receiver: bool = False,
    ) -> Json:
        inner = inspect.unwrap(function.func if isinstance(function, functools.partial) else function)
        if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
            raise Unsupported("it is `async`", "export a plain function that calls it through asyncio.run()")
        if getattr(getattr(function, "__code__", None), "co_filename", "") == contextlib.__file__ and (
            inspect.isgeneratorfunction(inner) or inspect.isasyncgenfunction(inner)
        ):
            raise Unsupported("it makes a context manager", "use a class, with methods that open and close")
        signature = signature_of(function)
        scope = scope_for(inner, cls)
        parameters, defaults = self.read_parameters(list(signature.parameters.values())[int(has_receiver) :], scope)
        parameters = [{**each, "isChanged": changes_argument(inner, each["name"])} for each in parameters]
        if role == "constructor":
            result: Json | None = self.types.read(cls, scope)
        # A function with no annotation at all, such as `main()`, is not meant for C.
        elif signature.return_annotation is signature.empty and (parameters or cls) and returns_nothing(function):
            result = None
        else:
            result = self.read_result(signature, scope)
        doc = inspect.getdoc(inner if isinstance(function, functools.partial) else function) or ""
        read = {"name": name, "role": role, "recipe": recipe, "parameters": parameters, "defaults": defaults}
        is_inherited = function is cls or doc == inspect.getdoc(object.__init__)
        return {**read, "doc": "" if is_inherited else doc, **({"result": result} if result else {})}

    def read_result(self, signature: inspect.Signature, scope: dict[str, Any]) -> Json | None:
        if signature.return_annotation is signature.empty:
            raise Unsupported("its result has no annotation", "add one, or `-> None`")
        try:
            hint = evaluate(signature.return_annotation, scope)
            is_nothing = hint in (None, type(None)) or special_name(hint) in ("NoReturn", "Never")
            return None if is_nothing else self.types.read(hint, scope)
        except Unsupported as problem:
            raise problem.within("its result") from None

    def read_parameters(self, parameters: list[Parameter], scope: dict[str, Any]) -> tuple[list[Json], list[Json]]:
        """Also the default values, with the reason if C cannot pass another."""
        passed: list[Json] = []
        defaults: list[Json] = []
        is_after_gap = False
        for each in parameters:
            if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
                stars = "*" if each.kind is each.VAR_POSITIONAL else "**"
                remedy = "name its parameters or take a list; if a decorator hides them, use functools.wraps"
                raise Unsupported(f"it takes `{stars}{each.name}`", remedy)
            default = {"name": each.name, "text": repr(each.default).partition("\n")[0][:60]}
            try:
                if each.annotation is each.empty:
                    raise Unsupported("it has no annotation", "add one")
                if is_after_gap and each.kind is each.POSITIONAL_ONLY:
                    raise Unsupported("it follows one that is left out", "")
                read = self.types.read(each.annotation, scope)
            except Unsupported as problem:
                if each.default is each.empty:
                    raise problem.within(f"parameter `{each.name}`") from None
                defaults.append({**default, "whyFixed": problem.reason})
                is_after_gap = True
                continue
            if each.default is not each.empty and " at 0x" not in default["text"]:
                defaults.append(default)
            read = optional(read) if each.default is None else read
            is_keyword = is_after_gap or each.kind is each.KEYWORD_ONLY
            passed.append({"name": each.name, "type": read, "isKeyword": is_keyword, **literal_default(each.default)})
        return passed, defaults


def accessors(name: str, doc: str, value: Json, is_settable: bool) -> list[Json]:
    common: Json = {"name": name, "doc": doc, "defaults": []}
    getter = {**common, "role": "getter", "recipe": ["get", name], "parameters": [], "result": value}
    parameter = {"name": "value", "type": value, "isKeyword": False}
    setter = {**common, "role": "setter", "recipe": ["set", name], "parameters": [parameter]}
    return [getter, setter] if is_settable else [getter]


def describe_failure(error: BaseException, root: str) -> Json:
    frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename.startswith(root + os.sep)]
    place = {"file": frames[-1].filename, "line": frames[-1].lineno} if frames else {}
    if isinstance(error, SyntaxError) and error.filename:
        place = {"file": error.filename, "line": error.lineno}
    summary = traceback.format_exception_only(error)[-1].strip()
    return {"type": type(error).__name__, "summary": summary, "place": place, "trace": format_exception(error).decode()}


def describe_python() -> Json:
    def words(*names: str) -> list[str]:
        return [word for name in names for word in (sysconfig.get_config_var(name) or "").split()]

    # A Python that has been moved since it was built, as conda's and uv's are, is not where its settings say.
    folders = [os.path.join(sys.base_prefix, "lib"), *map(sysconfig.get_config_var, ("LIBDIR", "LIBPL"))]
    return {
        "name": f"python{sysconfig.get_config_var('LDVERSION')}",
        "folders": [each for each in folders if each],
        "dependencies": [word for word in words("LIBS", "SYSLIBS", "MODLIBS") if word.startswith(("-l", "-L"))],
    }


def main() -> None:
    output, root, relative_path, *python_path = sys.argv[1:]
    # As in an interpreter that the library has started.
    sys.argv[:] = [""]
    sys.modules["__main__"] = ModuleType("__main__")
    vars(sys)["_ferrule_started"] = True
    del sys.path[0]
    standard = os.path.dirname(sysconfig.get_path("stdlib"))
    added = [folder for folder in sys.path if "-packages" in folder or not folder.startswith(standard)]
    answer: Json = {"libpython": describe_python(), "packageFolders": added}
    faulthandler.dump_traceback_later(IMPORT_SECONDS, exit=True)
    try:
        module = load(root, relative_path, python_path, [])
    except BaseException as error:
        below_main = error.__traceback__ and error.__traceback__.tb_next
        answer["failure"] = describe_failure(error.with_traceback(below_main), root)
    else:
        answer["module"] = Describer(module, root).describe()
    with open(output, "w", encoding="ascii") as file:
        json.dump(answer, file)
    at_exit()
    # The file may have started threads that never end.
    os._exit(0)


if __name__ == "__main__":
    main()
