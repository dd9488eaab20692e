"""Builds embedded libraries and the programs that load them."""

import os
import shlex
import subprocess
import textwrap
from pathlib import Path

import pytest

FILES = Path(__file__).with_name("files")
STRICT = ["-Wall", "-Wextra", "-Werror"]
SANITIZERS = ["-g", "-O0", "-fsanitize=address,undefined", "-fno-sanitize-recover=undefined"]


class Library:
    def __init__(self, folder, name, done):
        self.folder, self.name, self.printed, self.warnings = folder, name, done.stdout, done.stderr
        self.path = folder / f"lib{name}.so"

    @property
    def header(self):
        return (self.folder / f"{self.name}.h").read_text(encoding="utf-8")

    def host(self, source, *flags, linked=True):
        """Compiles a program beside the library. `source` is a path, or the body of `main`."""
        if isinstance(source, str):
            includes = "".join(f"#include <{each}.h>\n" for each in ("assert", "stdio", "string"))
            text = f'{includes}#include "{self.name}.h"\nint main(void) {{\n{textwrap.dedent(source)}\n}}\n'
            source = self.folder / "main.c"
            source.write_text(text, encoding="utf-8")
        compiler = os.environ.get("CXX", "c++") if source.suffix == ".cpp" else os.environ.get("CC", "cc")
        program = self.folder / f"{source.stem}-host"
        link = [self.path, f"-Wl,-rpath,{self.folder}"] if linked else []
        command = [*shlex.split(compiler), *STRICT, *flags, "-iquote", self.folder, source, *link, "-pthread", "-ldl"]
        subprocess.run([*command, "-o", program], check=True)
        return program


@pytest.fixture(scope="session")
def embed(ferrule, tmp_path_factory):
    """`source` is a path, the name of a file in files/, or a dict of files whose first is the one to embed."""

    def build(source, *args, name=None, sanitized=False, status=0, env=None):
        folder = tmp_path_factory.mktemp("embed")
        if isinstance(source, dict):
            for file, text in source.items():
                (folder / "src" / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / "src" / file).write_text(textwrap.dedent(text), encoding="utf-8")
            source = folder / "src" / next(iter(source))
        flags = " ".join(STRICT + (SANITIZERS if sanitized else []))
        naming = ["-m", name] if name else []
        options = ["-o", folder / "out", *naming, *args]
        done = ferrule("embed", FILES / source, *options, status=status, env={"CFLAGS": flags, **(env or {})})
        library = Library(folder / "out", name or Path(source).stem, done)
        library.flags = SANITIZERS if sanitized else []
        return library

    return build


@pytest.fixture(scope="session")
def execute():
    """Runs a program from the root folder with no environment, checks its status, and gives what it printed."""

    def run(*argv, status=0, env=None, cwd="/"):
        words = [str(word) for word in argv]
        done = subprocess.run(words, cwd=cwd, env=env or {}, capture_output=True, text=True, timeout=300, check=False)
        assert done.returncode == status, f"exit status {done.returncode}\n{done.stdout}{done.stderr}"
        return done.stdout

    return run


@pytest.fixture(scope="session")
def kinds(embed):
    return embed("kinds.py", "--typescript")
