/* Checks every function of kinds.py. With a count, it repeats the calls and prints how memory grows. */
#include "kinds.h"

#include <assert.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(int line, int status, int expected, const char *part) {
    if (status == expected && strstr(kinds_last_error(), part) && !status == !*kinds_last_error()) return;
    fprintf(stderr, "line %d: status %d: %s\n", line, status, kinds_last_error());
    exit(1);
}

#define OK(call) check(__LINE__, call, KINDS_OK, "")
#define FAILS(call, status, part) check(__LINE__, call, KINDS_##status, part)
#define SAME(a, b) (strcmp(a, b) == 0)

static void numbers(void) {
    int64_t i;
    double d;
    bool b;
    int16_t s;
    kinds_complex128 z;
    OK(kinds_scalars(INT64_MAX - 1, 3, true, 255, (kinds_complex128){1, 2}, &i, &d, &b, &s, &z));
    assert(i == INT64_MAX && d == 1.5 && !b && s == -255 && z.re == -2 && z.im == 1);
    OK(kinds_power(62, &i));
    assert(i == 1LL << 62);
    OK(kinds_größe(1, 2, 3, 4, NULL, 0, 5, 6, &i));
    assert(i == 21);
    OK(kinds_release_(&i));
    assert(i == 5);

    kinds_Colour colour;
    kinds_Mode mode;
    kinds_Access access;
    OK(kinds_paint(kinds_Colour_RED, kinds_Mode_FAST, 0, &colour, &mode, &access));
    assert(colour == kinds_Colour_BLUE && mode == kinds_Mode_EXACT && access == (kinds_Access_READ | kinds_Access_WRITE));
}

static void text_and_lists(void) {
    char *text, **words;
    size_t count;
    OK(kinds_shout("é\xff", "?", &text));
    assert(SAME(text, "É\xff?"));
    kinds_release(text);
    OK(kinds_suffix("/a/b.py", &text));
    assert(SAME(text, "/a/b.c"));
    kinds_release(text);

    uint8_t *bytes;
    OK(kinds_reverse((const uint8_t *)"a\0b", 3, &bytes, &count));
    assert(count == 3 && memcmp(bytes, "b\0a", 3) == 0);
    kinds_release(bytes);

    int64_t *lengths;
    OK(kinds_lengths((const char *[]){"é", ""}, 2, &lengths, &count));
    assert(count == 2 && lengths[0] == 1 && lengths[1] == 0);
    kinds_release(lengths);
    OK(kinds_split("a bc", &words, &count));
    assert(count == 2 && SAME(words[1], "bc"));
    kinds_release(words);

    kinds_double_list rows[] = {{(double[]){1, 2, 3}, 3}, {(double[]){4, 5, 6}, 3}}, *columns;
    OK(kinds_transpose(rows, 2, &columns, &count));
    assert(count == 3 && columns[2].count == 2 && columns[2].items[1] == 6);
    kinds_release(columns);

    kinds_int64_str_entry *entries;
    OK(kinds_invert(&(kinds_str_int64_entry){"one", 1}, 1, &entries, &count));
    assert(count == 1 && entries->key == 1 && SAME(entries->value, "one"));
    kinds_release(entries);
}

static void optionals(void) {
    double half;
    bool has_half;
    char *text;
    OK(kinds_maybe(NULL, NULL, &half, &has_half, &text));
    assert(!has_half && !text);
    OK(kinds_maybe(&(int64_t){3}, "", &half, &has_half, &text));
    assert(has_half && half == 1.5 && SAME(text, ""));
    kinds_release(text);

    kinds_optional_int64 given[] = {{4, true}, {0, false}}, *values;
    size_t count;
    OK(kinds_holes(given, 2, &values, &count));
    assert(count == 2 && !values[0].has_value && values[1].has_value && values[1].value == 4);
    kinds_release(values);
    OK(kinds_holes(given, 0, &values, &count));
    assert(values && count == 0);
    kinds_release(values);
    OK(kinds_holes(NULL, 0, &values, &count));
    assert(!values);
}

static void structs(void) {
    double norm;
    OK(kinds_Point_norm((kinds_Point){3, 4}, &norm));
    assert(norm == 5);

    kinds_Point stops[] = {{1, 2}, {3, 4}};
    kinds_Route back, route = {.name = "ab", .stops = stops, .stops_count = 2, .limit = 9, .has_limit = true,
                               .colour = kinds_Colour_BLUE};
    OK(kinds_go_back(route, &back));
    assert(SAME(back.name, "ba") && back.start.y == 4 && back.stops[1].x == 1 && SAME(back.tags[0], "back"));
    assert(back.has_limit && back.limit == 9 && back.is_open && back.colour == kinds_Colour_BLUE && back.length == 2);
    kinds_Route_release(&back);

    kinds_Span span;
    kinds_Row row;
    OK(kinds_widen((kinds_Span){1, 2}, (kinds_Row){"a", 1.5f}, &span, &row));
    assert(span.low == 0 && span.high == 3 && SAME(row.label, "aa") && row.weight == 3);
    kinds_release(row.label);
}

