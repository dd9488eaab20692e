"""Runs when the host exits. Its text follows that of ferrule_loader.py."""

import sys
from collections.abc import Callable, Iterator


def at_exit() -> None:
    """What finalising Python would do for the outside world. Python stays usable, since other threads may be in it."""
    for step in exit_steps():
        try:  # noqa: SIM105
            step()
        except Exception:
            pass


def exit_steps() -> Iterator[Callable[[], object]]:
    import atexit
    import gc
    import io

    # Pools stop their workers here, which the handlers below would otherwise wait for.
    yield from reversed(getattr(sys.modules.get("threading"), "_threading_atexits", []))
    yield atexit._run_exitfuncs
    for each in gc.get_objects():
        if type(each) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            yield lambda file=each: file.writable() and file.flush()  # type: ignore[misc]
