"""How long binding tinyxml2 takes, beside pybind11 code for the same functions."""

import os
import re
from pathlib import Path

from building import build_with_ferrule, build_with_pybind11, load
from timing import measure_command

PROTOTYPE = re.compile(
    r"C\+\+: (?:(static )?(.+?) ?)??(tinyxml2::(\w+))::(\w+|operator=)\((.*)\)( const)?(?:\"\"\")?$", re.M
)
DEFAULT_ARGUMENT = re.compile(r" = (?:[^,(]|\([^)]*\))+")

# pybind11 has no conversion for a pointer to a pointer.
UNSUPPORTED = re.compile(r"\*\*")


def pybind11_source(stub: str, classes: list[type]) -> tuple[str, int]:
    """Bindings for the prototypes that ferrule's stub quotes. They have no names, defaults, docs or overrides."""
    lines = []
    for cls in classes:
        bases = "".join(f", {base.__name__}" for base in cls.__bases__ if base in classes)
        name = cls.__name__
        lines.append(f'py::class_<{name}{bases}, std::unique_ptr<{name}, py::nodelete>> c{name}(m, "{name}");')
    count = 0
    for is_static, result, owner, class_name, name, declared, const in PROTOTYPE.findall(stub):
        parameters = DEFAULT_ARGUMENT.sub("", declared)
        if (
            result in ("", "protected")
            or UNSUPPORTED.search(parameters)
            or class_name not in {cls.__name__ for cls in classes}
        ):
            continue
        define = "def_static" if is_static else "def"
        pointer = f"static_cast<{result} ({'' if is_static else f'{owner}::'}*)({parameters}){const}>(&{owner}::{name})"
        lines.append(f'c{class_name}.{define}("{name}", {pointer}, py::return_value_policy::reference);')
        count += 1
    opening = (
        "#include <pybind11/pybind11.h>\n#include <tinyxml2.h>\nnamespace py = pybind11;\nusing namespace tinyxml2;"
    )
    return "\n".join([opening, "PYBIND11_MODULE(xml_pybind11, m) {", *lines, "}\n"]), count


def compare_cpp_builds(folder: Path, _rounds: int) -> None:
    # The first build fills the cache with the runtime. A new name then makes everything else happen again.
    module = build_with_ferrule(folder, "xml_warm", "tinyxml2.h", "-ltinyxml2")
    name = f"xml_{os.getpid()}"
    own = measure_command(lambda: build_with_ferrule(folder, name, "tinyxml2.h", "-ltinyxml2")).processor

    classes = [
        each for key, each in vars(module).items() if key.startswith(("XML", "Mem", "Str")) and type(each) is type
    ]
    source, count = pybind11_source((folder / "xml_warm.pyi").read_text(), classes)
    (folder / "xml_pybind11.cpp").write_text(source)
    peer = measure_command(
        lambda: build_with_pybind11(folder, folder / "xml_pybind11.cpp", "-ltinyxml2", "-O2")
    ).processor
    assert load(folder, "xml_pybind11").XMLUtil.IsWhiteSpace(" ")

    print("| Binding tinyxml2 | Processor time | Ratio |\n|---|---|---|")
    print(f"| ferrule, header to module | {own:.1f} s | 1.0 |")
    print(f"| pybind11, compiling {count} methods | {peer:.1f} s | {peer / own:.1f} |")
