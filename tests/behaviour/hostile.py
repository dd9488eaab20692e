"""Throws random and hostile objects at everything in a module, as a program: hostile.py MODULE SEED ROUNDS.

Each attempt must work or raise. What the manual calls unchecked is avoided: no pointer into C's memory or to a made-up
address is passed on. Prints the names that never worked, which would mean that only their first check was tested.
"""

import array
import collections
import contextlib
import copy
import ctypes
import fractions
import functools
import gc
import importlib
import inspect
import operator
import pathlib
import pickle
import random
import sys
import warnings

import numpy as np

m, rng = importlib.import_module(sys.argv[1]), random.Random(int(sys.argv[2]))
ffi = m.ffi
# The objects of the current attempt, which a saboteur spoils while they are being converted.
in_use = []


def sabotage():
    for victim in list(in_use):
        for spoil in ("close", "clear", "release"):
            if not isinstance(victim, type) and rng.random() < 0.7:
                with contextlib.suppress(Exception):
                    getattr(victim, spoil)()


def saboteur():
    """An object with some of the protocols, each of which does damage and then gives a fair or a foul answer."""
    fair = {"__index__": 2, "__float__": 1.5, "__complex__": 1j, "__bool__": True, "__fspath__": "a", "__len__": 3}
    fair |= {"__buffer__": memoryview(bytearray(24)), "__dlpack__": None, "__dlpack_device__": (1, 0), "__call__": 1}
    fair |= {"__iter__": iter([1, 2]), "__array__": np.ones(3), "keys": ["x"], "__repr__": "odd", "__eq__": True}

    def method(answer):
        def respond(*_, **__):
            sabotage()
            if rng.random() < 0.15:
                raise rng.choice([KeyError, MemoryError, StopIteration, AttributeError])
            return answer if rng.random() < 0.8 else rng.choice(PLAIN)

        return respond

    members = {name: method(answer) for name, answer in fair.items() if rng.random() < 0.4}
    if "__len__" in members:
        members["__getitem__"] = lambda _, at: (sabotage(), [1, 2, 3, 4][at])[1]
    return type("Saboteur", (rng.choice([object, object, object, list, dict, str]),), {**members, "__hash__": id})()


def ndarray():
    dtype = rng.choice(["f8", "f8", "f8", "i4", "i4", "u1", "f4", ">f8", "O", "c16", "U2", "?", "M8[s]", "i4,f8"])
    made = np.zeros([rng.randrange(4) for _ in range(rng.choice([0, 1, 1, 1, 2, 2, 3]))], dtype)
    views = [made, made, made, made.T, np.broadcast_to(made, (2, *made.shape)), np.asarray(np.flip(made))]
    return rng.choice([*views, np.frombuffer(bytearray(25), "f8", offset=1)])


class Tensor:
    def __init__(self):
        self.__dlpack__, self.__dlpack_device__ = ndarray().__dlpack__, lambda: (1, 0)


def endless():
    made = []
    made.append(made)
    return rng.choice([made, functools.reduce(lambda inner, _: [inner], range(2000), [])])


def container():
    make = rng.choice([anything, saboteur, lambda: rng.randrange(4), lambda: "text", lambda: [1.0, 2.0], instance])
    items = [rng.choice([make, make, make, anything])() for _ in range(rng.randrange(4))]
    named = dict(zip(["x", "y", "z"], items, strict=False))
    return rng.choice([items, items, tuple(items), named, iter(items), collections.deque(items)])


def instance():
    made = rng.choice(MAKERS)()
    if rng.random() < 0.1:
        with contextlib.suppress(AttributeError, ValueError):
            made.close()
    return made


