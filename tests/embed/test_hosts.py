"""Threads, forks, exits, and the ways to load a library. FERRULE_TEST_PYTHONS lists more Pythons to try."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FILES = Path(__file__).with_name("files")
PYTHONS = [sys.executable, *filter(None, os.environ.get("FERRULE_TEST_PYTHONS", "").split(os.pathsep))]


def version_of(python):
    return tuple(map(int, subprocess.check_output([python, "-V"], text=True).split()[1].split(".")[:2]))


@pytest.fixture(scope="module", params=PYTHONS)
def python(request):
    return request.param


@pytest.fixture(scope="module")
def guest(embed, python):
    return embed("guest.py", "--python", python)


@pytest.fixture(scope="module")
def host(guest):
    return guest.host(FILES / "hosts.c")


@pytest.fixture(scope="module")
def twins(embed):
    """Two files of one name, whose siblings have the same names too."""
    main = "import numpy, helper\ndef answer() -> int: import late; return numpy.int8(helper.VALUE * late.VALUE)"
    files = {"model.py": main, "late.py": "from helper import VALUE"}
    return [embed({**files, "helper.py": f"VALUE = {n}"}, name=f"twin{n}") for n in (1, 2)]


@pytest.fixture(scope="module")
def ask(twins, execute):
    """What `answer` gives in each of these libraries, when they are in one process."""
    loader = twins[0].host(FILES / "loader.c", linked=False)

    def run(*libraries, env=None):
        return execute(loader, *(word for each in libraries for word in (each.path, each.name)), env=env).strip()

    return run


@pytest.mark.parametrize("way", ["threads", "small_stacks", "coroutines", "reentrancy", "settings", "forks"])
def test_host(host, execute, way):
    assert execute(host, way, env={"LANG": "C.UTF-8", "PYTHONHOME": "/nowhere"}) == "importing\n"


def test_a_library_calls_another_from_its_spare_stack(guest, host, execute, tmp_path):
    execute(host, "nested_libraries", env={"COPY": shutil.copy(guest.path, tmp_path)})


def test_a_python_that_cannot_be_told_of_a_spare_stack(guest, python, execute, tmp_path):
    """As with 3.14.0, which is imitated by making the library ask for a function that Python does not have."""
    if version_of(python) < (3, 14):
        pytest.skip("NOT TESTED: only Python 3.14 and later need to be told")
    altered = tmp_path / guest.path.name
    altered.write_bytes(guest.path.read_bytes().replace(b"_SetStackProtection", b"_NotStackProtection"))
    code = f"""if True:
        import ctypes, threading
        library = ctypes.CDLL({str(altered)!r})
        library.guest_last_error.restype = ctypes.c_char_p
        def call(): print(library.guest_use_signals(), library.guest_last_error().decode())
        threading.stack_size(256 << 10)
        thread = threading.Thread(target=call)
        thread.start(), thread.join(), call()
    """
    on_small_stack, _, on_large_stack = execute(python, "-c", code).splitlines()
    assert on_small_stack.startswith("5 this Python cannot") and "3.14.1" in on_small_stack
    assert on_large_stack == "0 "


def test_nothing_is_lost_when_the_host_exits(host, execute, tmp_path):
    assert execute(host, "exits", cwd=tmp_path) == "importing\nno newline é at exit\n"
    assert (tmp_path / "left-open.txt").read_text() == "unflushed"


def test_nothing_is_lost_in_a_non_blocking_pipe(embed, execute):
    library = embed({"loud.py": "import os\ndef shout() -> None: os.set_blocking(1, False); print('x' * 2**21)"})
    assert len(execute(library.host("assert(!loud_shout());"))) == 2**21 + 1


def test_in_a_process_that_runs_python(guest, python, execute):
    code = f"""if True:
        import ctypes, threading
        def add(kind):
            total = ctypes.c_int64()
            assert kind({str(guest.path)!r}).guest_add(ctypes.c_int64(2), ctypes.c_int64(3), ctypes.byref(total)) == 0
            print(total.value)
        thread = threading.Thread(target=add, args=[ctypes.CDLL])
        thread.start(), thread.join(), add(ctypes.PyDLL)
        import guest
    """
    assert execute(python, "-c", code) == "importing\n5\n5\n"


def test_calls_fail_once_the_host_has_finalised_python(guest, execute):
    host = """
        void *dlsym(void *, const char *);
        int64_t sum;
        assert(guest_add(1, 2, &sum) == 0);
        ((int (*)(void))dlsym(NULL, "PyGILState_Ensure"))();
        ((int (*)(void))dlsym(NULL, "Py_FinalizeEx"))();
        assert(guest_add(1, 2, &sum) == GUEST_NOT_STARTED && strstr(guest_last_error(), "finalised"));
    """
    execute(guest.host(host))


def test_another_environment_can_be_named(host, python, execute, tmp_path):
    subprocess.run([python, "-m", "venv", "--without-pip", tmp_path], check=True)
    assert execute(host, env={"FERRULE_EMBED_PYTHON": tmp_path / "bin" / "python"}) == f"importing\n{tmp_path}\n"
    assert "there is no /nowhere; set FERRULE_EMBED" in execute(
        host, env={"FERRULE_EMBED_PYTHON": "/nowhere"}, status=5
    )


def test_type_statements(embed, python, execute):
    aliases = "type Pair[T] = tuple[T, T]\ntype Real = float"
    if version_of(python) < (3, 12):
        aliases = "import typing\nT = typing.TypeVar('T')\nPair, Real = tuple[T, T], float"
    library = embed({"alias.py": f"{aliases}\ndef f() -> Pair[Real]: ..."}, "--python", python)
    assert "int alias_f(double *result0, double *result1);" in library.header


def test_annotations_that_are_not_evaluated_at_once(embed, python, execute):
    """Python 3.14 puts off by itself what the older ones put off on request, and the interface is the same."""
    text = (FILES / "lazy.py.txt").read_text()
    if version_of(python) < (3, 14):
        text = "from __future__ import annotations\n" + re.sub(r"type (\w+) = (.*)", r'\1 = "\2"', text)
    library = embed({"lazy.py": text}, "--python", python)
    assert re.findall(r"`(\S+)` is skipped", library.warnings) == ["unknown", "misspelt"]
    assert re.search(r"`Missing\[(list\[int\]|\.\.\.)\]` cannot be evaluated \(NameError", library.warnings)
    host = """
        double values[] = {1, 2, 4}, sum;
        assert(lazy_total(values, 3, &sum) == 0 && sum == 7);
        assert(lazy_decorated(values, 2, &sum) == 0 && sum == 3);
        assert(lazy_aliased(values, 1, &sum) == 0 && sum == 1);
        assert(lazy_bound(values, 3, &sum) == 0 && sum == 14);
        assert(lazy_maybe(NULL, &sum) == 0 && sum == -1);
        assert(lazy_add_up((lazy_Data){.a = 1, .inner = {.b = 2}}, (lazy_Keyed){.c = 4}, &sum) == 0 && sum == 7);
        lazy_Meter *meter;
        assert(lazy_Meter_new(3, &meter) == 0 && lazy_Meter_set_level(meter, 5) == 0);
        assert(lazy_Meter_scaled(meter, 2, &sum) == 0 && sum == 10);
        assert(lazy_Meter_get_half(meter, &sum) == 0 && sum == 2.5);
        lazy_Job *job;
        assert(lazy_Job_new(6, &job) == 0 && lazy_Job_get_cost(job, &sum) == 0 && sum == 6);
    """
    execute(library.host(host))


def test_a_python_of_another_version_is_refused(guest, python, execute):
    code = f"""if True:
        import ctypes
        library = ctypes.CDLL({str(guest.path)!r})
        library.guest_last_error.restype = ctypes.c_char_p
        print(library.guest_visit(ctypes.byref(ctypes.c_int64())), library.guest_last_error())
    """
    is_same = version_of(python) == sys.version_info[:2]
    assert ("0 b''" if is_same else "5 b'this library is for Python 3.") in execute(sys.executable, "-c", code)


def test_two_libraries_start_at_once_through_dlopen(twins, ask):
    assert ask(*twins) == "1\n4"


def test_libraries_import_one_at_a_time(embed, ask):
    text = """
        import sys, time
        assert not vars(sys).get("is_busy"), "another file is being imported"
        sys.is_busy = True
        time.sleep(0.3)
        sys.is_busy = False
        def answer() -> int: return 1
    """
    assert ask(embed({"first.py": text}), embed({"second.py": text})) == "1\n1"


def test_the_imports_that_a_library_needs_wait_for_their_turn(embed, execute):
    """Those of the loader, and of types that the file names only in annotations."""
    text = """
        from __future__ import annotations
        from typing import TYPE_CHECKING
        if TYPE_CHECKING:
            import numpy.typing, pathlib
        def f(path: pathlib.PurePath, items: numpy.typing.NDArray[numpy.int8]) -> None: ...
    """
    library = embed({"lazy.py": text})
    code = f"""if True:
        import ctypes, sys
        library, has_turn = ctypes.CDLL({str(library.path)!r}), {{}}
        class Watcher:
            def find_spec(name, path, target=None):
                has_turn[name] = hasattr(sys, "_ferrule_importing") and sys._ferrule_importing._is_owned()
        sys.meta_path.insert(0, Watcher)
        status = library.lazy_f(b"a", b"", 1, (ctypes.c_size_t * 1)())
        print(status, [has_turn[name] for name in ("typing", "pathlib", "numpy")])
    """
    assert execute(sys.executable, "-S", "-c", code) == "0 [True, True, True]\n"


def test_a_failure_of_the_loader_keeps_its_message(guest, python, execute):
    code = f"""if True:
        import ctypes, sys
        library = ctypes.CDLL({str(guest.path)!r})
        library.guest_last_error.restype = ctypes.c_char_p
        sys.modules["typing"] = None
        print(library.guest_use_signals(), library.guest_last_error().decode())
    """
    assert execute(python, "-c", code).startswith("5 ModuleNotFoundError: import of typing halted")


def test_a_running_python_gains_the_packages_that_the_library_was_built_with(twins, execute):
    code = f"import ctypes; print(ctypes.CDLL({str(twins[0].path)!r}).twin1_answer(ctypes.byref(ctypes.c_int64())))"
    assert execute(sys.executable, "-S", "-c", code) == "0\n"


def test_a_host_keeps_its_own_modules_of_the_same_names(embed, execute, tmp_path):
    main = (
        "import shapes.flat\nfrom shapes.flat import Size\ndef side(size: Size) -> int: return shapes.flat.K * size.n"
    )
    flat = "import dataclasses\nK = 2\n@dataclasses.dataclass\nclass Size: n: int"
    library = embed({"area.py": main, "shapes/__init__.py": "", "shapes/flat.py": flat})
    (tmp_path / "shapes.py").touch()
    code = f"""if True:
        import ctypes, shapes, sys
        side = ctypes.c_int64()
        status = ctypes.CDLL({str(library.path)!r}).area_side(ctypes.c_int64(4), ctypes.byref(side))
        print(status, side.value, sys.modules["shapes"] is shapes)
    """
    assert execute(sys.executable, "-c", code, cwd=tmp_path) == "0 8 True\n"


def test_finding_the_file_later(embed, ask, tmp_path):
    library = embed({"moved.py": "def answer() -> int: return 1"})
    shutil.rmtree(library.folder.parent / "src")
    assert ask(library).startswith("ImportError: cannot find moved.py in ")
    (library.folder / "moved.py").write_text("def answer(): return 2")
    assert ask(library) == "2"
    for text, expected in [
        ("def answer(): return 3", "3"),
        ("import sys\nsys.exit(4)", "SystemExit: 4"),
        ("import absent", "ModuleNotFoundError: No module named 'absent'"),
        ("", "AttributeError: module 'moved' has no attribute 'answer'"),
    ]:
        (tmp_path / "moved.py").write_text(text)
        assert ask(library, env={"FERRULE_EMBED_PATH": tmp_path}).endswith(expected)


def test_a_file_in_a_package_and_pythonpath(embed, ask, tmp_path):
    (tmp_path / "distant.py").write_text("B = 2")
    main = "from . import A\nfrom distant import B\ndef answer() -> int: return A + B"
    assert ask(embed({"pkg/api.py": main, "pkg/__init__.py": "A = 40"}, env={"PYTHONPATH": tmp_path})) == "42"


def test_a_file_with_the_name_of_a_standard_module(embed, ask):
    library = embed({"signal.py": "import subprocess, signal\ndef answer() -> int: return signal.SIGKILL"})
    assert ask(library) == "9"
    assert "[hides-system-header]" in library.warnings


def test_a_python_with_no_shared_library(embed, ask, tmp_path):
    archive = next(Path("/usr/lib").glob("python3*/config-*/libpython3*-pic.a"), None)
    if not archive:
        pytest.skip("NOT TESTED: this needs Debian's python3-dev")
    subprocess.run(["/usr/bin/python3", "-m", "venv", "--without-pip", tmp_path], check=True)
    settings = f"import sysconfig; sysconfig.get_config_vars().update(LIBDIR='', LIBPL={str(tmp_path)!r})"
    (next(tmp_path.glob("lib/*/site-packages")) / "static.pth").write_text(settings)
    arguments = {"lone.py": "import ctypes\ndef answer() -> int: return 6"}, "--python", tmp_path / "bin" / "python"
    assert "--enable-shared" in embed(*arguments, status=1).warnings
    (tmp_path / archive.name).symlink_to(archive)
    library = embed(*arguments)
    assert "libpython3" in library.printed
    assert ask(library) == "6"
