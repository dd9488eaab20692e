"""What only Windows has. These run in a Windows Python: see scripts/test-windows.sh."""

import errno
import sys
import threading

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="NOT TESTED: run `npm run test:windows`")

HEADER = """
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#ifdef __cplusplus
#define IS_CPP 1
#else
#define IS_CPP 0
#endif
DECLARE_HANDLE(HWIDGET);
typedef void *HPRIVATE;
#define NO_WIDGET ((HWIDGET)-2)
#define ICON_NAME MAKEINTRESOURCEW(32512)
#define GREETING L"h\\U0001F40D"
typedef struct { HANDLE file; const HWND window; HANDLE pair[2]; WCHAR name[4]; long small; } Entry;

HANDLE same(HANDLE handle);
HWIDGET widget(const HWIDGET given);
HPRIVATE private_pointer(void);
void open_event(PHANDLE event);
DWORD wait_any(DWORD count, const HANDLE *handles);
HANDLE through(HANDLE (CALLBACK *change)(HWND, LPARAM), HWND window);

BOOL fail_with(DWORD code);
BOOL fail_slowly(DWORD code);
int maybe(DWORD code);
int each(DWORD code);
DWORD previous_error(void);
DWORD error_across(void (*callback)(void));
int fail_in_c(int number);

long same_long(long value);
size_t units(LPCWSTR text);
LPCWSTR same_text(LPCWSTR text);
long double third(long double value);
void fill(long double *values, size_t n);

double spread(double (WINAPI *f)(int, double, long long, float, int, double));
DWORD on_thread(LPTHREAD_START_ROUTINE start, LPVOID parameter);
int never_defined(void);
extern __thread int per_thread;
"""

SOURCE = """
#include <errno.h>
HANDLE same(HANDLE handle) { return handle; }
HWIDGET widget(const HWIDGET given) { return given; }
HPRIVATE private_pointer(void) { static int place; return &place; }
void open_event(PHANDLE event) { *event = CreateEventW(NULL, TRUE, TRUE, NULL); }
DWORD wait_any(DWORD count, const HANDLE *handles) { return WaitForMultipleObjects(count, handles, TRUE, 0); }
HANDLE through(HANDLE (CALLBACK *change)(HWND, LPARAM), HWND window) { return change(window, -1); }
BOOL fail_with(DWORD code) { SetLastError(code); return FALSE; }
BOOL fail_slowly(DWORD code) { return fail_with(code); }
int maybe(DWORD code) { if (code) SetLastError(code); return -1; }
int each(DWORD code) { return maybe(code); }
DWORD previous_error(void) { return GetLastError(); }
DWORD error_across(void (*callback)(void)) { SetLastError(87); callback(); return GetLastError(); }
int fail_in_c(int number) { errno = number; return -1; }
long same_long(long value) { return value; }
size_t units(LPCWSTR text) { return (size_t)lstrlenW(text); }
LPCWSTR same_text(LPCWSTR text) { return text; }
long double third(long double value) { return value / 3; }
void fill(long double *values, size_t n) { while (n--) values[n] = 1; }
double spread(double (WINAPI *f)(int, double, long long, float, int, double)) {
    return f(1, 2.5, 1LL << 40, 4.5f, 5, 6.5);
}
DWORD on_thread(LPTHREAD_START_ROUTINE start, LPVOID parameter) {
    DWORD code = 0;
    HANDLE thread = CreateThread(NULL, 0, start, parameter, 0, NULL);
    WaitForSingleObject(thread, INFINITE);
    GetExitCodeThread(thread, &code);
    CloseHandle(thread);
    return code;
}
__thread int per_thread = 4;
"""

TOML = """
[function]
open_event.params.event.dir = "out"
fail_slowly = { nogil = true, error = { when = "!result", winerror = true } }
maybe.error = { when = "result == -1 && GetLastError() != 0", winerror = true }
each = { vectorize = true, error = { when = "result == -1 && GetLastError() != 0", winerror = true } }
fail_in_c.error = { when = "result < 0", errno = true }
on_thread.nogil = true
"""


@pytest.fixture(scope="module", params=["C", "C++"])
def m(bind, request):
    return bind(HEADER, SOURCE, TOML, cpp=request.param == "C++")


def test_a_handle_is_an_int(m):
    assert (m.same(1234), m.same(None), m.same(-1), m.widget(m.NO_WIDGET)) == (1234, 0, 2**64 - 1, 2**64 - 2)
    assert m.through(lambda window, number: window + number, 8) == 7
    entry = m.Entry(file=4, pair=[5, 6])
    assert (entry.file, entry.window, list(entry.pair)) == (4, 0, [5, 6])
    with pytest.raises(TypeError, match="expected a handle"):
        m.same(b"bytes")
    with pytest.raises(OverflowError):
        m.same(2**64)


def test_handles_as_outputs_and_in_arrays(m):
    assert m.wait_any(handles=[m.open_event(), m.open_event()]) == 0


def test_other_pointers_stay_pointers(m):
    assert isinstance(m.private_pointer(), m.ffi.Pointer)
    if not m.IS_CPP:  # C++ binds no pointer macros
        assert m.ffi.address(m.ICON_NAME) == 32512


def test_the_last_error_outlasts_python(m, tmp_path):
    m.fail_with(1234)
    assert not (tmp_path / "absent").exists()
    other = threading.Thread(target=m.fail_with, args=[5])
    other.start()
    other.join()
    assert (m.ffi.winerror(), m.previous_error()) == (1234, 1234)
    assert m.error_across(lambda: (tmp_path / "absent").exists()) == 87


def test_errors_become_os_errors(m):
    for call in (lambda: m.fail_slowly(5), lambda: m.maybe(5), lambda: m.each([0, 5, 0], threads=2)):
        with pytest.raises(PermissionError) as caught:
            call()
        assert caught.value.winerror == 5
    m.fail_with(5)
    assert m.maybe(0) == -1
    with pytest.raises(FileNotFoundError):
        m.fail_in_c(errno.ENOENT)


def test_long_has_32_bits_and_wide_text_is_utf_16(m):
    assert (m.ffi.sizeof("long"), m.same_long(-(2**31))) == (4, -(2**31))
    with pytest.raises(OverflowError):
        m.same_long(2**31)
    assert (m.units("a🐍"), m.same_text("a🐍\ud800"), m.GREETING) == (3, "a🐍\ud800", "h🐍")
    assert m.Entry(name="a🐍").name == "a🐍"
    with pytest.raises(ValueError):
        m.Entry(name="a🐍🐍")


def test_numpys_long_double_is_not_mistaken_for_mingws(m):
    numpy = pytest.importorskip("numpy")
    assert m.third(1.5) == 0.5
    with pytest.raises(TypeError):
        m.fill(numpy.zeros(4, numpy.longdouble))


def test_a_callback_gets_arguments_from_registers_and_the_stack(m):
    seen = []
    assert m.spread(lambda *args: seen.append(args) or 0.5) == 0.5
    assert seen == [(1, 2.5, 2**40, 4.5, 5, 6.5)]


def test_a_callback_on_a_thread_of_windows(m):
    assert [m.on_thread(lambda: 42) for _ in range(50)] == [42] * 50


def test_the_probe(m):
    assert (hasattr(m, "never_defined"), m.vars.per_thread) == (False, 4)


def test_the_stub(m, stubtest):
    stubtest(m)
