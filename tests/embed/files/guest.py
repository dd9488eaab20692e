"""What the hosts of hosts.c call. It needs no NumPy, so any Python can run it."""

import asyncio
import atexit
import ctypes
import os
import subprocess
import sys
import threading
import weakref

print("importing")
local = threading.local()
marks = weakref.WeakSet()
files = []


class Mark:
    pass


def add(a: int, b: int) -> int:
    return a + b


def divide(a: int, b: int) -> float:
    return a / b


def visit() -> int:
    """How often this thread has called."""
    if not hasattr(local, "mark"):
        local.mark, local.visits = Mark(), 0
        marks.add(local.mark)
    local.visits += 1
    return local.visits


def visitors() -> int:
    return len(marks)


def call_back(address: int, depth: int, keep_gil: bool) -> int:
    prototype = ctypes.PYFUNCTYPE if keep_gil else ctypes.CFUNCTYPE
    return prototype(ctypes.c_int, ctypes.c_int)(address)(depth)


def use_signals() -> None:
    asyncio.run(asyncio.sleep(0))
    subprocess.run([sys.executable, "-E", "-c", ""], check=True)


def fork() -> int:
    child = os.fork()
    if not child:
        os._exit(7)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def nest(depth: int) -> int:
    """Uses C's stack."""
    return depth and sum(map(nest, [depth - 1])) + 1


def frees_at_once() -> bool:
    holder = [Mark()]
    mark = weakref.ref(holder[0])
    del holder
    return mark() is None


def show_nested_lists(depth: int) -> int:
    """Recurses in C alone, where Python's count of frames does not limit it."""
    lists = []
    for _ in range(depth):
        lists = [lists]
    return len(repr(lists))


def call_other_library(path: str) -> bool:
    """Whether objects are freed in a call to a copy of this library, and after it."""
    is_freed = ctypes.c_bool()
    status = ctypes.CDLL(path).guest_frees_at_once(ctypes.byref(is_freed))
    return status == 0 and is_freed.value and frees_at_once() and show_nested_lists(200) == 402


def leave_things_open(path: str) -> None:
    files.append(open(path, "w"))  # noqa: SIM115
    files[0].write("unflushed")
    atexit.register(print, "at exit")
    threading.Thread(target=threading.Event().wait).start()
    print("no newline é", end=" ")


def prefix() -> str:
    return sys.prefix
