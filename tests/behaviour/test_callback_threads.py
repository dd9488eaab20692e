"""Callbacks from C's own threads, without the GIL, and while Python exits."""

import ctypes
import re
import subprocess
import sys
import threading
import weakref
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
int thrice_on_a_thread(Task task);
int until_done(Task is_done);
typedef struct Worker Worker;
Worker *worker_new(Task task);
void worker_stop(Worker *worker);
void worker_free(Worker *worker);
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
static void *work_thrice(void *data) { work(data); work(data); return work(data); }
int thrice_on_a_thread(Task task) {
    Job job = {.task = task};
    pthread_create(&job.thread, 0, work_thrice, &job);
    pthread_join(job.thread, 0);
    return job.x;
}
int until_done(Task is_done) { while (!is_done(0)) {} return 0; }
struct Worker { Job job; };
Worker *worker_new(Task task) {
    Worker *worker = calloc(1, sizeof *worker);
    worker->job.task = task;
    pthread_create(&worker->job.thread, 0, work_forever, &worker->job);
    return worker;
}
void worker_stop(Worker *worker) { pthread_join(worker->job.thread, 0); }
void worker_free(Worker *worker) { worker_stop(worker); free(worker); }
"""
TOML = """
libraries = ["pthread"]
[function]
on_threads.nogil = true
here.nogil = true
join.nogil = true
thrice_on_a_thread.nogil = true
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


def test_a_thread_of_cs_keeps_its_python_state_until_it_has_ended(m):
    local, values = threading.local(), weakref.WeakSet()

    class Count:
        runs = 0

    def task(_):
        values.add(vars(local).setdefault("count", Count()))
        local.count.runs += 1
        return local.count.runs

    assert [m.thrice_on_a_thread(task) for _ in range(20)] == [3] * 20
    assert len(values) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="NOT TESTED: Windows has no fork")
def test_a_fork_while_cs_threads_come_and_go(m, run_python):
    code = """
        import os, signal, threading, warnings
        warnings.simplefilter("ignore", DeprecationWarning)
        signal.alarm(300)
        stop = threading.Event()
        def churn():
            while not stop.is_set(): m.on_threads(abs, 4, 0)
        thread = threading.Thread(target=churn)
        thread.start()
        statuses = {os.waitpid(os.fork() or os._exit(m.here(abs, -7)), 0)[1] >> 8 for _ in range(100)}
        stop.set()
        print(statuses)
    """
    assert run_python(code, m).stdout == "{7}\n"


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("m.on_threads_with_gil(abs)", "on_threads_with_gil() holds.*nogil"),
        ("m.worker_new(abs).stop()", "worker_stop() holds.*nogil"),
        ("m.worker_new(abs).close()", "the destructor of .*Worker holds.*nogil"),
        ("m.until_done(lambda _: signal.raise_signal(signal.SIGINT))", "KeyboardInterrupt.*on-error"),
    ],
)
def test_a_call_that_cannot_end_prints_a_hint(m, statement, words):
    handler = "signal.signal(signal.SIGINT, signal.default_int_handler)"
    argv = [sys.executable, "-c", f"import signal, {m.__name__} as m; {handler}; {statement}"]
    with subprocess.Popen(argv, cwd=Path(m.__file__).parent, stderr=subprocess.PIPE, text=True) as process:
        watchdog = threading.Timer(60, process.kill)
        watchdog.start()
        hint = process.stderr.readline()
        watchdog.cancel()
        process.kill()
        assert re.search(words.replace("()", r"\(\)"), hint), hint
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