CLASSES = [each for each in vars(m).values() if isinstance(each, type) and not issubclass(each, int)]
TYPE_NAMES = ["int", "double", "char", "char *", "unsigned char", "double[2]", "void *"]
PLAIN = [None, True, -1, 255, 256, 2**62, 2**63, -(2**63), 2**64, -(2**200), 1.5, float("nan"), 1e300, 1j, ..., "", "a"]
PLAIN += ["é€😀", "a\0b", "\udc80", "\ud800", "x" * 300, b"", b"a\0", b"bytes" * 9, pathlib.Path("p"), range(3), object]
PLAIN += [fractions.Fraction(1, 3), np.int64(2), np.float32(2), slice(1, None), slice(None, None, -1), frozenset([1])]
PLAIN += [
    "x",
    "inner.x",
    "grid[1][9]",
    "grid[",
    "void",
    "int[",
    "int[-1]",
    f"int[{2**62}]",
    "int" + "*" * 5000,
    "struct",
]
MAKERS = [getattr(m, name) for name in dir(m) if name.startswith("new_")]
MAKERS += [lambda: ffi.new(rng.choice(TYPE_NAMES), rng.randrange(4)), lambda: ffi.cast("char", bytearray(b"abc"))]
KINDS = [
    *[lambda: rng.choice(PLAIN), lambda: rng.randrange(4), instance, ndarray, container] * 3,
    *[saboteur, saboteur, Tensor, endless, lambda: ffi.NULL, lambda: rng.choice(TYPE_NAMES + CLASSES)],
    lambda: bytearray(rng.randrange(30)),
    lambda: memoryview(bytearray(32)).cast(rng.choice("Bdic"))[:: rng.choice([1, 1, 2, -1])],
    lambda: array.array(rng.choice("dib"), [1, 2, 3]),
    lambda: rng.choice([ctypes.c_double * 3, ctypes.c_int, ctypes.c_void_p])(),
    lambda: lambda *_: (sabotage(), anything())[1],
]


def anything():
    # A container may hold containers, but not without end.
    made = rng.choice(KINDS)() if len(in_use) < 40 else None
    in_use.append(made)
    return made


def arity(function):
    with contextlib.suppress(ValueError, TypeError):
        return min(3, sum(each.kind != each.KEYWORD_ONLY for each in inspect.signature(function).parameters.values()))
    return 2


def poke(target, name, value):
    setattr(target, name, value)
    repr(getattr(target, name))


def on_instance(operation, *values):
    in_use.append(target := instance())
    return operation(target, *values)


def actions():
    """Each action's name, what it does, and how many objects it takes."""
    for space in (m, ffi):
        for name, function in inspect.getmembers(space):
            if (
                callable(function)
                and function is not ffi.NULL
                and not name.startswith("_")
                and name not in ("ffi", "Pointer", "Array")
            ):
                yield name, function, arity(function)
    for make in MAKERS[:-2]:
        for name in dir(make()):
            if not name.startswith("_") or name == "__setstate__":

                def use(*values, make=make, name=name):
                    in_use.append(target := make())
                    member = getattr(target, name)
                    return member(*values) if inspect.isbuiltin(member) else poke(target, name, *values)

                member = getattr(make(), name)
                yield f"{make.__name__}.{name}", use, arity(member) if inspect.isbuiltin(member) else 1
    for name in dir(getattr(m, "vars", None)):
        if not name.startswith("_"):
            yield f"vars.{name}", functools.partial(poke, m.vars, name), 1
    operations = {"get": operator.getitem, "add": operator.add, "equal": operator.eq, "view": lambda p, n: p.view(n)}
    for name, operation in operations.items():
        yield name, functools.partial(on_instance, operation), 1
    yield "set", functools.partial(on_instance, operator.setitem), 2
    for operation in (copy.copy, pickle.dumps, repr, bytes):
        yield operation.__name__, functools.partial(on_instance, operation), 0


def explore(action, count, rounds):
    """Keeps the recipes of arguments that worked and varies one at a time, to get past the first checks."""
    recipes, has_worked = [rng.getrandbits(32) for _ in range(count)], False
    for _ in range(rounds):
        tried = [each if has_worked and rng.random() < 0.6 else rng.getrandbits(32) for each in recipes]
        tried = rng.choice([tried] * 8 + [tried[:-1], [*tried, 0]])
        resume = rng.getrandbits(64)
        in_use.clear()
        values = [(rng.seed(recipe), anything())[1] for recipe in tried]
        rng.seed(resume)
        try:
            action(*values)
        except SystemError:
            raise
        except Exception:
            continue
        has_worked = True
        recipes = tried if len(tried) == count else recipes
    return has_worked


warnings.simplefilter("ignore")
sys.unraisablehook = lambda report: report.exc_type is SystemError and print("unraisable:", report.exc_value)
for title, action, count in list(actions()):
    print(title, file=sys.stderr, flush=True)
    if not explore(action, count, int(sys.argv[3])):
        print(title)
    gc.collect(1)
