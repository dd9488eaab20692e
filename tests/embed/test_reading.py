"""What is exported from a file, and what is said about the rest."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
AWKWARD = """
    from __future__ import annotations
    import contextlib, dataclasses, datetime, functools, threading, typing
    from collections.abc import Callable
    from os.path import join
    import numpy as np

    print('{"noise": ')
    threading.Thread(target=threading.Event().wait).start()
    Tree = list["Tree"]
    T = typing.TypeVar("T")

    def _hiding(function): return lambda *args: function(*args)
    def _private(a: int) -> int: ...
    def untyped(a) -> int: ...
    def no_result(a: int): ...
    def starred(*values: int) -> int: ...
    def unknown(a: Missing) -> int: ...
    def union(a: int | str) -> int: ...
    def bare_list() -> list: ...
    def half(a: np.typing.NDArray[np.float16]) -> int: ...
    def takes_callable(a: Callable[[int], int]) -> int: ...
    def generic(a: T) -> T: ...
    def recursive(a: Tree) -> int: ...
    def foreign(a: datetime.date) -> int: ...
    async def waits() -> int: ...
    @contextlib.contextmanager
    def managed() -> typing.Iterator[int]: yield 1
    class Failure(Exception): ...
    @_hiding
    def hidden(a: int) -> int: ...
    def gap(a: int, verbose=False, b: int = 2) -> int: return a - b
    def _subtract(a: int, b: int) -> int: return a - b
    less_one = functools.partial(_subtract, b=1)
    def Box_size() -> int: return 1
    def now() -> datetime.datetime: return datetime.datetime(2000, 1, 1)
    def year(time: datetime.datetime) -> int: return time.year

    class Box:
        def size(self) -> int: return 2
        def odd(self, a: object) -> None: ...
        def __str__(self) -> str: return "box"
        def __del__(self) -> None: ...

    @dataclasses.dataclass
    class Pair:
        a: int
        def reset(self) -> None: ...
        def step(self) -> int: self.a += 1; return self.a
        def twice(self) -> int: return self.step() + self.step()

    @dataclasses.dataclass
    class Cart:
        items: list[str]
        def add(self, item: str) -> int: self.items.append(item); return len(self.items)
        def take(this) -> str: items = this.items; return items.pop()
        def last(self) -> str: items = self.items[:]; items.sort(); return items.pop()
        def depth(self, n: int) -> int: return n and self.depth(n - 1)
"""
SKIPPED = {
    "untyped": "parameter `a`: it has no annotation",
    "no_result": "its result has no annotation",
    "starred": "it takes `*values`",
    "unknown": "`Missing` cannot be evaluated",
    "union": "is a union",
    "bare_list": "does not say what it holds",
    "half": "float16",
    "takes_callable": "a callable",
    "generic": "has no C form",
    "recursive": "contains itself",
    "foreign": "C has no way to get a `date`",
    "waits": "`async`",
    "managed": "context manager",
    "hidden": "it takes `*args`",
    "Box.odd": "`object` has no C form",
    "Box.__str__": "no syntax for this special method",
    "Pair.step": "would be lost",
    "Pair.twice": "would be lost",
    "Cart.add": "would be lost",
    "Cart.take": "would be lost",
    "Pair.reset": "would be lost",
}


def test_nothing_vanishes_silently(embed, execute):
    library = embed({"odd.py": AWKWARD})
    pattern = r"odd\.py:\d+: warning\[not-exported\]: `(\S+)` is skipped: (.*)\n  remedy: \w"
    reasons = dict(re.findall(pattern, library.warnings))
    assert reasons.keys() == SKIPPED.keys()
    assert [name for name, part in SKIPPED.items() if part not in reasons[name]] == []
    assert "`gap` always gets the default for `verbose`" in library.warnings
    assert not re.search("odd_join|_private", library.header)
    assert not list(library.folder.parent.rglob("__pycache__"))
    host = """
        int64_t n;
        odd_Box *box;
        odd_datetime *time;
        assert(!odd_gap(5, 1, &n) && n == 4);
        assert(!odd_less_one(5, 2, &n) && n == 3);
        assert(!odd_Box_size(&n) && n == 1);
        assert(!odd_Box_new(&box) && !odd_Box_size_(box, &n) && n == 2);
        assert(!odd_now(&time) && !odd_year(time, &n) && n == 2000);
    """
    execute(library.host(host))


CASUAL = """
    import dataclasses, decimal, pickle
    import numpy as np
    import numpy.typing as npt

    def doubled(x: np.ndarray) -> np.ndarray: return x * 2
    def stamps() -> np.ndarray: return np.array([2**53 + 1])
    def total(x: npt.ArrayLike, weights: npt.ArrayLike | None = None) -> np.floating: return np.sum(x)
    def pick(x: npt.NDArray[np.floating], at: npt.NDArray[np.integer]) -> float | np.floating: return x[at].sum()
    def clear(x: npt.NDArray[np.float64]): x[:] = 0
    def order(values: list[float]): values.sort()
    def show(values: list[float]): values = list(values); values.sort()
    def answer(a: int): return 42
    def price() -> decimal.Decimal: return decimal.Decimal(1)
    def main(): print("a program")

    @dataclasses.dataclass
    class Table:
        labels: np.ndarray
        def reset(self): self.labels = None

    # As the file would have saved it while it ran as a program.
    assert pickle.loads(b"c__main__\\nTable\\n.") is Table
