"""Whatever Python owns is freed when it is closed, or at exit, or else the user is told why not."""

import errno
import gc
import sys
import warnings

import pytest

HEADER = r"""
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define F static inline
static int count;
F int live(void) { return count; }
#define MAKE(T) (count++, (T *)calloc(1, 128))
#define END(p) (count--, free((void *)(p)))

/* A log holds its text back until it is closed. */
typedef struct { FILE *file; char text[64]; } Log;
F Log *log_open(const char *path) { Log *log = MAKE(Log); log->file = fopen(path, "w"); return log; }
F void log_puts(Log *log, const char *text) { strcat(log->text, text); }
F void log_close(Log *log) { fputs(log->text, log->file); fclose(log->file); END(log); }
F void log_set_default(Log *log) { (void)log; }

typedef struct Page Page;
typedef struct { unsigned char bytes[20]; } Digest;
typedef struct { char *ptr; size_t size; } Text;
F Page *page_new(void) { return MAKE(Page); }
F void page_free(Page *page) { END(page); }
F void page_show(const Page *page, Log *log) { (void)page; log_puts(log, "page"); }
F void page_write(Page *page, Log *out) { page_show(page, out); }
F void page_dump(Page *page, Log *log) { page_show(page, log); }
F void digest_of(Digest *digest, Log *log) { (void)digest; log_puts(log, "page"); }
F void text_of(Text *text, Log *log) { (void)text; log_puts(log, "page"); }
F void page_mix(Page *page, Page *other) { (void)page, (void)other; }
F void page_delete_line(Page *page, const char *key) { (void)page, (void)key; }
F const Page *page_peek(const Page *page) { return (const Page *)((const char *)page + 8); }
F void page_set_pixels(Page *page, unsigned char *pixels, size_t len) { (void)page, (void)pixels, (void)len; }
F void page_on_change(Page *page, void (*changed)(void *), void *user) { (void)page, (void)changed, (void)user; }

typedef struct Copy Copy;
F Copy *copy_init(Page *to, Page *from) { (void)to, (void)from; return MAKE(Copy); }
F void copy_finish(Copy *copy) { END(copy); }

typedef struct Font Font;
F const Font *font_create(void) { return MAKE(Font); }
F Font *font_new(void) { return MAKE(Font); }
F void font_free(const Font *font) { END(font); }

typedef struct Sound Sound;
typedef struct { int rate; const char *title; char codec[16]; } SoundInfo;
F Sound *sound_open(const char *path, SoundInfo *info) { info->rate = *path; return MAKE(Sound); }
F void sound_close(Sound *sound) { END(sound); }
typedef struct { int used; char bytes[64]; } Pool;
static Pool the_pool;
F Pool *pool_get(void) { return &the_pool; }
F Sound *sound_alloc(Pool *pool) { return (Sound *)(pool->bytes + 4); }

typedef struct Session Session;
typedef struct Shape Shape;
F Session *session_new(void) { return MAKE(Session); }
F void session_free(Session *session) { END(session); }
F Shape *shape_create_r(Session *session) { (void)session; return MAKE(Shape); }
F void shape_destroy_r(Session *session, Shape *shape) { (void)session; END(shape); }

typedef struct Disk Disk;
typedef struct Tape Tape;
typedef struct Drum Drum;
F Disk *disk_open(void) { return MAKE(Disk); }
F int disk_close(Disk *disk) { END(disk); return -5; }
F const char *explain(int code) { return code == -5 ? "full" : "fine"; }
F Tape *tape_open(void) { return MAKE(Tape); }
F int tape_close(Tape *tape) { END(tape); errno = ENOSPC; return -1; }
F Drum *drum_open(void) { return MAKE(Drum); }
F int drum_status(Drum *drum) { return !*(char *)drum; }
F int drum_close(Drum *drum) { END(drum); return 0; }

F double apply(double (*f)(double, void *), void *user) { return f(1, user); }
F double apply_kept(double (*f)(double, void *), void *user) { return f(1, user); }
F void remember(void *thing) { (void)thing; }
static char *last_words;
F void say_last_words(void) { puts(last_words); }
F void farewell_set_buffer(char *buffer) { last_words = buffer; atexit(say_last_words); }
"""
TOML = """
[function]
disk_close.error = { when = "result < 0", message = "explain(result)" }
tape_close = { nogil = true, error = { when = "result < 0", errno = true } }
drum_close.error.when = "drum_status(drum)"
apply_kept.params.f.scope = "kept"
# These stubs stand for functions of which only the name is known.
apply.derive = false
page_mix.derive = false
page_set_pixels.derive = false
remember.params.thing = { as = "object", consumed = true }
"""


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER, toml=TOML)


@pytest.fixture(autouse=True)
def no_other_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.fixture
def leaked(m):
    gc.collect()
    before = m.live()
    return lambda: m.live() - before


@pytest.mark.parametrize(
    ("function", "maker"),
    [
        ("page_show", "page_new"),
        ("page_write", "page_new"),
        ("page_dump", "page_new"),
        ("digest_of", "Digest"),
        ("text_of", "Text"),
    ],
)
def test_an_object_that_is_only_used_is_still_closed(m, tmp_path, function, maker):
    with m.log_open(tmp_path / "log") as log:
        getattr(m, function)(getattr(m, maker)(), log)
    assert (tmp_path / "log").read_text() == "page"


def test_neither_of_two_equals_takes_the_other(m, leaked):
    with m.page_new() as to, m.page_new() as source, m.copy_init(to, source):
        to.delete_line("key")
    assert leaked() == 0


