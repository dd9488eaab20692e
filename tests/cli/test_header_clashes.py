"""A header that compiles alone builds, whatever its names, and so does what `generate` makes of it."""

import json

import pytest

C_HEADER = """
    typedef unsigned size_t;
    typedef int ptrdiff_t;
    typedef unsigned short wchar_t;
    typedef struct { char unused; } max_align_t;
    typedef unsigned long long __uint64_t;
    typedef long long int64_t;
    #define NULL 0
    struct Extent { size_t bytes; ptrdiff_t shift; wchar_t letter; __uint64_t stamp; };
    static inline size_t total(const int *items, size_t count) {
        return count ? items[0] + total(items + 1, count - 1) : 0;
    }
    static inline int64_t apply(int (*change)(int), int to) { return change(to); }
    static inline int second(const wchar_t *letters) { return letters[1]; }
    #define value 1
    #define self 2
    #define result 3
    #define args 4
    #define done 5
    #define size(x) ((int)(x) + value)
"""
C_CHECK = "m.Extent(9, -1, 65).bytes, m.total([1, 2]), m.apply(abs, -3), m.second([6, 7]), m.value, m.self, m.done"
C_RESULT = "(9, 3, 3, 7, 1, 2, 5)"


def compile_generated(here, *inputs, compiler="cc"):
    """As a build system does that knows only the source and the recipe."""
    done = here.ferrule("generate", *inputs, "-o", "out", "--json")
    generated = json.loads(done.stdout)
    recipe = generated["recipe"]
    objects = []
    if "runtimePath" in generated:
        objects = ["runtime.o"]
        here.run("cc", *recipe["runtimeCflags"], "-O0", "-c", generated["runtimePath"], "-o", "runtime.o")
    sources = [generated["sourcePath"], *recipe["sources"], *objects]
    output = here.path / "out" / here.module_file(generated["name"]).name
    here.run(compiler, *recipe["cflags"], "-O0", *sources, *recipe["ldflags"], "-o", output)
    return done.stderr


def test_c_header_that_restates_standard_types_and_has_plain_words_as_macros(here):
    here.write("own.h", C_HEADER)
    assert "warning" not in here.build("own.h", "-Wall", "-Wextra", "-Werror").stderr
    assert here.evaluate("own", C_CHECK) == C_RESULT
    assert compile_generated(here, "own.h") == ""
    assert here.evaluate("own", C_CHECK, "out") == C_RESULT


def test_standard_type_that_a_header_declares_only_if_the_system_has_not(here):
    guarded = "#ifndef _SIZE_T\ntypedef __SIZE_TYPE__ size_t;\n#endif\n"
    here.write("polite.h", guarded + "static inline size_t next(size_t x) { return x + 1; }")
    assert compile_generated(here, "polite.h") == ""
    assert here.evaluate("polite", "m.next(1)", "out") == "2"


def test_generate_sets_the_runtime_apart_if_the_header_takes_a_name_that_it_needs(here):
    here.write("bare.h", "enum Call { snprintf = 4 };\nstatic inline int calloc(int pages) { return pages + 1; }")
    assert "bare_runtime.c" in compile_generated(here, "bare.h", "-w")
    assert here.evaluate("bare", "int(m.snprintf), m.calloc(1)", "out") == "(4, 2)"


