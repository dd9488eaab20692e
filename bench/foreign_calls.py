"""The benchmark's library through cffi and ctypes. Python adds the keywords and str that neither has."""

import ctypes
import re
import weakref
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import cffi
import numpy as np
from building import CALLS, CC, link_peer


def with_cffi(folder: Path) -> SimpleNamespace:
    """In API mode, which compiles a module and is the faster of its two."""
    declarations = re.sub(r'^(#.*|extern "C" \{|\})$', "", (CALLS / "library.h").read_text(), flags=re.M)
    builder = cffi.FFI()
    builder.cdef(f'{declarations}\nvoid free(void *);\nextern "Python" double call_term(double, void *);')
    builder.set_source("with_cffi", '#include <stdlib.h>\n#include "library.h"', compiler_verbose=False)
    builder.emit_c_code(str(folder / "with_cffi.c"))
    module = link_peer(folder, "with_cffi", CC, folder / "with_cffi.c", "-lcalls")
    ffi, lib = module.ffi, module.lib
    from_handle, from_buffer, length_of = ffi.from_handle, ffi.from_buffer, lib.text_length
    point_type, doubles = ffi.typeof("Point *"), ffi.typeof("double[]")
    ffi.def_extern("call_term")(lambda x, user: from_handle(user)(x))
    return SimpleNamespace(
        **{name: getattr(lib, name) for name in ("nothing", "add", "blend", "midpoint", "point_norm")},
        add_by_keyword=lambda a, b: lib.add(a, b),
        text_length=lambda text: length_of(text.encode()),
        Point=lambda x, y: ffi.new(point_type, (x, y))[0],
        address_of=ffi.addressof,
        total=lambda values: lib.total(from_buffer(doubles, values), len(values)),
        ramp=lambda n: np.frombuffer(ffi.buffer(ffi.gc(lib.ramp(n), lib.free), 8 * n)),
        sum_vector=lambda values: lib.total(values, len(values)),
        sum_each=lambda count, term: lib.sum_each(count, lib.call_term, ffi.new_handle(term)),
    )


def with_ctypes(folder: Path) -> SimpleNamespace:
    """PyDLL keeps the GIL, as the other tools do."""
    double, integer, size, pointer = ctypes.c_double, ctypes.c_int, ctypes.c_size_t, ctypes.c_void_p
    library = ctypes.PyDLL(str(folder / "libcalls.so"))
    term_type = ctypes.PYFUNCTYPE(double, double, pointer)

    class Point(ctypes.Structure):
        _fields_ = (("x", double), ("y", double))

    def declare(name: str, result: type | None, *parameters: type) -> Any:  # noqa: ANN401
        function = getattr(library, name)
        function.restype, function.argtypes = result, parameters
        return function

    add = declare("add", integer, integer, integer)
    text_length = declare("text_length", size, ctypes.c_char_p)
    total = declare("total", double, pointer, size)
    make_ramp, free = declare("ramp", pointer, size), declare("free", None, pointer)
    sum_each = declare("sum_each", double, integer, term_type, pointer)

    def ramp(n: int) -> object:
        address = make_ramp(n)
        block = (double * n).from_address(address)
        weakref.finalize(block, free, address)
        return np.frombuffer(memoryview(block))

    return SimpleNamespace(
        nothing=declare("nothing", None),
        add=add,
        add_by_keyword=lambda a, b: add(a, b),
        blend=declare("blend", double, double, double, double),
        text_length=lambda text: text_length(text.encode()),
        Point=Point,
        point_norm=declare("point_norm", double, ctypes.POINTER(Point)),
        address_of=ctypes.pointer,
        midpoint=declare("midpoint", Point, Point, Point),
        total=lambda values: total(values.ctypes.data, len(values)),
        ramp=ramp,
        sum_vector=lambda values: total((double * len(values))(*values), len(values)),
        sum_each=lambda count, term: sum_each(count, term_type(lambda x, _: term(x)), None),
    )
