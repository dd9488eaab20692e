"""Callbacks from C's own threads, without the GIL, and while Python exits."""

import ctypes
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

HEADER = """
typedef int (*Task)(int x);
int on_threads(Task task, int threads, int x);
int on_threads_with_gil(Task task);
int here(Task task, int x);
int here_with_gil(Task task, int x);
void start(Task task);
void join(void);
void start_forever(Task task);
void at_exit(Task task);
"""
SOURCE = """
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
typedef struct { pthread_t thread; Task task; int x; } Job;
static Job background;
static void *work(void *data) { Job *job = data; job->x = job->task(job->x); return 0; }
static void *work_forever(void *data) { for (;;) work(data); return 0; }
int on_threads(Task task, int threads, int x) {
    Job jobs[8];
    int sum = 0;
    for (int i = 0; i < threads; i++) {
        jobs[i] = (Job){.task = task, .x = x + i};
        pthread_create(&jobs[i].thread, 0, work, &jobs[i]);
    }
    for (int i = 0; i < threads; i++) { pthread_join(jobs[i].thread, 0); sum += jobs[i].x; }
    return sum;
}
int on_threads_with_gil(Task task) { return on_threads(task, 4, 0); }
int here(Task task, int x) { return task(x); }
int here_with_gil(Task task, int x) { return task(x); }
void start(Task task) { background.task = task; pthread_create(&background.thread, 0, work, &background); }
void join(void) { pthread_join(background.thread, 0); }
void start_forever(Task task) {
    background.task = task;
    pthread_create(&background.thread, 0, work_forever, &background);
}
static Task last;
static void run_last(void) { printf("C got %d\\n", last(1)); }
void at_exit(Task task) { last = task; atexit(run_last); }
"""
TOML = """
libraries = ["pthread"]
[function]
on_threads.nogil = true
here.nogil = true
join.nogil = true
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, SOURCE, TOML)


def test_callbacks_run_together_on_cs_threads(m):
    barrier = threading.Barrier(8, timeout=60)

    def task(x):
        barrier.wait()
        return m.here(lambda y: m.here_with_gil(abs, -y), x)

    assert m.on_threads(task, 8, 0) == 28


def test_each_exception_reaches_the_call_that_started_its_thread(m):
    barrier = threading.Barrier(4, timeout=60)

    def task(x):
        barrier.wait()
        raise KeyError(x)

    with ThreadPoolExecutor(4) as pool:
        futures = [pool.submit(m.on_threads, task, 1, x) for x in range(4)]
    assert [future.exception().args for future in futures] == [(0,), (1,), (2,), (3,)]


def test_an_exception_with_no_call_to_raise_it_is_reported(m, monkeypatch):
    seen, has_returned = [], threading.Event()
    monkeypatch.setattr(sys, "unraisablehook", lambda report: seen.append(report.exc_type))
    m.start(lambda x: has_returned.wait() // 0)
    has_returned.set()
    m.join()
    assert seen == [ZeroDivisionError]


def test_calls_from_a_ctypes_callback_under_nogil(m):
    task = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int)(lambda x: m.here_with_gil(abs, x) + m.here(abs, x))
    assert m.here(m.ffi.cast("Task", task), -2) == 4


def test_a_deadlock_on_the_gil_prints_a_hint(m):
    argv = [sys.executable, "-c", f"import {m.__name__} as m; m.on_threads_with_gil(abs)"]
    with subprocess.Popen(argv, cwd=Path(m.__file__).parent, stderr=subprocess.PIPE, text=True) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        hint = process.stderr.readline()
        watchdog.cancel()
        process.kill()
        assert "nogil" in hint and "on_threads_with_gil()" in hint
        assert process.stderr.read() == ""


def test_a_thread_that_goes_on_calling_does_not_disturb_the_exit(m, run_python):
    code = """
        import threading
        called = threading.Event()
        m.start_forever(lambda x: called.set() or 0)
        called.wait()
    """
    assert [run_python(code, m).stderr for _ in range(5)] == [""] * 5


def test_after_shutdown_c_gets_zero(m, run_python):
    done = run_python("m.at_exit(lambda x: print('ran') or 5)", m)
    assert (done.stdout, done.stderr) == ("C got 0\n", "")


def test_pythons_exit_handlers_can_still_use_callbacks(m, run_python):
    code = f"import atexit; atexit.register(lambda: print(m.here(abs, -3))); import {m.__name__} as m"
    assert run_python(code, Path(m.__file__).parent).stdout == "3\n"
