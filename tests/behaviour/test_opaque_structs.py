"""A struct that only a source defines stays opaque, and the way to its fields is named and works."""

import pytest

HEADER = """
#ifndef TANK_H
#define TANK_H
typedef struct tank_s Tank;
typedef struct valve_s Valve;
int level(const Tank *tank);
int flow(const Valve *valve);
#endif
"""
SOURCE = """
#include "tank.h"
/* struct valve_s { int flow; }; */
struct __attribute__((aligned(8))) tank_s { int litres; };
int level(const struct tank_s *tank) { return tank->litres; }
int flow(const struct valve_s *valve_s) { return valve_s != 0; }
"""


@pytest.mark.parametrize(
    ("source", "advice", "inputs"),
    [
        ("tank.c", "--include tank.c", ["tank.h", "--include", "tank.c"]),
        ("tank.cpp", "the sources without the header", ["tank.cpp"]),
    ],
)
def test_the_way_to_the_fields(ferrule, run_python, tmp_path, source, advice, inputs):
    (tmp_path / "tank.h").write_text(HEADER)
    (tmp_path / source).write_text(SOURCE)
    report = ferrule("inspect", "tank.h", source, cwd=tmp_path).stdout
    assert "litres" not in report
    assert (report.count(f"only {source} defines it"), report.count(advice)) == (1, 1)

    ferrule("build", "tank.h", source, cwd=tmp_path)
    assert advice in run_python("import tank; tank.Tank()", tmp_path, status=1).stderr

    ferrule("build", *inputs, cwd=tmp_path)
    run_python("import tank; assert tank.level(tank.Tank(litres=3)) == 3", tmp_path)
