"""`known` is a promise: no sequence of calls to such functions crashes, or misuses memory.

Each library is compiled from Debian's source, so that AddressSanitizer sees inside it.
"""

import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import pytest

SEQUENCES_PER_SEED = 100
# A request for gigabytes fails instead of filling the machine.
ASAN_OPTIONS = "max_allocation_size_mb=64:quarantine_size_mb=16:malloc_context_size=8"


@dataclass(frozen=True)
class Source:
    header: str
    sources: str
    # Doubting every function would keep the promise too.
    least_known: int
    options: list = field(default_factory=list)
    # What its own build would generate, where an empty file will do.
    generated: list = field(default_factory=list)


SOURCES = {
    "cjson": Source("cJSON.h", "cJSON.c", 45),
    "jansson": Source(
        "src/jansson.h",
        "src/*.c",
        35,
        ["-Iandroid", "-DHAVE_STDINT_H", "-DHAVE_UNISTD_H"],
        ["jansson_private_config.h"],
    ),
    "libyaml": Source(
        "include/yaml.h",
        "src/*.c",
        10,
        [
            "-Iinclude",
            '-DYAML_VERSION_STRING="0"',
            *(f"-DYAML_VERSION_{part}=0" for part in ("MAJOR", "MINOR", "PATCH")),
        ],
    ),
}


def output_of(script, *args, **changes):
    argv = [sys.executable, Path(__file__).with_name(script), *args]
    done = subprocess.run(argv, env={**os.environ, **changes}, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.fixture(scope="module")
def sources():
    assert "libasan" in os.environ.get("LD_PRELOAD", ""), "this needs AddressSanitizer: run `npm run test:libraries`"
    return Path(output_of("debian_sources.py", *SOURCES, LD_PRELOAD=""))


@pytest.fixture(scope="module", params=SOURCES)
def built(request, sources, ferrule, tmp_path_factory):
    """The folder and the name of a module with only the `known` functions."""
    name, source, folder = request.param, SOURCES[request.param], tmp_path_factory.mktemp(request.param)
    root = sources / name
    for file in source.generated:
        (folder / file).touch()
    inputs = [source.header, *sorted(root.glob(source.sources)), *source.options, f"-I{folder}"]
    # UBSan would report the libraries' own arithmetic, about which `known` says nothing.
    flags = {"CFLAGS": "-O0 -g1 -fno-omit-frame-pointer -fsanitize=address"}
    done = ferrule("build", *inputs, "--strict", "-m", name, "-o", folder, cwd=root, env=flags)
    assert int(re.search(r"(\d+) known, 0 guessed, 0 unchecked", done.stdout)[1]) >= source.least_known
    return folder, name


def test_no_sequence_of_known_functions_crashes(built, seed):
    seeds = [str((seed - 1) * SEQUENCES_PER_SEED + 1), str(seed * SEQUENCES_PER_SEED)]
    options = f"{os.environ.get('ASAN_OPTIONS', '')}:{ASAN_OPTIONS}"
    outcome = json.loads(output_of("random_calls.py", *built, *seeds, ASAN_OPTIONS=options))
    stories = [
        "\n".join([f"seed {seed}, sequence {crash['seed']}:", *crash["calls"], "", crash["report"][:3000]])
        for crash in outcome["crashes"]
    ]
    if stories:
        pytest.fail("\n\n".join(stories), pytrace=False)
    assert len(outcome["returned"]) >= 0.75 * len(outcome["functions"]), "most calls were refused, so little was tested"
