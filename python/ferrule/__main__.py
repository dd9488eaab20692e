"""The `ferrule` command."""

import os
import signal
import sys

from ferrule import _node


def _become_ferrule(python: str | None) -> None:
    argv = [*_node.command("main.js"), *sys.argv[1:]]
    if sys.platform == "win32":
        import subprocess

        # No process can become another there. Node gets Ctrl-C too, and decides what it means.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(argv, env=_node.environment(python)))
    # Python ignores this signal, and the compiler would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execve(argv[0], argv, _node.environment(python))


def main() -> None:
    """An active environment comes first, since ferrule may be installed as a tool in one of its own."""
    is_active = os.environ.get("VIRTUAL_ENV") or os.environ.get("CONDA_PREFIX")
    _become_ferrule(None if is_active or "FERRULE_PYTHON" in os.environ else sys.executable)


if __name__ == "__main__":
    _become_ferrule(sys.executable)
