"""Measures what a statement leaks."""

import ctypes
import gc
import os
import sys
import warnings

import pytest

# On Windows, the C library that MinGW links.
PROCESS = ctypes.CDLL("msvcrt" if sys.platform == "win32" else None)
IS_SANITIZED = hasattr(PROCESS, "__sanitizer_get_current_allocated_bytes")
REPETITIONS = 10_000 if IS_SANITIZED else 20_000 if os.environ.get("FERRULE_TEST_ABI3") else 100_000
WARM_UP = 3000


class MallocInfo(ctypes.Structure):
    _fields_ = [
        (name, ctypes.c_size_t)
        for name in "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost".split()  # noqa: SIM905
    ]


def heap_bytes():
    if sys.platform == "win32":
        return 0  # references and Python's blocks are still counted
    if IS_SANITIZED:
        PROCESS["__sanitizer_get_current_allocated_bytes"].restype = ctypes.c_size_t
        return PROCESS["__sanitizer_get_current_allocated_bytes"]()
    PROCESS.mallinfo2.restype = MallocInfo
    info = PROCESS.mallinfo2()
    return info.uordblks + info.hblkhd


def growth(names, others, statement, error=None):
    """What changed in step with the repetitions. The least that one can leak is a reference, or 16 bytes.

    The statement can use `names`, and has to raise `error` if there is one. References to `others` are counted too.
    """
    if error:
        statement = f"try: {statement}\n    except {error.__name__}: continue\n    raise AssertionError('no failure')"
    namespace = dict(names)
    exec(f"def repeat(count):\n  for _ in range(count):\n    {statement}", namespace)
    watched = [*names.values(), *others, None, True, False, (), 0, 1]

    def measure(count):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            namespace["repeat"](count)
        gc.collect()
        counts = {f"references to {type(each).__name__} #{k}": sys.getrefcount(each) for k, each in enumerate(watched)}
        return {**counts, "Python's blocks": sys.getallocatedblocks(), "C's heap, in 16 bytes": heap_bytes() // 16}

    before = measure(WARM_UP)
    # A cache of CPython's or a hash table may grow in one round, but only a leak goes on.
    for _ in range(3):
        after = measure(REPETITIONS)
        changes = {what: after[what] - before[what] for what in before}
        grown = {what: change for what, change in changes.items() if abs(change) > REPETITIONS / 10}
        if not grown:
            break
        before = after
    return grown


@pytest.fixture(scope="session")
def measure_growth():
    if IS_SANITIZED:
        warnings.warn(f"under the sanitizer, each call is repeated only {REPETITIONS} times", stacklevel=1)
    elif sys.platform != "win32" and not hasattr(PROCESS, "mallinfo2"):
        pytest.skip("measuring C's heap needs mallinfo2, from glibc 2.33")
    return growth
