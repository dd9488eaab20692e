"""Random structs and signatures, whose layouts and values a plain C program vouches for."""

import functools
import itertools
import os
import pickle
import random
import shlex
import struct
import subprocess
from dataclasses import dataclass, field

import pytest

INTEGERS = {
    "signed char": 8,
    "short": 16,
    "int": 32,
    "long": 8 * struct.calcsize("l"),
    "long long": 64,
    "__int128": 128,
}
INTEGERS |= {f"unsigned {name.removeprefix('signed ')}": bits for name, bits in INTEGERS.items()}
SCALARS = [*INTEGERS, "_Bool", "float", "double", "long double", "float _Complex", "double _Complex", "enum tone"]
BIT_FIELD_TYPES = [name for name, bits in INTEGERS.items() if bits <= 64]


def random_value(rng, kind, width=None):
    if kind == "_Bool":
        return rng.random() < 0.5
    if kind == "enum tone":
        return rng.choice([-3, 0, 7, 1000])
    if kind not in INTEGERS:
        real, imaginary = (rng.randrange(-(2**20), 2**20) / 64 for _ in range(2))
        return complex(real, imaginary) if "_Complex" in kind else real
    bits = width or INTEGERS[kind]
    low = 0 if kind.startswith("unsigned") else -(1 << bits - 1)
    return low + rng.choice([0, (1 << bits) - 1, rng.getrandbits(bits), rng.getrandbits(bits)])


def literal(kind, value):
    if isinstance(value, complex):
        return f"({kind})__builtin_complex({value.real}, {value.imag})"
    if isinstance(value, float):
        return f"({kind}){value}"
    return f"({kind})((unsigned __int128){value >> 64 & 2**64 - 1}u << 64 | {value & 2**64 - 1}u)"


@dataclass
class Leaf:
    """A scalar somewhere in a struct. Its path is the same text in C and in Python."""

    path: str
    kind: str
    value: object
    is_bit_field: bool = False

    def under(self, prefix):
        return Leaf(prefix + self.path, self.kind, self.value, self.is_bit_field)


@dataclass
class Record:
    name: str
    text: str = ""
    leaves: list = field(default_factory=list)

    def holds_values(self, instance):
        return [eval(f"v{leaf.path}", {"v": instance}) for leaf in self.leaves] == [leaf.value for leaf in self.leaves]

    def make(self, module):
        instance = getattr(module, self.name)()
        for leaf in self.leaves:
            exec(f"v{leaf.path} = value", {"v": instance, "value": leaf.value})
        return instance


class Generator:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.names = (f"m{number}" for number in itertools.count())
        self.records = []
        for number in range(24):
            self.records.append(self.record(f"R{number}"))
        self.signatures = [[self.operand() for _ in range(self.rng.randint(1, 12))] for _ in range(16)]

    def attributes(self, chance):
        choices = ["packed", f"aligned({1 << self.rng.randrange(8)})"]
        return "".join(f" __attribute__(({choice}))" for choice in choices if self.rng.random() < chance)

    def member(self, depth):
        rng, name, roll = self.rng, next(self.names), self.rng.random()
        if roll < 0.3:
            kind = rng.choice([*BIT_FIELD_TYPES, "_Bool"])
            width = rng.randint(1, INTEGERS.get(kind, 1))
            gap = f"int : {rng.choice([0, 3])}; " if rng.random() < 0.15 else ""
            return f"{gap}{kind} {name} : {width};", [Leaf(f".{name}", kind, random_value(rng, kind, width), True)]
        if roll < 0.45 and depth < 2:
            text, leaves = self.body(depth + 1)
            return (f"{text};", leaves) if roll < 0.38 else (f"{text} {name};", [x.under(f".{name}") for x in leaves])
        shape = [rng.randint(1, 3) for _ in range(rng.choice([0, 0, 0, 1, 2]))]
        places = [f".{name}" + "".join(f"[{i}]" for i in at) for at in itertools.product(*map(range, shape))]
        small = [record for record in self.records if len(record.leaves) * len(places) < 30]
        if roll < 0.6 and small:
            inner = rng.choice(small)
            kind, leaves = inner.name, [leaf.under(place) for place in places for leaf in inner.leaves]
        else:
            kind = rng.choice(SCALARS)
            leaves = [Leaf(place, kind, random_value(rng, kind)) for place in places]
        return f"{kind} {name}{''.join(f'[{n}]' for n in shape)}{self.attributes(0.08)};", leaves

    def body(self, depth):
        """Of a union, only one member has values."""
        keyword = self.rng.choice(["struct", "struct", "struct", "union"])
        texts, leaves = zip(*(self.member(depth) for _ in range(self.rng.randint(1, 5))), strict=True)
        chosen = self.rng.choice(leaves) if keyword == "union" else list(itertools.chain(*leaves))
        return f"{keyword}{self.attributes(0.2)} {{ {' '.join(texts)} }}", chosen

    def record(self, name):
        body, leaves = self.body(0)
        text = f"typedef {body} {name};"
        if self.rng.random() < 0.2:
            text = f"#pragma pack(push, {self.rng.choice([1, 2, 4])})\n{text}\n#pragma pack(pop)"
        return Record(name, text, leaves)

    def operand(self):
        if self.rng.random() < 0.3:
            return self.rng.choice(self.records)
        kind = self.rng.choice(SCALARS)
        return Leaf("", kind, random_value(self.rng, kind))


def c_type(operand):
    return operand.name if isinstance(operand, Record) else operand.kind


