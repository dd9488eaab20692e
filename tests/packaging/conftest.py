"""A user who is not root, with an empty home and a git repository of ferrule's sources, far from this checkout."""

import os
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
NOBODY = 65534
NODE_PROGRAMS = {"node", "nodejs", "npm", "npx"}
OWN_SETTINGS = ("FERRULE_", "XDG_", "PYENV_", "PYTHON", "VIRTUAL_ENV", "CONDA_", "npm_", "NODE_PATH", "INIT_CWD")


class User:
    def __init__(self, home):
        self.home = home
        self._identity = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        self._environment = {name: value for name, value in os.environ.items() if not name.startswith(OWN_SETTINGS)}
        self._environment |= {"HOME": str(home), "PIP_NO_COMPILE": "0", "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
        self._give(home)
        self._link_programs()
        self.python = self._usable_python()
        self.repository = self._commit_sources()

    def run(self, *argv, cwd=None, node=False, status=0):
        """Node is on the path only if asked for."""
        path = [self.home / "bin", *([self.home / "node-bin"] if node else [])]
        done = subprocess.run(
            [str(word) for word in argv],
            cwd=cwd or self.home,
            env={**self._environment, "PATH": os.pathsep.join(map(str, path))},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
            check=False,
            **self._identity,
        )
        assert done.returncode == status, f"{argv}: exit status {done.returncode}\n{done.stdout}"
        return done.stdout.strip()

    def folder(self, name, files=(), example=None):
        folder = self.home / name
        if example:
            shutil.copytree(self.repository / "examples" / example, folder)
        for file, text in dict(files).items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_text(textwrap.dedent(text))
        folder.mkdir(exist_ok=True)
        self._give(folder)
        return folder

    def venv(self, name, *requirements):
        """Returns its `bin`. All of them borrow one pip, which saves seconds each."""
        self.run(self.python, "-m", "venv", *([] if name == "pip" else ["--without-pip"]), f"venv-{name}")
        programs = self.home / f"venv-{name}" / "bin"
        if requirements:
            self.pip(programs, "install", *requirements)
        return programs

    def pip(self, programs, *args, **options):
        own = self.home / "venv-pip" / "bin"
        if not own.exists():
            self.venv("pip")
        return self.run(own / "pip", "--python", programs / "python", *args, **options)

    def evaluate(self, programs, code, **options):
        return self.run(programs / "python", "-c", textwrap.dedent(code), **options)

    def check_geometry(self, *ferrule, **options):
        """Builds the geometry example with that command and runs it. Returns its folder and what ferrule said."""
        folder = self.folder(f"geometry-{len(os.listdir(self.home))}", example="geometry")
        said = self.run(*ferrule, "build", "geometry.h", "geometry.c", cwd=folder, **options)
        assert "path length: 11.0" in self.run(self.python, "demo.py", cwd=folder)
        return folder, said

    def _give(self, path):
        if self._identity:
            subprocess.run(["chown", "-hR", f"{NOBODY}:{NOBODY}", path], check=True)

    def _link_programs(self):
        for name in ("bin", "node-bin"):
            (self.home / name).mkdir()
        for program in Path("/usr/bin").iterdir():
            if program.name not in NODE_PROGRAMS:
                (self.home / "bin" / program.name).symlink_to(program)
        for name in NODE_PROGRAMS:
            if program := shutil.which(name):
                (self.home / "node-bin" / name).symlink_to(program)

    def _usable_python(self):
        """The one that runs the tests may be in root's home."""
        for python in (os.path.realpath(sys.executable), "/usr/bin/python3"):
            try:
                self.run(python, "-c", "import ensurepip")
            except (OSError, AssertionError):
                continue
            (self.home / "bin" / "python3").unlink(missing_ok=True)
            (self.home / "bin" / "python3").symlink_to(python)
            return python
        pytest.fail("an ordinary user has no Python with venv; on Debian, install python3-venv and python3-dev")

    def _commit_sources(self):
        repository = self.home / "ferrule"
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
            if (ROOT / name).is_file():
                (repository / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, repository / name)
        self._give(repository)
        git = ["git", "-C", repository, "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
        for command in (["init"], ["add", "."], ["commit", "-m", "Sources"]):
            self.run(*git, *command)
        self.commit = self.run(*git, "rev-parse", "HEAD")
        return repository


@pytest.fixture(scope="module")
def user():
    # Only their owner can enter pytest's own folders.
    with tempfile.TemporaryDirectory(prefix="ferrule-user-") as home:
        yield User(Path(home))
