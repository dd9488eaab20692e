"""`--read`, `--strict` and `derive`, on a library whose source lies elsewhere."""

import json

import pytest

HEADER = "char *motto(void);\nint peek(const int *p);\nint freed(void);\nvoid back(char *text);"
SOURCE = """
#include <stdlib.h>
#include <string.h>
static int count;
char *motto(void) { return strdup("hello"); }
int peek(const int *p) { return *p; }
int freed(void) { return count; }
void back(char *text) { count++; free(text); }
"""


@pytest.fixture
def lib(here):
    here.write("lib.h", HEADER)
    here.write("upstream/lib.c", SOURCE)
    here.library("liblib.so", SOURCE)
    return here


def inspected(folder, *args):
    """Each function's report, and the warnings."""
    done = folder.ferrule("inspect", "--json", *(args or ["lib.h", "liblib.so", "--read", "upstream"]))
    return {each["name"]: each for each in json.loads(done.stdout)["declarations"]}, done.stderr


def derived(report):
    return {each["key"]: each["value"] for each in report["decisions"] if each["source"] == "body"}


def test_a_binary_is_bound_by_what_its_source_says(lib):
    arguments = ["lib.h", "liblib.so", "--read", "upstream", "-O0"]
    first, second = lib.build(*arguments), lib.build(*arguments)
    assert "found 4 of 4 functions" in first.stdout and "4 known, 0 guessed" in first.stdout
    assert "from the cache" not in first.stdout and "from the cache" in second.stdout
    assert lib.evaluate("lib", "m.motto(), m.freed()") == "('hello', 1)"


def test_a_changed_source_is_noticed(lib):
    assert derived(inspected(lib)[0]["motto"])["free"] == "back"
    lib.write("upstream/lib.c", SOURCE.replace('strdup("hello")', '"hello"'))
    assert derived(inspected(lib)[0]["motto"])["free"] is False


def test_a_missing_config_header_costs_nothing_that_does_not_need_it(lib):
    lib.write("upstream/lib.c", f'#include "config.h"\n{SOURCE}')
    assert {report["safety"] for report in inspected(lib)[0].values()} == {"known"}


def test_a_body_that_does_not_parse_costs_only_itself(lib):
    lib.write("upstream/lib.c", SOURCE.replace("return *p;", "return *p +* ) 3;"))
    reports, warnings = inspected(lib)
    assert (reports["motto"]["safety"], derived(reports["peek"])) == ("known", {})
    assert "evidence-lost" in warnings and "`peek`" in warnings


def test_a_wrong_path_is_an_error(lib):
    assert "nowhere" in lib.error("lib.h", "liblib.so", "--read", "nowhere")


def test_strict_skips_a_guess_until_its_setting_is_given(lib):
    module = '[module]\nname = "lib"\nheaders = ["lib.h"]\nstrict = true\n'
    lib.write("ferrule.toml", module)
    reports, _ = inspected(lib, "ferrule.toml", "liblib.so")
    assert (reports["freed"]["status"], reports["motto"]["status"]) == ("bound", "skipped")
    assert "[function.motto] returns.free = false" in reports["motto"]["reasons"][0]
    lib.write("ferrule.toml", f"{module}[function.motto]\nreturns.free = false")
    assert inspected(lib, "ferrule.toml", "liblib.so")[0]["motto"]["safety"] == "known"


@pytest.mark.parametrize(
    ("setting", "expected"),
    [("derive = false", set()), ("[function.motto]\nderive = false", {"peek", "back"})],
)
def test_derive_turns_bodies_off(lib, setting, expected):
    lib.write("ferrule.toml", f'[module]\nname = "lib"\nheaders = ["lib.h"]\nread = ["upstream"]\n{setting}')
    reports, _ = inspected(lib, "ferrule.toml", "liblib.so")
    assert {name for name, report in reports.items() if derived(report)} == expected


def test_arrays_that_only_names_show_stay_unchecked(here):
    here.write(
        "many.h",
        """
        typedef struct { int key; } Entry;
        void add_all(const Entry *entries);
        void add_one(const Entry *entry);
        void list_layers(unsigned *count /* IN/OUT */, Entry *layers /* OUT */);
        void get_name(unsigned *text_size /* IN/OUT */, unsigned short *text /* OUT */);
        """,
    )
    here.library("libmany.so", "void add_all(){} void add_one(){} void list_layers(){} void get_name(){}")
    reports, _ = inspected(here, "many.h", "libmany.so")
    unchecked = {name for name, report in reports.items() if report["unchecked"]}
    assert unchecked == {"add_all", "list_layers", "get_name"}


def test_a_returned_reference_leads_into_its_array(here):
    here.write(
        "at.hpp",
        """
        inline const int &at(const int *p, int index) { return p[index]; }
        inline int third(const int *p) { const int *found = &at(p, 2); return *found; }
        """,
    )
    reports, _ = inspected(here, "at.hpp")
    assert (derived(reports["third"])["shape"], reports["at"]["safety"]) == (["3"], "unchecked")


def test_a_callback_in_a_shared_part_outlives_the_argument(here):
    here.write(
        "txn.h",
        """
        typedef struct { int (*order)(int); } Db;
        typedef struct { Db *db; int (*hook)(int); } Txn;
        static inline void txn_set_order(Txn *txn, int (*order)(int)) { txn->db->order = order; }
        static inline void txn_set_hook(Txn *txn, int (*hook)(int)) { txn->hook = hook; }
        """,
    )
    reports, _ = inspected(here, "txn.h")

    def keeper(name, target):
        said = reports[name]["decisions"]
        return next(each["value"] for each in said if (each["target"], each["key"]) == (target, "kept-by"))

    assert (keeper("txn_set_hook", "params.hook"), keeper("txn_set_order", "params.order")) == ("txn", False)
