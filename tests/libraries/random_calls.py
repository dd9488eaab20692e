"""Calls a module's functions at random: python random_calls.py FOLDER MODULE FIRST_SEED LAST_SEED

Each seed is one sequence, in a process of its own. The module's stub says what to pass. The output is JSON: the
sequences that crashed, cut down to the calls that matter, and the functions that ever returned.
"""

import ast
import gc
import importlib
import itertools
import json
import os
import random
import re
import signal
import sys
import tempfile
import warnings
from functools import cache
from pathlib import Path

STEPS = 300
VARIABLES = 5
MOST_CRASHES = 4
# Ends a call that loops for ever. A sequence takes a few milliseconds.
PROCESSOR_SECONDS = 2
INTEGERS = [0, 0, 0, 1, 1, 1, 2, 3, 7, 100, -1, -2, 2**16, 2**31 - 1, -(2**31), 2**32, 2**63 - 1, 2**64 - 1]
DOCUMENTS = ['[1, [2, {"a": []}], "x"]', '{"a": {"b": [1]}, "b": "text"}', '"x"', "[1,", "a: [1, &b c]\n---\n- *b\n"]
TEXTS = [*map(repr, ["", "a", "a", "b", "é", *DOCUMENTS]), "'long' * 300", "str(10**30)"]
BUFFERS = ["b''", "b'a'", "b'\\xf0'", "b'a\\0b'", "bytearray(1)", "bytearray(b'[[')", "bytearray(b'x' * 999)"]
LISTS = ["[]", "[1]", "[1, 2, 3]", "list(range(200))", "['a', 'b']"]
CALLBACKS = ["lambda *_: 0", "lambda *_: 1", "lambda *_: None", "lambda *_: 1 / 0"]
CHOICES = {
    r"\b(int|SupportsIndex|bool)\b": list(map(str, INTEGERS)),
    r"\b(float|SupportsFloat)\b": ["0.5", "-1e308", "float('nan')", "float('inf')"],
    r"\bstr\b|Text": TEXTS,
    r"Buffer|bytes|Text|Memory|object": BUFFERS,
    r"Sequence|Array": LISTS,
    r"Memory|Pointer\[(int|float)": ["m.ffi.new('int')", "m.ffi.new('int', 3)", "m.ffi.new('double', 2)"] * 5,
    r"Callable": CALLBACKS,
}


def functions_in(stub):
    """Each function's parameters, as the name, the annotation and whether it may be left out."""
    functions = {}
    for node in ast.parse(stub).body:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            positional = node.args.posonlyargs + node.args.args
            required = len(positional) - len(node.args.defaults)
            functions[node.name] = [
                (each.arg, ast.unparse(each.annotation), index >= required)
                for index, each in enumerate(positional + node.args.kwonlyargs)
            ]
    return functions


@cache
def class_in(module, annotation):
    classes = [getattr(module, word, None) for word in re.findall(r"\w+", annotation)]
    return next((each for each in classes if isinstance(each, type) and not issubclass(each, int)), None)


@cache
def literals_for(annotation):
    return [each for pattern, values in CHOICES.items() if re.search(pattern, annotation) for each in values]


