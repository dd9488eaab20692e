"""`consumed` on a callback's result and together with `kept-by`, and arguments that are kept on a guess."""

import gc
import weakref

import pytest

HEADER = """
#include <stdlib.h>
#include <string.h>
#define F static inline
typedef struct { unsigned char *data; } Job;
typedef struct { Job *job; } Queue;
static int freed;
F int freed_jobs(void) { int count = freed; freed = 0; return count; }
F Job *job_new(void) { return calloc(1, sizeof(Job)); }
F void job_free(Job *job) { freed += job != NULL; free(job); }
F Queue *queue_new(void) { return calloc(1, sizeof(Queue)); }
F void queue_free(Queue *queue) { job_free(queue->job); free(queue); }
F void queue_take(Queue *queue, Job *job) { queue->job = job; }
F int queue_peek(Queue *queue) { return *queue->job->data; }
F void queue_ref_job(Queue *queue, const Job *job) { (void)queue, (void)job; }
F void queue_set_buffer(Queue *queue, char *buffer) { (void)queue, (void)buffer; }
F Job *job_new_like(Job *model) { (void)model; return job_new(); }
F void queue_add(Queue *queue, Job *job) { queue->job = job; }
F void run(Job *(*make)(void)) { job_free(make()); }
F size_t name_size(char *(*make)(void)) { char *name = make(); size_t n = strlen(name); free(name); return n; }
F void relay(void *(*make)(void), void (*drop)(void *item)) { drop(make()); }
"""
TOML = """
[function.job_new]
returns.free = "job_free"
[function.queue_take]
params.job = { consumed = true, kept-by = "queue" }
[function.queue_ref_job]
derive = false
[function.queue_set_buffer]
derive = false
[function.run]
params.make.returns.consumed = true
[function.name_size]
params.make.returns.consumed = true
[function.relay]
params.make.returns = { as = "object", consumed = true }
params.drop.params.item = { as = "object", consumed = true }
"""


class Bytes(bytearray):
    """Unlike a bytearray, it takes weak references."""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


def test_c_frees_what_a_callback_returns(m):
    jobs = [m.job_new()]
    m.run(lambda: jobs[0])
    assert "closed" in repr(jobs.pop())
    m.run(lambda: None)
    assert m.freed_jobs() == 1
    assert m.name_size(lambda: "four") == 4


def test_a_callback_cannot_give_away_pythons_memory(m):
    with pytest.raises(ValueError, match="Python allocated"):
        m.run(m.Job)
    assert m.freed_jobs() == 0


def test_a_returned_python_object_is_given_once(m):
    seen = []
    m.relay(Bytes, lambda item: seen.append(weakref.ref(item)))
    assert seen[0]() is None


def test_what_a_consumed_object_kept_lasts_as_long_as_its_holder(m):
    queue, job, data = m.queue_new(), m.job_new(), Bytes(b"a")
    job.data = data
    kept = weakref.ref(data)
    queue.take(job)
    assert "closed" in repr(job)
    del job, data
    gc.collect()
    assert kept() is not None
    assert (queue.peek(), m.freed_jobs()) == (ord("a"), 0)
    queue.close()
    assert (kept(), m.freed_jobs()) == (None, 1)


def test_what_c_seems_to_keep_lasts_as_long_as_the_first_object(m):
    queue, data = m.queue_new(), Bytes(b"a")
    queue.set_buffer(data)
    queue.ref_job(m.job_new())
    kept = weakref.ref(data)
    del data
    assert (kept(), m.freed_jobs()) == (b"a", 0)
    del queue
    assert (kept(), m.freed_jobs()) == (None, 1)


def test_a_handle_that_is_kept_on_a_guess_can_be_closed(m):
    with m.queue_new() as queue:
        with m.job_new() as job:
            queue.ref_job(job)
        assert m.freed_jobs() == 1
    assert m.freed_jobs() == 0


def test_what_was_made_with_no_owner_is_borrowed_from_what_adopts_it(m):
    queue, job = m.queue_new(), m.job_new_like(m.ffi.NULL)
    queue.add(job)
    queue.close()
    assert ("closed" in repr(job), m.freed_jobs()) == (True, 1)
