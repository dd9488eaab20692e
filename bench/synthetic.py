"""A C library of any size, with bindings for it as their users would write them."""

from dataclasses import dataclass
from pathlib import Path

from building import CC, run

FIELDS = (("double", "x"), ("double", "y"), ("int", "id"), ("float", "weight"))


@dataclass(frozen=True)
class Function:
    name: str
    result: str
    parameters: tuple[tuple[str, str], ...]
    body: str
    # Python text for its arguments, and what it then returns.
    arguments: str
    expected: float

    @property
    def declared(self) -> str:
        return ", ".join(f"{kind} {name}" for kind, name in self.parameters)


def make_function(index: int) -> Function:
    name, record = f"f{index}", f"S{index // 10}"
    forms = [
        Function(name, "int", (("int", "a"), ("int", "b")), f"a + b + {index}", "1, 2", index + 3),
        Function(name, "double", (("double", "x"), ("double", "y")), f"x * y + {index}", "2.0, 3.0", index + 6),
        Function(name, "long", (("const char *", "text"),), f"text[0] + {index}", "'a'", index + 97),
        Function(name, "double", ((f"const {record} *", "s"),), f"s->x + {index}", f"s{index // 10}", index + 1),
        Function(
            name, "float", (("long", "a"), ("float", "b"), ("int", "c")), f"a * b + c + {index}", "2, 0.5, 3", index + 4
        ),
    ]
    return forms[index % len(forms)]


class Library:
    """It has one struct for every ten functions."""

    def __init__(self, folder: Path, size: int) -> None:
        self.folder, self.name = folder, f"many{size}"
        self.functions = [make_function(index) for index in range(size)]
        self.structs = [f"S{index}" for index in range(size // 10)]
        self.header, self.flag = folder / f"{self.name}.h", f"-l{self.name}"

        fields = " ".join(f"{kind} {name};" for kind, name in FIELDS)
        lines = [f"typedef struct {{ {fields} }} {name};" for name in self.structs]
        lines += [f"{each.result} {each.name}({each.declared});" for each in self.functions]
        self.header.write_text("\n".join(lines))
        bodies = [f"{each.result} {each.name}({each.declared}) {{ return {each.body}; }}" for each in self.functions]
        source = self.write(f"{self.name}.c", [f'#include "{self.header.name}"', *bodies])
        run(*CC, "-O1", "-shared", "-fPIC", source, "-o", folder / f"lib{self.name}.so")

    def write(self, name: str, lines: list[str]) -> Path:
        (self.folder / name).write_text("\n".join(lines) + "\n")
        return self.folder / name

    def for_nanobind(self, *, has_keywords: bool) -> Path:
        """Naming the arguments gives the keywords and signatures that the other tools have, at some cost."""
        module = f"{self.name}_nanobind{'' if has_keywords else '_bare'}"

        def named(parameters: tuple[tuple[str, str], ...]) -> str:
            return "".join(f', nb::arg("{name}")' for _, name in parameters if has_keywords)

        lines = ["#include <nanobind/nanobind.h>", f'extern "C" {{\n#include "{self.header.name}"\n}}']
        lines += ["namespace nb = nanobind;", f"NB_MODULE({module}, m) {{"]
        constructor = f"nb::init<{', '.join(kind for kind, _ in FIELDS)}>(){named(FIELDS)}"
        for name in self.structs:
            fields = "".join(f'.def_rw("{field}", &{name}::{field})' for _, field in FIELDS)
            lines.append(f'nb::class_<{name}>(m, "{name}").def({constructor}){fields};')
        lines += [f'm.def("{each.name}", &{each.name}{named(each.parameters)});' for each in self.functions]
        return self.write(f"{module}.cpp", [*lines, "}"])

    def for_cython(self) -> Path:
        # In the first two lines, Python would take the last directive for the file's own encoding.
        lines = ["#", "#", "# cython: language_level=3, binding=False, auto_pickle=False, c_string_encoding=utf8"]
        lines += ["cimport cython"]
        lines.append(f'cdef extern from "{self.header.name}":')
        for name in self.structs:
            lines += [f'    ctypedef struct C{name} "{name}":', *(f"        {kind} {field}" for kind, field in FIELDS)]
        for each in self.functions:
            lines.append(
                f'    {each.result} c_{each.name} "{each.name}"({each.declared.replace("const S", "const CS")})'
            )
        for name in self.structs:
            lines += ["@cython.final", f"cdef class {name}:", f"    cdef C{name} value"]
            lines.append(f"    def __init__(self, {', '.join(f'{kind} {field}' for kind, field in FIELDS)}):")
            lines += [f"        self.value.{field} = {field}" for _, field in FIELDS]
            for kind, field in FIELDS:
                lines += ["    @property", f"    def {field}(self): return self.value.{field}"]
                lines += [f"    @{field}.setter", f"    def {field}(self, {kind} new): self.value.{field} = new"]
        for each in self.functions:
            takes_struct = each.declared.startswith("const S")
            declared = f"{each.declared.split()[1]} s not None" if takes_struct else each.declared
            arguments = "&s.value" if takes_struct else ", ".join(name for _, name in each.parameters)
            lines.append(f"def {each.name}({declared}): return c_{each.name}({arguments})")
        return self.write(f"{self.name}_cython.pyx", lines)