class Sequence:
    """Chooses each statement by what the earlier ones gave."""

    def __init__(self, module, functions, seed):
        self.module, self.functions, self.random = module, functions, random.Random(seed)
        self.variables = {"m": module, "gc": gc}
        # A few functions at a time meet each other far more often than all would.
        objects = {
            name: sum(bool(class_in(self.module, kind)) for _, kind, _ in each) for name, each in functions.items()
        }
        names = sorted(functions)
        # Those that join two objects are the likeliest to go wrong.
        self.names = self.random.choices(names, [1 + 3 * objects[name] ** 2 for name in names], k=16)
        self.makers = self.random.choices([name for name in names if not objects[name]] or names, k=6)

    def held(self, kind):
        return [name for name, value in self.variables.items() if name[0] == "v" and isinstance(value, kind)]

    def argument(self, annotation):
        choose, wanted = self.random.choice, class_in(self.module, annotation)
        if self.random.random() < (0.5 if "object" in annotation else 0.04):
            return choose(["None", "None", *self.held(object)])
        literals = literals_for(annotation)
        if wanted and self.held(wanted) and self.random.random() < (0.5 if literals else 0.97):
            return choose(self.held(wanted))
        if wanted and not literals:
            # Python can make a struct too, though the library expects its own.
            return f"({self.variable()} := m.{wanted.__name__}())"
        return choose(literals + self.held(bytearray) or literals_for("int"))

    def variable(self):
        return f"v{self.random.randrange(VARIABLES)}"

    def statement(self):
        chance = self.random.random()
        if chance < 0.08:
            forms = ["del {0}", "del {0}", "{0}.close()", "gc.collect(0)", "repr({0})", "{0} = bytearray(b'[1]')"]
            return self.random.choice([*forms, "{0}.clear()"]).format(self.variable())
        name = self.random.choice(self.makers if chance < 0.3 else self.names)
        arguments = [
            f"{parameter}={self.argument(annotation)}" if is_optional else self.argument(annotation)
            for parameter, annotation, is_optional in self.functions[name]
            if not is_optional or self.random.random() < 0.3
        ]
        return f"m.{name}({', '.join(arguments)})"

    def __iter__(self):
        for _ in range(STEPS):
            statement = self.statement()
            yield f"_ = {statement}" if statement.startswith("m.") else statement
            result = self.variables.get("_")
            is_tuple = isinstance(result, tuple) and result
            source = f"_[{self.random.randrange(len(result))}]" if is_tuple else "_"
            if not isinstance(result, int | float | str | bytes | None):
                yield f"{self.variable()} = {source}; del _"


def perform(statements, variables, log):
    signal.setitimer(signal.ITIMER_VIRTUAL, PROCESSOR_SECONDS)
    for statement in statements:
        os.write(log, f"\n{statement}".encode())
        try:
            exec(statement, variables)
        except Exception:
            os.write(log, b"  # raises")
    variables.clear()
    gc.collect()


def in_child(statements, variables):
    """The statements that were started, and the report if the process did not survive them."""
    with tempfile.TemporaryFile() as log, tempfile.TemporaryFile() as errors:
        if (child := os.fork()) == 0:
            os.dup2(errors.fileno(), 1)
            os.dup2(errors.fileno(), 2)
            try:
                perform(statements, variables, log.fileno())
            except BaseException:
                sys.excepthook(*sys.exc_info())
                os._exit(1)
            os._exit(0)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        log.seek(0)
        errors.seek(0)
        report = f"exit status {status}\n{errors.read().decode(errors='replace')}" if status else None
        return log.read().decode().splitlines()[1:], report


def shortened(statements, module):
    size = len(statements) // 2
    while size:
        for start in reversed(range(0, len(statements), size)):
            fewer = statements[:start] + statements[start + size :]
            if in_child(fewer, {"m": module, "gc": gc})[1]:
                statements = fewer
        size //= 2
    return statements


def main(folder, name, first, last):
    sys.path.insert(0, folder)
    warnings.simplefilter("ignore")
    module = importlib.import_module(name)
    functions = functions_in(Path(folder, f"{name}.pyi").read_text())
    # Each child inherits what is cached here.
    for _, annotation, _ in itertools.chain(*functions.values()):
        literals_for(annotation)
    gc.disable()
    gc.freeze()
    crashes, returned = [], set()
    for seed in range(int(first), int(last) + 1):
        sequence = Sequence(module, functions, seed)
        statements, report = in_child(sequence, sequence.variables)
        returned.update(re.findall(r"^_ = m\.(\w+).*\)$", "\n".join(statements), re.MULTILINE))
        if report:
            calls = (
                statements if report.startswith(f"exit status -{signal.SIGVTALRM}") else shortened(statements, module)
            )
            crashes.append({"seed": seed, "calls": calls, "report": report})
        if len(crashes) == MOST_CRASHES:
            break
    json.dump({"crashes": crashes, "functions": sorted(functions), "returned": sorted(returned)}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