def test_cpp_header_with_the_names_of_system_headers_that_it_does_not_include(here, need):
    need("c++")
    here.write(
        "lean.hpp",
        """
        typedef unsigned long long size_t;
        typedef bool _Bool;
        enum class Token { EOF = 3, BIG_ENDIAN, errno, stdin };
        enum { BUFSIZ = 9 };
        struct FILE { size_t position; _Bool is_open; };
        struct timeval { int ticks; };
        struct clock { int hour; };
        namespace abi { inline int version() { return 2; } }
        inline int rand(int seed) { return seed; }
        inline double atoi(const char *) { return 0.5; }
        inline int htobe16(int x) { return x; }
        inline int fail() { throw 1; }
        #ifdef LITTLE_ENDIAN
        #error only a system header defines this
        #endif
        #define RAND_MAX 6
        #define T 7
        """,
    )
    check = (
        "int(m.Token.EOF), int(m.Token.errno), m.BUFSIZ, m.FILE(8).position, m.timeval(1).ticks, m.clock(2).hour,"
        "m.version(), m.rand(4), m.atoi(''), m.htobe16(1), m.RAND_MAX, m.T"
    )
    expected = "(3, 5, 9, 8, 1, 2, 2, 4, 0.5, 1, 6, 7)"
    assert here.build("lean.hpp").stderr == ""
    assert here.evaluate("lean", check) == expected
    compile_generated(here, "lean.hpp", compiler="c++")
    assert here.evaluate("lean", check, "out") == expected


def test_cpp_header_with_plain_words_as_macros(here, need):
    need("c++")
    words = ["value", "self", "result", "args", "out", "index", "data", "first", "second", "get", "type", "integer"]
    words += ["items", "count", "item", "text"]
    here.write(
        "words.hpp",
        """
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>
#define limit 12
struct Shape { virtual ~Shape() {} virtual int sides() const { return 0; } std::string label = "x"; };
inline int sides_of(const Shape &shape) { return shape.sides(); }
inline std::map<std::string, int> tally(const std::vector<std::string> &all) { return {{all[0], 1}}; }
inline std::optional<int> call(std::function<int(int)> change, int with = limit) { return change(with); }
#define size(x) ((int)(x) + value)
#define min(a, b) ((a) < (b) ? (a) : (b))
#define move(a, b)
#define emplace
#define DOUBLED (2 * self)
"""
        + "".join(f"#define {word} {number}\n" for number, word in enumerate(words)),
    )
    assert here.build("words.hpp").stderr == ""
    triangle = "type('Triangle', (m.Shape,), {'sides': lambda _: 3})()"
    check = f"m.sides_of({triangle}), m.Shape().label, m.tally(['a']), m.call(abs), "
    check += "m.value, m.integer, m.DOUBLED, m.size(4)"
    assert here.evaluate("words", check) == "(3, 'x', {'a': 1}, 12, 0, 11, 2, 4)"


@pytest.mark.parametrize("order", [1, -1])
def test_headers_without_guards_that_include_each_other(here, order):
    here.write("cell.h", "struct Cell { int row; };")
    here.write("grid.h", '#include "cell.h"')
    here.write("sheet.h", '#include "grid.h"\nstatic inline int row_of(struct Cell cell) { return cell.row; }')
    here.build(*["cell.h", "grid.h", "sheet.h"][::order], "-m", "sheet")
    assert here.evaluate("sheet", "m.row_of(m.Cell(4))") == "4"

    here.write("other.h", '#include "cell.h"')
    assert "cell.h has no include guard" in here.error("sheet.h", "other.h")


def test_declarations_that_only_cpp_sees(here, need):
    need("c++")

    def inspect(header):
        here.write("part.h", header)
        done = here.ferrule("inspect", "part.h", "part.cpp", "--json")
        declarations = json.loads(done.stdout)["declarations"]
        return {each["name"] for each in declarations if each["status"] == "bound"}, done.stderr

    here.write("part.cpp", 'int twice(int x) { return 2 * x; }\nextern "C" int plain(void) { return 1; }')
    only_cpp = "#ifdef __cplusplus\nint twice(int x);\n#endif\n"
    assert inspect(f"#define LEVEL 1\n{only_cpp}") == ({"LEVEL", "twice"}, "")
    guarded = '#ifdef __cplusplus\nextern "C" {\n#endif\nint plain(void);\n#ifdef __cplusplus\n}\n#endif\n'
    assert inspect(guarded + only_cpp) == ({"plain"}, "")
    names, warnings = inspect(f"struct Pair {{ int a, b; }};\n{only_cpp}")
    assert "twice" not in names and "part.h:3" in warnings and "-x c++" in warnings