"""


def test_annotations_as_scripts_have_them(embed, execute):
    library = embed({"casual.py": CASUAL})
    assert set(re.findall(r"warning\[(\S+)\]: `(\S+)`", library.warnings)) == {
        *(("assumed-dtype", name) for name in ("doubled", "stamps", "total", "Table.new", "Table.labels")),
        *(("not-exported", name) for name in ("answer", "main")),
        ("changes-lost", "order"),
        ("opaque-result", "price"),
    }
    assert library.warnings.count("`Table.labels`") == 1
    assert "int casual_Table_reset(casual_Table *self);" in library.header
    assert "Construct a new Decimal" not in library.header
    host = """
        double x[] = {1, 2}, *out, sum;
        int64_t at[] = {1, 1};
        const size_t two = 2, *shape;
        int ndim;
        assert(!casual_doubled(x, 1, &two, &out, &ndim, &shape) && out[1] == 4);
        assert(casual_stamps(&out, &ndim, &shape) == CASUAL_BAD_RESULT && strstr(casual_last_error(), "rounded"));
        assert(!casual_total((const double *)x, 1, &two, NULL, 0, NULL, &sum) && sum == 3);
        assert(!casual_pick(x, 1, &two, at, 1, &two, &sum) && sum == 4);
        assert(!casual_clear(x, 1, &two) && x[1] == 0);
    """
    execute(library.host(host))


def test_the_library_api_with_all_and_exclude(tmp_path, execute):
    (tmp_path / "other.py").write_text("def lent() -> None: ...")
    functions = "".join(f"def {name}() -> None: ...\n" for name in ("a", "b", "c"))
    (tmp_path / "my-api.py").write_text(f'from other import lent\n__all__ = ["a", "b", "lent", "gone"]\n{functions}')
    options = json.dumps({"input": "my-api.py", "exclude": ["b"], "python": sys.executable})
    code = f"import {{ embed }} from '{ROOT}/dist/index.js'; console.log(JSON.stringify(await embed({options})))"
    printed = execute(shutil.which("node"), "--input-type=module", "-e", code, cwd=tmp_path, env=dict(os.environ))
    result = json.loads(printed)
    assert result["exported"] == ["my_api_a", "my_api_lent"]
    assert [each["name"] for each in result["skipped"]] == ["gone"]
    assert result["libraryPath"] == str(tmp_path / "libmy_api.so")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\nimport sys; sys.exit(0)", "bad.py:2: error[import-failed]: importing the file raised SystemExit: 0"),
        ("import os; os._exit(0)", "importing the file ended Python"),
        ("\n\ndef f(:", "bad.py:3: error[import-failed]: importing the file raised SyntaxError"),
        ("import absent", "remedy: install it for"),
        ("from . import sibling", "an __init__.py"),
    ],
)
def test_a_file_that_cannot_be_imported(embed, text, expected):
    library = embed({"bad.py": text}, status=1)
    assert expected in library.warnings
    assert "ferrule_loader" not in library.warnings
    assert not library.folder.exists()


def test_wrong_inputs(ferrule, tmp_path):
    (tmp_path / "mine.py").write_text("def f() -> None: ...")
    (tmp_path / "mine.h").write_text("int by_hand;")
    for args, code in [
        (["absent.py"], "file-not-found"),
        (["mine.h"], "unknown-input"),
        (["mine.py", "-m", "a.b"], "bad-"),
    ]:
        assert f"error[{code}" in ferrule("embed", *args, cwd=tmp_path, status=1).stderr
    ferrule("embed", "mine.py", cwd=tmp_path, status=1)
    assert (tmp_path / "mine.h").read_text() == "int by_hand;"