static void handles(void) {
    kinds_Counter *counter, **many;
    kinds_Doubler *doubler;
    int64_t n;
    size_t count;
    char *label;
    OK(kinds_Counter_new(10, &counter));
    OK(kinds_Counter_set_value(counter, 20));
    OK(kinds_Counter_add(counter, 2, 3, &n));
    OK(kinds_Counter_get_value(counter, &n));
    assert(n == 26);
    OK(kinds_Counter_len(counter, &n));
    assert(n == 7);
    OK(kinds_Counter_set_label(counter, "mine"));
    OK(kinds_Counter_get_label(counter, &label));
    assert(SAME(label, "mine"));
    kinds_release(label);
    kinds_release(counter);

    OK(kinds_Doubler_new(0, &doubler));
    OK(kinds_Counter_add((kinds_Counter *)doubler, 1, 1, &n));
    assert(n == 2);
    kinds_release(doubler);

    OK(kinds_Counter_many(20, &many, &count));
    OK(kinds_total(many[19], &n));
    assert(count == 20 && n == 19);
    while (count)
        kinds_release(many[--count]);
    kinds_release(many);
    OK(kinds_Counter_living(&n));
    assert(n == 0);

    kinds_Node *last, *first;
    OK(kinds_Node_new(2, NULL, &last));
    OK(kinds_Node_new(1, last, &first));
    kinds_release(last);
    OK(kinds_Node_get_next(first, &last));
    OK(kinds_Node_get_value(last, &n));
    assert(n == 2);
    kinds_release(first);
    kinds_release(last);
}

static void arrays(void) {
    double matrix[] = {1, 2, 3, 4, 5, 6}, *data;
    const size_t two_by_three[] = {2, 3}, *shape;
    int ndim;
    OK(kinds_scale(matrix, 2, two_by_three, 10));
    OK(kinds_scale(NULL, 1, (size_t[]){0}, 10));
    OK(kinds_transposed(matrix, 2, two_by_three, &data, &ndim, &shape));
    assert(ndim == 2 && shape[0] == 3 && shape[1] == 2 && data != matrix && data[1] == 40);
    kinds_release(data);

    static const int32_t constant[] = {1};
    uint64_t address;
    OK(kinds_address(constant, 0, NULL, &address));
    assert(address == (uintptr_t)constant);
}

static void array_results(void) {
    kinds_complex128 *spectrum;
    bool *large;
    double *data;
    const size_t *shape;
    int ndim;
    OK(kinds_spectrum((float[]){1, 2}, 1, (size_t[]){2}, &spectrum, &ndim, &shape, &large, &ndim, &shape));
    assert(spectrum[0].re == 3 && spectrum[1].re == -1 && !large[0] && large[1]);
    kinds_release(spectrum);
    kinds_release(large);
    FAILS(kinds_spectrum((float[]){1}, 0, NULL, &spectrum, &ndim, &shape, &large, &ndim, &shape), BAD_ARGUMENT, "ndim 1");

    OK(kinds_array_result("int", &data, &ndim, &shape));
    assert(data[1] == 1);
    kinds_release(data);
    OK(kinds_array_result("scalar", &data, &ndim, &shape));
    assert(ndim == 0 && *data == 4);
    kinds_release(data);
    OK(kinds_array_result("empty", &data, &ndim, &shape));
    assert(data && ndim == 2 && shape[0] == 0 && shape[1] == 3);
    kinds_release(data);

    double sum;
    OK(kinds_array_result("shared", &data, &ndim, &shape));
    data[0] = 100;
    OK(kinds_kept_sum(&sum));
    assert(sum == 2);
    kinds_release(data);
    FAILS(kinds_array_result("complex", &data, &ndim, &shape), BAD_RESULT, "got one of complex128");
    FAILS(kinds_array_result("list", &data, &ndim, &shape), BAD_RESULT, "got list");
}

