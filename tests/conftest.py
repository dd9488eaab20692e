"""Fixtures that drive ferrule through its command line, and import what it builds."""

import collections
import hashlib
import importlib.machinery
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CLI = ROOT / "dist" / "cli" / "main.js"
STRICT_FLAGS = "-Wall -Wextra -Werror"
# FERRULE_TEST_ABI3 names a Python. That one then builds every module with --abi3, whichever runs the tests.
ABI3_BUILDER = os.environ.get("FERRULE_TEST_ABI3")
TARGET = ["--python", ABI3_BUILDER, "--abi3"] if ABI3_BUILDER else ["--python", sys.executable]
# A folder that keeps what `bind` builds, so that a run on another Python imports the very same files.
KEPT_MODULES = os.environ.get("FERRULE_TEST_KEEP")
modules_by_test = collections.Counter()


def pytest_generate_tests(metafunc):
    """A test of random cases takes `seed`. FERRULE_TEST_SEEDS names one, or a range such as 1-50."""
    marks = metafunc.definition.iter_markers("parametrize")
    if "seed" in metafunc.fixturenames and not any("seed" in mark.args[0] for mark in marks):
        first, _, last = os.environ.get("FERRULE_TEST_SEEDS", "1").partition("-")
        metafunc.parametrize("seed", range(int(first), int(last or first) + 1), scope="module")


def pytest_collection_modifyitems(items):
    for item in items:
        if "stubtest" in item.fixturenames:
            item.add_marker("once")


def next_module_key():
    """Unique, and the same in each run."""
    test = os.environ["PYTEST_CURRENT_TEST"]
    modules_by_test[test] += 1
    return hashlib.sha256(f"{test} {modules_by_test[test]}".encode()).hexdigest()[:8]


def module_file(folder, name):
    """The file that `import` would choose."""
    paths = [Path(folder, name + suffix) for suffix in importlib.machinery.EXTENSION_SUFFIXES]
    return next((path for path in paths if path.exists()), paths[0])


def environment(changes=None):
    """This process's environment with some variables changed. None removes one."""
    merged = {**os.environ, **(changes or {})}
    return {name: str(value) for name, value in merged.items() if value is not None}


def run(argv, *, status=0, cwd=None, env=None):
    done = subprocess.run(
        [str(word) for word in argv],
        cwd=cwd,
        env=environment(env),
        capture_output=True,
        text=True,
        errors="replace",
        timeout=600,
        check=False,
    )
    assert status is None or done.returncode == status, f"exit status {done.returncode}\n{done.stdout}{done.stderr}"
    return done


@pytest.fixture(scope="session")
def ferrule_argv():
    """The command line for one of ferrule's commands, aimed at the Python that runs the tests."""
    assert CLI.exists(), "ferrule is not built: run `npm run build`"
    return lambda command, *args: ["node", str(CLI), command, *TARGET, *map(str, args)]


@pytest.fixture(scope="session")
def ferrule(ferrule_argv, tmp_path_factory):
    """Runs ferrule and checks its exit status. `env` holds changes to the environment."""
    elsewhere = tmp_path_factory.mktemp("cwd")

    def run_ferrule(command, *args, cwd=elsewhere, status=0, env=None):
        # A sanitizer that is preloaded for the modules' sake would only slow Node, and so would loading certificates.
        env = {"LD_PRELOAD": None, "NODE_EXTRA_CA_CERTS": None, **(env or {})}
        return run(ferrule_argv(command, *args), status=status, cwd=cwd, env=env)

    return run_ferrule


@pytest.fixture(scope="session")
def load():
    """Imports the module of that name from a folder."""

    def load_module(folder, name):
        spec = importlib.util.spec_from_file_location(name, module_file(folder, name))
        module = importlib.util.module_from_spec(spec)
        sys.modules[name] = module
        spec.loader.exec_module(module)
        return module

    return load_module


@pytest.fixture(scope="session")
def bind(ferrule, load, tmp_path_factory):
    """Builds and imports a module from the text of a header, a source and a configuration.

    The files are NAME.h, NAME.c and ferrule.toml, beside the module. The configuration's text follows a [module]
    table, so keys before its first table belong to that. Without `name`, the module gets a unique one. With
    `cpp`, the files are NAME.hpp and NAME.cpp.
    """

    def build(header_text, source=None, toml=None, args=(), name=None, cpp=False):
        if cpp and not shutil.which(os.environ.get("CXX", "c++").split()[0]):
            pytest.skip("NOT TESTED: there is no C++ compiler")
        key = next_module_key()
        name = name or f"bound_{key}"
        folder = Path(KEPT_MODULES, key) if KEPT_MODULES else tmp_path_factory.mktemp(name)
        if module_file(folder, name).exists():
            return load(folder, name)
        folder.mkdir(exist_ok=True)
        header, source_name = (f"{name}.hpp", f"{name}.cpp") if cpp else (f"{name}.h", f"{name}.c")
        files = {header: textwrap.dedent(header_text) + "\n"}
        if source is not None:
            files[source_name] = f'#include "{header}"\n{textwrap.dedent(source)}\n'
        inputs = list(files)
        if toml is not None:
            table = f'[module]\nname = "{name}"\nheaders = {json.dumps(inputs[:1])}\n'
            table += f"sources = {json.dumps(inputs[1:])}\n" if source is not None else ""
            files["ferrule.toml"] = f"{table}{textwrap.dedent(toml)}\n"
            inputs = ["ferrule.toml"]
        for file, text in files.items():
            (folder / file).write_text(text, encoding="utf-8")

        flags = f"{os.environ.get('CFLAGS', '')} {STRICT_FLAGS}"
        done = ferrule("build", *inputs, "-m", name, *args, cwd=folder, env={"CFLAGS": flags})
        # ferrule drops a wrapper that does not compile, which would hide a warning in generated code.
        assert "[binding-rejected]" not in done.stderr, done.stderr
        return load(folder, name)

    return build


@pytest.fixture(scope="session")
def run_python():
    """Runs code in a new interpreter, where a module (or a folder's modules) can be imported.

    A module is already imported there, as `m` and under its own name.
    """

    def run_code(code, module, *, status=0, env=None):
        if isinstance(module, Path):
            folder, prelude = module, ""
        else:
            folder, prelude = Path(module.__file__).parent, f"import {module.__name__}, {module.__name__} as m\n"
        return run([sys.executable, "-c", prelude + textwrap.dedent(code)], status=status, cwd=folder, env=env)

    return run_code


@pytest.fixture(scope="session")
def stubtest(tmp_path_factory):
    """Checks that a module's stub type-checks and agrees with the module.

    The checks share a cache, since analysing NumPy's stubs is most of each. A function from the cache lacks its
    parameters, and stubtest crashes on it, so the module and the homes of its base classes are always read afresh.
    """
    cache = tmp_path_factory.mktemp("stubtest")
    config = cache / "mypy.ini"
    config.write_text(f"[mypy]\nincremental = True\nsqlite_cache = False\ncache_dir = {cache}\n", encoding="utf-8")

    def check(module, *args):
        for name in (module.__name__, "builtins", "enum", "typing"):
            for entry in [*cache.glob(f"*/{name}.meta.*"), *cache.glob(f"*/{name}/**/*.meta.*")]:
                entry.unlink()
        folder = Path(module.__file__).parent
        argv = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", config, module.__name__, *args]
        run(argv, cwd=folder, env={"MYPYPATH": folder})

    return check
