"""Fetches upstream sources from Debian's archive, and prints their folder: python debian_sources.py PACKAGE...

It installs nothing and needs no root.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ferrule-tests" / "sources"
TOOLS = ["apt-get", "tar", "xz"]


def fetch(packages):
    """Gives each package a folder in the cache, which appears whole or not at all."""
    missing = [package for package in packages if not (CACHE / package).exists()]
    if not missing:
        return
    lacking = [tool for tool in TOOLS if not shutil.which(tool)]
    assert not lacking, f"Debian's sources cannot be fetched without {lacking}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CACHE) as name:
        work = Path(name)
        output_of("apt-get", *private_apt(work), "source", "--only-source", "--download-only", *missing, cwd=work)
        for package in missing:
            tarball = next(path for path in work.glob(f"{package}_*.orig.tar.*") if path.suffix != ".asc")
            (work / package).mkdir()
            output_of("tar", "-xf", tarball, "-C", work / package, "--strip-components=1", "--no-same-owner")
            if not (CACHE / package).exists():  # another run may have been faster
                (work / package).rename(CACHE / package)


def private_apt(work):
    """Options for an apt with lists of its own, since few systems list the sources of their archives."""
    codename = output_of("sh", "-c", '. /etc/os-release && echo "$VERSION_CODENAME"').strip()
    query = ["indextargets", "--no-release-info", "--format", "$(REPO_URI) $(RELEASE)", "Component: main"]
    archives = {row for row in output_of("apt-get", *query).splitlines() if row.endswith(f" {codename}")}
    assert archives, f"apt has no archive for the release {codename!r}"
    (work / "sources.list").write_text("".join(f"deb-src {archive} main\n" for archive in sorted(archives)))
    for folder in "parts", "lists/partial", "cache/archives/partial":
        (work / folder).mkdir(parents=True)
    places = {"Etc::SourceList": "sources.list", "Etc::SourceParts": "parts", "State::Lists": "lists", "Cache": "cache"}
    options = [f"-oDir::{key}={work / place}" for key, place in places.items()]
    output_of("apt-get", *options, "update")
    return options


def output_of(*argv, cwd=None):
    done = subprocess.run(argv, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


if __name__ == "__main__":
    fetch(sys.argv[1:])
    print(CACHE)
