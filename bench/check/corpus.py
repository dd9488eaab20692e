"""The source distributions that `ferrule check` is measured on, and how to fetch them."""

import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(os.environ.get("CHECK_CORPUS", Path(__file__).resolve().parents[2] / ".venv" / "check-corpus"))


@dataclass(frozen=True)
class Package:
    requirement: str
    # Globs of the hand-written sources, and the options that their build would give.
    sources: str
    options: str = ""

    @property
    def folder(self) -> Path:
        return FOLDER / self.requirement.replace("==", "-")

    def files(self) -> list[Path]:
        return sorted(path for pattern in self.sources.split() for path in self.folder.glob(pattern))

    def fetch(self) -> None:
        """pip unpacks a source before it runs the build backend, so a backend that fails here does no harm."""
        if self.folder.exists():
            return
        FOLDER.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as scratch:
            options = ["--no-deps", "--no-binary", ":all:", "--no-build-isolation", "--no-clean", "--dest", scratch]
            command = [sys.executable, "-m", "pip", "download", *options, self.requirement]
            done = subprocess.run(command, env={**os.environ, "TMPDIR": scratch}, capture_output=True, check=False)
            unpacked = list(Path(scratch).glob("pip-download-*/*/PKG-INFO"))
            if not unpacked:
                sys.exit(f"cannot download {self.requirement}:\n{done.stderr.decode()}")
            shutil.move(unpacked[0].parent, self.folder)


# The checker was developed against these.
TUNED = [
    Package("bitarray==3.0.0", "bitarray/*.c"),
    Package("ciso8601==2.3.2", "module.c timezone.c"),
    Package("crcmod==1.7", "python3/src/*.c"),
    Package("ephem==4.1.6", "extensions/_libastro.c", "-Ilibastro"),
    Package("evdev==1.7.1", "evdev/input.c evdev/uinput.c"),
    Package("immutables==0.21", "immutables/*.c"),
    Package("kiwisolver==1.4.7", "py/src/*.cpp", "-I."),
    Package("lru-dict==1.3.0", "src/lru/*.c"),
    Package("lz4==4.3.3", "lz4/*/*.c", "-Ilz4libs"),
    Package("multidict==6.1.0", "multidict/*.c"),
    Package("mysqlclient==2.2.6", "src/MySQLdb/*.c"),
    Package("netifaces==0.11.0", "netifaces.c", "-DHAVE_GETIFADDRS -DHAVE_GETNAMEINFO -DHAVE_PF_NETLINK"),
    Package("numexpr==2.10.2", "numexpr/interpreter.cpp numexpr/module.cpp numexpr/numexpr_object.cpp"),
    Package("persistent==6.1", "src/persistent/*.c"),
    Package("pillow==11.0.0", "src/*.c"),
    Package("psutil==6.1.1", "psutil/_psutil_[clp]*.c psutil/arch/linux/*.c", "-DPSUTIL_LINUX -DPSUTIL_POSIX"),
    Package("pyahocorasick==2.1.0", "src/pyahocorasick.c", "-DAHOCORASICK_UNICODE"),
    Package("pylibmc==1.6.3", "src/*.c"),
    Package("pyodbc==5.2.0", "src/*.cpp"),
    Package("pyrsistent==0.20.0", "pvectorcmodule.c"),
    Package("python-ldap==3.4.4", "Modules/*.c"),
    Package("python-rapidjson==1.20", "rapidjson.cpp", "-Irapidjson/include"),
    Package("pyxattr==0.8.1", "xattr.c"),
    Package("regex==2024.11.6", "regex_3/_regex.c"),
    Package("setproctitle==1.3.4", "src/setproctitle.c src/spt_setup.c"),
    Package("sgp4==2.23", "extension/wrapper.cpp"),
    Package("simplejson==3.19.3", "simplejson/*.c"),
    Package("ujson==5.10.0", "python/*.c", "-Ilib"),
    Package("wrapt==1.17.0", "src/wrapt/*.c"),
    Package("yappi==1.6.10", "yappi/_yappi.c"),
    Package("zope.interface==7.2", "src/zope/interface/*.c"),
]

# These were first run once it was finished.
HELD_OUT = [
    Package("bsdiff4==1.2.6", "bsdiff4/core.c"),
    Package("cbor2==5.6.5", "source/*.c"),
    Package("hiredis==3.1.0", "src/*.c", "-Ivendor"),
    Package("jellyfish==0.9.0", "cjellyfish/jellyfishmodule.c"),
    Package("mmh3==5.0.1", "src/mmh3/mmh3module.c"),
    Package("posix-ipc==1.1.1", "posix_ipc_module.c"),
    Package("py-radix==0.10.0", "radix/_radix.c"),
    Package("pyaudio==0.2.14", "src/pyaudio/*.c"),
    Package("pylzma==0.5.0", "src/pylzma/*.c", "-Isrc/sdk/C"),
    Package("spidev==3.6", "spidev_module.c"),
    Package("traits==6.4.3", "traits/ctraits.c"),
    Package("xxhash==3.5.0", "src/_xxhash.c", "-Ideps/xxhash"),
]

SETS = {"tuned": TUNED, "held-out": HELD_OUT}
