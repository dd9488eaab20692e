"""What users stored with an earlier release opens whole: a ferrule.toml, and pickles."""

import errno
import pickle
import shutil
import sys
import types
from pathlib import Path

import numpy as np
import pytest

STORED = Path(__file__).parent.parent / "unit/compatibility/pinned/format-1"


@pytest.fixture(scope="module")
def m(ferrule, load, tmp_path_factory):
    folder = shutil.copytree(STORED, tmp_path_factory.mktemp("stored") / "project")
    assert ferrule("build", cwd=folder).stderr == ""
    return load(folder, "stored")


def test_each_setting_means_what_it_meant(m):
    assert (m.divide(7), m.divide(7, 3), m.evens(6)) == ((3, 1), (2, 1), (3, [0, 2, 4]))
    assert (m.corner([[1, 2], [3, 4]]), m.copy_of("a"), m.copy_of(None), m.words(["a", "b"])) == (3, b"a", b"", 2)
    assert m.scaled(np.array([1.0, 2.0])).tolist() == [20, 40]
    assert m.is_even(2) is True
    assert not hasattr(m, "hidden") and not hasattr(m, "private_one")
    with pytest.raises(m.ffi.Error, match="no parts"):
        m.divide(1, 0)
    with pytest.raises(FileNotFoundError):
        m.fail_with(errno.ENOENT)


def test_the_settings_about_objects_do_too(m):
    with m.series_of(2) as series:
        m.series_title(series, "a" * 3)
        assert (series.values, series.title, m.series_run(series, lambda value: 4)) == ([0, 0], "aaa", 8)
        assert m.series_all(series) == [series]
    with pytest.raises(ValueError, match="closed"):
        m.series_reset(series)


@pytest.mark.parametrize("protocol", ["2", "5"])
def test_pickles_load(m, monkeypatch, protocol):
    user = types.ModuleType("stored_user")
    user.Named = type("Named", (m.Point,), {})
    monkeypatch.setitem(sys.modules, "stored_user", user)
    rows = [line.split() for line in (STORED / "pickles.txt").read_text().splitlines()[1:]]
    loaded = types.SimpleNamespace(
        **{name: pickle.loads(bytes.fromhex(text)) for name, p, text in rows if p == protocol}
    )

    assert loaded.point == m.Point(1.5, -2)
    assert loaded.reading == m.Reading(m.Point(1, 2), [[1, 2], [3, -4]], "north", m.STORMY, 1, -7)
    assert loaded.word.whole == 0x01020304
    assert loaded.weather is m.Weather.STORMY
    assert (type(loaded.named), loaded.named.y, loaded.named.name) == (user.Named, 4, "home")
    assert (type(loaded.error), loaded.error.code) == (m.ffi.Error, -2)