def test_a_close_that_frees_nothing_names_the_setting(m, leaked):
    other = m.page_new()
    m.page_new().mix(other)
    with pytest.warns(RuntimeWarning, match=r"not freed.*params.other.consumed = false under \[function.page_mix\]"):
        other.close()
    assert leaked() == 1


def test_a_struct_of_plain_facts_owns_no_handle(m, leaked):
    m.sound_open("a", m.SoundInfo())
    assert leaked() == 0


def test_an_object_inside_its_pool_is_not_freed(m, leaked):
    m.sound_alloc(m.Pool())
    m.sound_alloc(m.pool_get())
    assert leaked() == 0


def test_a_borrowed_const_object_cannot_be_closed(m, leaked):
    page = m.page_new()
    for close in (m.Page.close, m.Page.__enter__):
        with pytest.raises(TypeError, match="const and borrowed"):
            close(page.peek())
    assert leaked() == 1


def test_a_const_object_is_closed_if_its_destructor_takes_one(m, leaked):
    with m.font_create():
        assert leaked() == 1
    assert leaked() == 0


def test_a_destructor_with_a_context_ends_its_object_alone(m, leaked):
    with m.session_new() as session:
        shape = m.shape_create_r(session)
        m.shape_destroy_r(session, shape)
        with pytest.raises(ValueError, match="closed"):
            m.shape_destroy_r(session, shape)
    assert leaked() == 0


def test_close_raises_what_the_destructor_would(m, leaked):
    with pytest.raises(m.ffi.Error, match=r"disk_close\(\) failed: full") as caught, m.disk_open() as disk:
        pass
    assert caught.value.code == -5
    disk.close()
    with pytest.raises(OSError) as caught:
        m.tape_open().close()
    assert (caught.value.errno, leaked()) == (errno.ENOSPC, 0)


def test_a_failure_in_a_dropped_object_is_reported(m, monkeypatch):
    seen = []
    monkeypatch.setattr(sys, "unraisablehook", lambda report: seen.append(report.exc_type))
    m.disk_open()
    tape = m.tape_open()
    m.live()
    del tape
    assert (seen, m.ffi.errno()) == ([m.ffi.Error, OSError], 0)


def test_close_does_not_read_the_freed_object_for_a_rule(m, leaked):
    m.drum_open().close()
    assert leaked() == 0


def test_callbacks_that_pile_up_warn_once(m):
    with pytest.warns(RuntimeWarning, match=r'params.f.scope = "call" under \[function.apply\]') as caught:
        for _ in range(3000):
            m.apply(lambda x: x)
            m.apply_kept(lambda x: x)
    assert len(caught) == 1


def test_a_few_large_buffers_are_a_pile_too(m):
    with m.page_new() as page, pytest.warns(RuntimeWarning, match="params.pixels.kept-by = false"):
        for _ in range(8):
            page.set_pixels(bytearray(8 << 20))


def test_one_callback_for_each_object_is_no_pile(m, leaked):
    pages = [m.page_new() for _ in range(3000)]
    for page in pages:
        page.on_change(lambda: None)
    assert leaked() == 3000


HOLDS = {
    "lambda": "m.apply(lambda x: x)",
    "closure": "m.apply((lambda file, log: lambda x: file and log and x)(file, log)); del file, log",
    "object": "m.remember(Thing(file, log)); del file, log",
    "buffer": "m.farewell_set_buffer(Buffer(b'bye\\0'))",
    "handle": "m.log_set_default(log)",
}


@pytest.mark.parametrize("hold", HOLDS)
def test_files_and_objects_end_at_exit_whatever_c_holds(m, run_python, tmp_path, hold):
    code = f"""
        class Thing:
            def __init__(self, *parts): self.parts = parts
        class Buffer(bytearray):
            def method(self): pass
        file, log = open({str(tmp_path / "file")!r}, "w"), m.log_open({str(tmp_path / "log")!r})
        file.write("file")
        log.puts("log")
        {HOLDS[hold]}
    """
    done = run_python(code, m)
    assert [(tmp_path / name).read_text() for name in ("file", "log")] == ["file", "log"]
    assert (done.stdout, done.stderr) == ("bye\n" if hold == "buffer" else "", "")


CPP_HEADER = """
#include <fstream>
#include <string>
struct Listener { virtual ~Listener() = default; virtual int hear() { return 0; } };
inline void add_listener(Listener *listener) { static Listener *kept; kept = listener; kept->hear(); }
class Journal {
    std::ofstream file;
public:
    explicit Journal(const std::string &path) : file(path) { file << "journal"; }
};
struct Disk;
inline Disk *disk_open() { return reinterpret_cast<Disk *>(new char); }
inline int disk_close(Disk *disk) { delete reinterpret_cast<char *>(disk); return -5; }
"""


@pytest.fixture(scope="module")
def cpp(bind):
    return bind(CPP_HEADER, toml='[function]\ndisk_close.error.when = "result < 0"', cpp=True)


def test_a_subclass_that_cpp_holds_loses_no_file_at_exit(cpp, run_python, tmp_path):
    code = f"""
        class Mine(m.Listener):
            def hear(self): return 1
        file, journal = open({str(tmp_path / "file")!r}, "w"), m.Journal({str(tmp_path / "journal")!r})
        file.write("file")
        m.add_listener(Mine())
    """
    assert run_python(code, cpp).stderr == ""
    assert [(tmp_path / name).read_text() for name in ("file", "journal")] == ["file", "journal"]


def test_close_applies_the_error_rule_in_a_cpp_module(cpp):
    with pytest.raises(cpp.ffi.Error) as caught:
        cpp.disk_open().close()
    assert caught.value.code == -5
