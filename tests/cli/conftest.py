"""A folder to work in, as a user of the command line has."""

import os
import shutil
import subprocess
import sysconfig
import textwrap
import time

import pytest


class Folder:
    def __init__(self, path, ferrule, run_python):
        self.path = path
        self._ferrule = ferrule
        self._run_python = run_python

    def write(self, name, text="", executable=False):
        file = self.path / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(textwrap.dedent(text) + "\n", encoding="utf-8")
        if executable:
            file.chmod(0o755)
        return file

    def ferrule(self, command, *args, **options):
        # ferrule does not cache what it read from a file that is only a clock tick old.
        time.sleep(0.03)
        return self._ferrule(command, *args, cwd=self.path, **options)

    def build(self, *args, **options):
        return self.ferrule("build", *args, **options)

    def error(self, *args, command="build", **options):
        """What a command that has to fail says, which is never a stack trace."""
        message = self.ferrule(command, *args, status=1, **options).stderr
        assert "    at " not in message and "internal error" not in message, message
        assert "remedy: " in message, message
        return message

    def evaluate(self, module, expression, folder="."):
        """The repr of an expression over the module `m`, in a new interpreter with no help in finding libraries."""
        code = f"import {module} as m; print(repr(({expression})))"
        return self._run_python(code, self.path / folder, env={"LD_LIBRARY_PATH": None}).stdout.strip()

    def module_file(self, name):
        return self.path / (name + sysconfig.get_config_var("EXT_SUFFIX"))

    def run(self, *argv):
        subprocess.run([str(word) for word in argv], cwd=self.path, check=True)

    def library(self, name, source, *flags):
        """Compiles a shared library, an archive or an object, as its name says."""
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        self.write("library-source.c", source)
        if name.endswith(".a"):
            self.run("cc", "-fPIC", "-c", "library-source.c", *flags)
            self.run("ar", "rcs", name, "library-source.o")
        else:
            self.run("cc", "-fPIC", "-c" if name.endswith(".o") else "-shared", "library-source.c", "-o", name, *flags)

    def names(self):
        return sorted(os.listdir(self.path))


@pytest.fixture
def here(tmp_path, ferrule, run_python):
    (tmp_path / "project").mkdir()
    return Folder(tmp_path / "project", ferrule, run_python)


@pytest.fixture
def calc(here):
    """A folder with calc.h and calc.c."""
    here.write("calc.h", "int add(int a, int b);\nint negate(int a);")
    here.write("calc.c", '#include "calc.h"\nint add(int a, int b) { return a + b; }\nint negate(int a) { return -a; }')
    return here


@pytest.fixture
def need():
    """Skips the test, saying why, on a machine without that program."""

    def require(program):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")

    return require
