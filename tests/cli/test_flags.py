"""Compiler and linker flags on the command line, and OpenMP."""

import json

TEAM = """
    #include <omp.h>
    int team(void) {
        int seen = 0;
    #pragma omp parallel num_threads(3) reduction(+ : seen)
        seen += omp_get_num_threads();
        return seen;
    }
"""


def test_flags_reach_the_reader_the_compiler_and_the_linker(here):
    here.write("vendor/offset.h", "#define OFFSET 5")
    here.write(
        "tuned.h",
        """
        #include <offset.h>
        #if defined(_OPENMP) && defined(__CHAR_UNSIGNED__) && __STDC_VERSION__ == 201112L
        int team(void);
        #endif
        static inline int offset(void) { return OFFSET; }
        """,
    )
    here.write("tuned.c", TEAM)
    flags = ["-O3", "-g", "-fopenmp", "-funsigned-char", "-march=native", "-pthread", "-std=c11", "-Wall"]
    done = here.build("tuned.h", *flags, "-isystem", "vendor", "tuned.c", "-Wl,-rpath,/marked/by/flag")
    assert done.stderr == ""
    assert here.evaluate("tuned", "m.team(), m.offset()") == "(9, 5)"
    assert b"/marked/by/flag" in here.module_file("tuned").read_bytes()


def test_flags_are_in_the_cache_key_and_in_the_recipe(here):
    here.write("sign.c", "int is_signed(void) { return (char)-1 < 0; }")
    for flag, expected in [("-fsigned-char", "1"), ("--cflag=-funsigned-char", "0")]:
        here.build("sign.c", flag, "-msign_c")
        assert here.evaluate("sign_c", "m.is_signed()") == expected
    printed = here.ferrule("generate", "sign.c", "-fopenmp", "-Xlinker", "-O1", "--exclude", "-g", "--json").stdout
    recipe = json.loads(printed)["recipe"]
    assert "-fopenmp" in recipe["cflags"] and not {"-g", "-O1"} & set(recipe["cflags"])
    assert {"-fopenmp", "-O1"} <= set(recipe["ldflags"])


def test_another_flag_is_told_where_it_goes(calc):
    assert "--cflag=-qopenmp" in calc.build("calc.h", "-qopenmp", status=2).stderr
    assert "leave it out" in calc.build("calc.h", "-shared", status=2).stderr


def test_openmp_without_its_flag(here):
    def warnings(name, text, *flags):
        here.write(name, text)
        return here.ferrule("inspect", name, *flags).stderr

    loop = "static inline void fill(int *x, int n) {\n%s\nfor (int i = 0; i < n; i++) x[i] = i; }"
    message = warnings("inline.h", loop % '_Pragma("omp parallel for")')
    assert "inline.h:2" in message and "one thread" in message and "add -fopenmp" in message
    assert warnings("inline.h", loop % "#pragma omp parallel for", "-fno-openmp") == ""
    assert warnings("inline.h", loop % "/*\n#pragma omp parallel for */\n#pragma omp simd") == ""

    here.write("team.h", "int team(void);")
    here.write("team.c", TEAM)
    assert "remedy: add -fopenmp" in here.error("team.h", "team.c")
