"""Four headers of the C library, against Python's os and time."""

import errno
import gc
import os
import time

import numpy as np

LIBRARY = dict(
    title="glibc",
    headers=["stdio.h", "stdlib.h", "time.h", "sys/stat.h"],
    own=r"/(stdio|stdlib|time|stat)\.h",
    exports=["libc.so.6"],
)


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_writes_a_file_through_a_buffer_that_it_keeps(m, tmp_path):
    path, status = tmp_path / "é.txt", m.struct_stat()
    with m.fopen(path, "w") as file:
        assert m.setvbuf(file, bytearray(256), m._IOFBF, 256) == 0
        gc.collect()
        for number in range(100):
            m.fputs(f"line {number}\n", file)
    assert path.read_text() == "".join(f"line {number}\n" for number in range(100))
    assert m.stat(path, status) == 0
    expected = path.stat()
    assert (status.st_size, status.st_mode, status.st_ino) == (expected.st_size, expected.st_mode, expected.st_ino)
    assert (m.fopen(tmp_path / "absent", "r"), m.ffi.errno()) == (None, errno.ENOENT)


def test_formats_a_time(m):
    seconds, parts, text = m.ffi.new("time_t"), m.tm(), bytearray(64)
    seconds[0] = 2**31 + 5
    m.gmtime_r(seconds, parts)
    length = m.strftime(text, format="%Y-%m-%d %H:%M:%S %j", tp=parts)
    assert text[:length].decode() == time.strftime("%Y-%m-%d %H:%M:%S %j", time.gmtime(seconds[0]))
    assert m.timegm(parts) == seconds[0]


def test_sorts_with_a_python_comparison(m):
    values = np.random.default_rng(1).integers(-1000, 1000, 200, dtype=np.intc)
    expected = np.sort(values)
    m.qsort(values, len(values), values.itemsize, lambda a, b: m.ffi.cast("int", a)[0] - m.ffi.cast("int", b)[0])
    assert np.array_equal(values, expected)


def test_the_environment_keeps_the_string_that_it_is_given(m):
    assert m.putenv("FERRULE_COLOUR=" + "green" * 20) == 0
    gc.collect()
    assert m.getenv("FERRULE_COLOUR") == "green" * 20
    os.unsetenv("FERRULE_COLOUR")


def test_the_generator_keeps_its_state(m):
    previous = m.initstate(1, bytearray(128))
    gc.collect()
    numbers = [m.random() for _ in range(200)]
    m.setstate(previous)
    m.srandom(1)
    assert numbers == [m.random() for _ in range(200)]