static void kept_memory(void) {
    char *text;
    double sum, *values = calloc(3, sizeof *values);
    const size_t three[] = {3};
    values[0] = 1, values[2] = 2;
    FAILS(kinds_overwrite(values, 1, three, false), RAISED, "read-only");
    FAILS(kinds_overwrite(values, 1, three, true), RAISED, "WRITEABLE");
    OK(kinds_keep(values, 1, three, "cycle", &text));
    kinds_release(text);
    FAILS(kinds_keep(values, 1, three, "whole", &text), MEMORY_KEPT, ".copy()");
    values[0] = 50;
    OK(kinds_kept_sum(&sum));
    assert(!text && sum == 3);
    FAILS(kinds_keep(values, 1, three, "memory", &text), MEMORY_KEPT, "");
    FAILS(kinds_kept_sum(&sum), RAISED, "released memoryview");
    FAILS(kinds_keep(values, 1, three, "windows", &text), MEMORY_KEPT, "");
    values[0] = 0;
    OK(kinds_kept_sum(&sum));
    assert(sum == 52);
    FAILS(kinds_keep(values, 1, three, "view", &text), MEMORY_KEPT, "kinds_keep()");
    values[2] = 50;
    free(values);
    OK(kinds_kept_sum(&sum));
    assert(sum == 2);
}

static void failures(void) {
    double value = 0;
    FAILS(kinds_fail("exit", &value, 0, NULL), RAISED, "SystemExit: 3");
    FAILS(kinds_fail("interrupt", &value, 0, NULL), RAISED, "kinds.py\", line ");
    FAILS(kinds_fail("odd", &value, 0, NULL), RAISED, "é\\0\\udc80");

    static const char *const wrong[][2] = {
        {"big", "result, item 2: OverflowError"}, {"float", "expected int, got float"},
        {"item", "item 1, item 1: TypeError"},    {"nul", "NUL"},
        {"str", "expected a list, got str"},      {"none", "expected a tuple, got None"},
        {"short", "expected 3 values, got 1"}};
    kinds_Counter *counter;
    char **words, *text;
    size_t count;
    int64_t n;
    for (size_t index = 0; index < sizeof wrong / sizeof *wrong; index++) {
        FAILS(kinds_wrong(wrong[index][0], &counter, &words, &count, &n), BAD_RESULT, wrong[index][1]);
        assert(!counter && !words && !count);
    }
    OK(kinds_Counter_living(&n));
    assert(n == 0);

    int32_t any;
    FAILS(kinds_shout(NULL, "!", &text), BAD_ARGUMENT, "kinds_shout() argument 'text': ValueError: it is NULL");
    FAILS(kinds_shout("", "!", NULL), BAD_ARGUMENT, "'result'");
    FAILS(kinds_reverse(NULL, 1, (uint8_t **)&text, &count), BAD_ARGUMENT, "its count is not 0");
    FAILS(kinds_paint(2, 0, 0, &any, &any, &any), BAD_ARGUMENT, "2 is not a valid Colour");
    FAILS(kinds_paint(1, -1, 0, &any, &any, &any), BAD_ARGUMENT, "-1 is not a valid Mode");
    FAILS(kinds_scale(&value, -1, NULL, 1), BAD_ARGUMENT, "ndim");
    FAILS(kinds_scale(&value, 1, NULL, 1), BAD_ARGUMENT, "shape is NULL");
    FAILS(kinds_scale(NULL, 0, NULL, 1), BAD_ARGUMENT, "data is NULL");
    FAILS(kinds_scale(&value, 2, (size_t[]){SIZE_MAX / 4, 8}, 1), BAD_ARGUMENT, "ValueError");
    FAILS(kinds_go_back((kinds_Route){0}, &(kinds_Route){0}), BAD_ARGUMENT, "argument 'route', field 'name'");

    OK(kinds_Counter_new(0, &counter));
    kinds_release(counter);
    kinds_release(counter);
    kinds_release(NULL);
    FAILS(kinds_total(counter, &n), BAD_ARGUMENT, "released");
}

/* At the least: 16 bytes for each of Python's blocks. */
static long kilobytes_in_use(void) {
    int64_t blocks;
    OK(kinds_blocks_in_use(&blocks));
    return (long)(16 * blocks + mallinfo2().uordblks + mallinfo2().hblkhd) / 1024;
}

/* 40 calls a round, and the slow ways to fail now and then. */
static void repeat(long rounds) {
    for (long round = 0; round < rounds; round++) {
        numbers(), text_and_lists(), optionals(), structs(), handles(), arrays();
        if (round % 100 == 0) array_results(), failures();
    }
}

int main(int argc, char **argv) {
    repeat(1);
    kept_memory();
    if (argc == 1) return 0;
    for (int quarter = 0; quarter < 4; quarter++) {
        long before = kilobytes_in_use();
        repeat(atol(argv[1]) / 4);
        printf("%ld\n", kilobytes_in_use() - before);
    }
}
