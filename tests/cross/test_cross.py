"""What can be checked of other platforms from Linux. No module that is built here is ever imported."""

import json
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent

FILES = {
    "near.h": "int far(void); int near(int (*f)(int)); int absent(void); extern _Thread_local int each;",
    "near.c": '#include "near.h"\n_Thread_local int each; int near(int (*f)(int)) { return f(far()); }',
    "far.c": "int far(void) { return 1; }",
    "broken.c": "int nowhere(void); int broken(void) { return nowhere(); }",
}


def output_of(*argv, cwd=None):
    return subprocess.run(argv, cwd=cwd, capture_output=True, text=True, check=True).stdout


def require(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"NOT TESTED: there is no {program}")


@pytest.mark.parametrize(("processor", "emulator"), [("aarch64", "qemu-aarch64"), ("i686", "qemu-i386")])
def test_thunks_keep_every_argument(processor, emulator, tmp_path):
    compiler = f"{processor}-linux-gnu-gcc"
    require(compiler, emulator)
    output_of(compiler, "-O1", "-static", f"-I{HERE.parents[1]}/runtime", HERE / "thunks.c", "-o", tmp_path / "run")
    assert output_of(emulator, tmp_path / "run") == ""


@pytest.fixture(scope="module", params=["arm64", "x86_64"])
def mac(request, tmp_path_factory, ferrule):
    """Runs ferrule with an SDK made of Zig's copies of Apple's headers, and a stand-in for the Python of a Mac."""
    require("clang", "lld", "llvm-objdump")
    zig = Path(pytest.importorskip("ziglang").__file__).parent / "lib"
    root = tmp_path_factory.mktemp("mac")
    for name, text in FILES.items():
        (root / name).write_text(text + "\n")
    (root / "sdk/usr/lib").mkdir(parents=True)
    (root / "sdk/usr/include").symlink_to(zig / "libc/include/any-darwin-any")
    # Debian's lld does not know this processor's name.
    system = (zig / "libc/darwin/libSystem.tbd").read_text().replace("arm64e.x1-", "arm64-")
    (root / "sdk/usr/lib/libSystem.tbd").write_text(system)

    description = {
        "executable": str(root / "python"),
        "implementation": "CPython",
        "version": [3, 11, 0],
        "includeDirs": [sysconfig.get_path("include")],
        "extensionSuffix": ".cpython-311-darwin.so",
        "platform": "macosx-10.9-universal2",
        "machine": request.param,
        "standardModules": [],
    }
    (root / "python").write_text(f"#!/bin/sh\necho '{json.dumps(description)}'\n")
    (root / "python").chmod(0o755)

    # Debian's Clang is older than those headers, and has no such type on x86-64.
    compiler = f"clang --target={request.param}-apple-macos11 -isysroot {root}/sdk -D_Float16=short"
    library = ["-fuse-ld=lld", "-shared", "far.c", "-install_name", "@rpath/libfar.dylib", "-o", "sdk/libfar.dylib"]
    output_of(*compiler.split(), *library, cwd=root)
    env = {"CC": compiler, "CFLAGS": f"{os.environ.get('CFLAGS', '')} -Wall -Wextra -Werror", "LDFLAGS": "-fuse-ld=lld"}

    def run(*args, status=0):
        return ferrule(*args, "--python", root / "python", cwd=root, env=env, status=status)

    run.root, run.processor = root, request.param
    return run


def test_a_bundle_that_finds_its_library(mac):
    assert "3 bound, 0 unchecked, 1 skipped" in mac("build", "near.h", "near.c", "-Lsdk", "-lfar").stdout
    module = mac.root / "near.cpython-311-darwin.so"
    headers = output_of("llvm-objdump", "--macho", "--private-headers", module)
    assert "BUNDLE" in headers and f"path {mac.root}/sdk" in headers and re.search(r"minos 11\.0", headers)
    assert "_PyInit_near" in output_of("llvm-objdump", "--macho", "--exports-trie", module)


def test_the_wheel_promises_one_processor(mac):
    mac("build", "far.c", "--wheel")
    assert (mac.root / f"far-0.1.0-cp311-cp311-macosx_11_0_{mac.processor}.whl").exists()


def test_only_pythons_symbols_are_left_for_the_import(mac):
    (mac.root / "empty.h").write_text("static inline int one(void) { return 1; }\n")
    assert "uses _nowhere" in mac("build", "empty.h", "broken.c", status=1).stderr
