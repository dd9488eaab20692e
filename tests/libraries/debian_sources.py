"""Fetches a library's upstream source from Debian's archive into a cache. It installs nothing and needs no root."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ferrule-tests" / "sources"
TOOLS = ["apt-get", "tar"]


def missing_tools():
    return [tool for tool in TOOLS if not shutil.which(tool)]


def source_of(package):
    """The folder with the source. It appears whole or not at all."""
    folder = CACHE / package
    if folder.exists():
        return folder
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CACHE) as name:
        work = Path(name)
        output_of("apt-get", *private_apt(work), "source", "--only-source", "--download-only", package, cwd=work)
        tarball = next(path for path in work.glob("*.orig.tar.*") if path.suffix != ".asc")
        (work / "unpacked").mkdir()
        output_of("tar", "-xf", tarball, "-C", work / "unpacked", "--strip-components=1", "--no-same-owner")
        if not folder.exists():  # another run may have been faster
            (work / "unpacked").rename(folder)
    return folder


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
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    done = subprocess.run(argv, cwd=cwd, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout
