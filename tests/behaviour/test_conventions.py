"""Calling conventions other than the platform's own."""

import platform
import sys

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform == "win32" or platform.machine() != "x86_64",
    reason="ms_abi is a second convention only on x86-64 Unix",
)

HEADER = """
#define MS __attribute__((ms_abi))
typedef double (MS *Mixed)(int, double, long long, float, int, double);
typedef struct { int (MS *step)(int); } Table;
double MS add(int a, double b);
double MS subtract(int a, double b);
double spread(Mixed f);
double written_out(double (MS *f)(int, double), double kept);
double usual(double (*f)(int, double));
int run(const Table *table);
Mixed choose(void);
"""
SOURCE = """
double MS add(int a, double b) { return a + b; }
double MS subtract(int a, double b) { return a - b; }
double spread(Mixed f) { return f(1, 2.5, 3, 4.5f, 5, 6.5); }
double written_out(double (MS *f)(int, double), double kept) { return f(1, 2) * kept; }
double usual(double (*f)(int, double)) { return f(1, 2); }
int run(const Table *table) { return table->step(20); }
static double MS sum(int a, double b, long long c, float d, int e, double f) { return a + b + c + d + e + f; }
Mixed choose(void) { return sum; }
"""


@pytest.mark.parametrize("cpp", [False, True])
def test_functions_callbacks_and_pointers_keep_their_convention(bind, cpp):
    m = bind(HEADER, SOURCE, cpp=cpp)
    assert (m.add(1, 2.5), m.subtract(1, 2.5)) == (3.5, -1.5)
    assert m.spread(lambda *args: float(args == (1, 2.5, 3, 4.5, 5, 6.5))) == 1
    assert (m.written_out(lambda a, b: a + b, 10), m.written_out(m.add, 10)) == (30, 30)
    assert m.usual(m.subtract) == -1
    assert m.run(m.Table(step=lambda x: x + 1)) == 21
    assert m.choose()(1, 2, 3, 4, 5, 6) == 21
