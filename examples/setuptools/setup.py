"""Has ferrule write each extension's source, and setuptools compile it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class BuildBindings(build_ext):  # type: ignore[misc, unused-ignore]
    def build_extension(self, ext: Extension) -> None:
        inputs = [*ext.depends, *ext.sources]
        command = [sys.executable, "-m", "ferrule", "generate", *inputs, "-m", ext.name, "-o", self.build_temp]
        generated = json.loads(subprocess.check_output([*command, "--json"]))
        recipe = generated["recipe"]
        ext.sources = [generated["sourcePath"], *recipe["sources"]]
        ext.extra_compile_args += recipe["cflags"] + recipe["sourceCflags"]
        ext.extra_link_args += recipe["ldflags"]
        super().build_extension(ext)
        shutil.copy(generated["stubPath"], Path(self.get_ext_fullpath(ext.name)).parent)


setup(
    ext_modules=[Extension("stats._core", sources=["library/stats.c"], depends=["library/stats.h"])],
    cmdclass={"build_ext": BuildBindings},
)
