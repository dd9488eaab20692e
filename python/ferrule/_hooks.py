"""Asks the JavaScript side to do one job."""

import json
import os
import subprocess
import sys
from typing import TypedDict

from ferrule import _node


class BuildError(Exception):
    """The input or the machine is at fault. The message is what the `ferrule` command would print."""

    __module__ = "ferrule"


class Answer(TypedDict):
    name: str
    path: str
    warnings: list[str]


def ask(hook: str, request: dict[str, object], root: str = _node.ROOT) -> Answer:
    question = json.dumps({"hook": hook, **request}, default=os.fspath).encode()
    argv, environment = _node.command("hooks.js", root), _node.environment(sys.executable)
    with subprocess.Popen(argv, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            output, _ = process.communicate(question)
        except BaseException:
            # Unlike a kill, this lets it stop the compiler and remove its temporary files.
            process.terminate()
            raise
    if process.returncode != 0:
        raise RuntimeError(f"ferrule ended with status {process.returncode}; its standard error says why")
    reply = json.loads(output)
    if "error" in reply:
        raise BuildError(reply["error"].rstrip())
    answer: Answer = reply
    return answer


def make(hook: str, folder: str, root: str = _node.ROOT, **request: object) -> str:
    """For a build frontend, which shows the output of a hook and needs no traceback. Returns the new file's name."""
    try:
        answer = ask(hook, {"out": os.path.abspath(folder), "options": {}, **request}, root)
    except BuildError as error:
        raise SystemExit(str(error)) from None
    sys.stderr.writelines(answer["warnings"])
    return answer["name"]