def c_value(operand):
    return f"sample_{operand.name}()" if isinstance(operand, Record) else literal(operand.kind, operand.value)


def c_test(operand, text):
    return f"is_{operand.name}({text})" if isinstance(operand, Record) else f"{text} == {c_value(operand)}"


def c_functions(generator):
    """Each function's prototype and body. A signature's first operand is its result."""
    for record in generator.records:
        name, leaves = record.name, record.leaves
        stores = "".join(f"v->{leaf.path[1:]} = {literal(leaf.kind, leaf.value)}; " for leaf in leaves)
        yield f"void fill_{name}({name} *v)", f"__builtin_memset(v, 0, sizeof *v); {stores}"
        yield f"{name} sample_{name}(void)", f"{name} v; fill_{name}(&v); return v;"
        yield f"int is_{name}({name} v)", f"return {' && '.join(c_test(leaf, f'v{leaf.path}') for leaf in leaves)};"
    for number, (result, *operands) in enumerate(generator.signatures):
        params = ", ".join(f"{c_type(operand)} a{at}" for at, operand in enumerate(operands)) or "void"
        tests = " && ".join(["1", *(c_test(operand, f"a{at}") for at, operand in enumerate(operands))])
        yield f"{c_type(result)} take{number}({params})", f"arrived = {tests}; return {c_value(result)};"
        call = f"f({', '.join(map(c_value, operands))})"
        yield f"int give{number}({c_type(result)} (*f)({params}))", f"return {c_test(result, call)};"


def c_main(records):
    """Prints for each struct its size, alignment and offsets, and on another line its bytes."""
    lines = ["#include <stddef.h>", "#include <stdio.h>", "int main(void) {"]
    for record in records:
        name = record.name
        offsets = [f"offsetof({name}, {leaf.path[1:]})" for leaf in record.leaves if not leaf.is_bit_field]
        lines += [f'printf("%zu ", {each});' for each in (f"sizeof({name})", f"__alignof__({name})", *offsets)]
        lines.append(f'{{ static {name} v; fill_{name}(&v); puts("");')
        lines.append('for (size_t i = 0; i < sizeof v; i++) printf("%02x", ((unsigned char *)&v)[i]); puts(""); }')
    return "\n".join([*lines, "}"])


@pytest.fixture(scope="module")
def case(seed, bind, tmp_path_factory):
    generator = Generator(seed)
    functions = list(c_functions(generator))
    header = ['#pragma GCC diagnostic ignored "-Wattributes"', '#pragma GCC diagnostic ignored "-Wpsabi"']
    header += ["#ifndef __clang__", '#pragma GCC diagnostic ignored "-Wpacked-not-aligned"', "#endif"]
    header += ["enum tone { LOW = -3, MIDDLE = 0, HIGH = 7 };", "extern int arrived;"]
    header += [record.text for record in generator.records] + [f"{prototype};" for prototype, _ in functions]
    source = ["int arrived;", *(f"{prototype} {{ {body} }}" for prototype, body in functions)]

    folder = tmp_path_factory.mktemp("witness")
    (folder / "main.c").write_text("\n".join([*header, *source, c_main(generator.records)]))
    env = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    run = functools.partial(subprocess.run, cwd=folder, env=env, check=True, stdout=subprocess.PIPE, text=True)
    run(
        [
            *shlex.split(os.environ.get("CC", "cc")),
            "-w",
            "-Wno-psabi",
            "-Wno-packed-bitfield-compat",
            "main.c",
            "-o",
            "main",
        ]
    )
    return generator, bind("\n".join(header), "\n".join(source)), run([folder / "main"]).stdout.splitlines()


def test_layouts(case):
    generator, m, printed = case
    for record, line in zip(generator.records, printed[::2], strict=True):
        cls = getattr(m, record.name)
        offsets = [m.ffi.offsetof(cls, leaf.path[1:]) for leaf in record.leaves if not leaf.is_bit_field]
        assert [m.ffi.sizeof(cls), m.ffi.alignof(cls), *offsets] == list(map(int, line.split())), record.text
        assert m.ffi.dtype(cls).itemsize == memoryview(cls()).nbytes == m.ffi.sizeof(cls), record.text
        assert m.ffi.address(cls()) % m.ffi.alignof(cls) == 0, record.text


def test_values(case):
    generator, m, printed = case
    for record, line in zip(generator.records, printed[1::2], strict=True):
        cls, made = getattr(m, record.name), record.make(m)
        assert record.holds_values(cls.from_bytes(bytes.fromhex(line))), record.text
        assert record.holds_values(getattr(m, f"sample_{record.name}")()), record.text
        assert record.holds_values(pickle.loads(pickle.dumps(made))), record.text
        assert getattr(m, f"is_{record.name}")(made), record.text
        # Six of a long double's bytes may be anything.
        if all(leaf.kind != "long double" for leaf in record.leaves):
            assert bytes(made).hex() == line, record.text


def test_signatures(case):
    generator, m, _ = case

    def value(operand):
        return operand.make(m) if isinstance(operand, Record) else operand.value

    def matches(operand, given):
        return operand.holds_values(given) if isinstance(operand, Record) else given == operand.value

    for number, (result, *operands) in enumerate(generator.signatures):
        take, give = getattr(m, f"take{number}"), getattr(m, f"give{number}")
        assert matches(result, take(*map(value, operands))) and m.vars.arrived, take.__doc__

        def callback(*given, result=result, operands=operands):
            assert all(itertools.starmap(matches, zip(operands, given, strict=True)))
            return value(result)

        assert give(callback) and give(take), give.__doc__
