import { describe } from "vitest";
import { ruleTable } from "./table.js";

const prelude = `#include <stdio.h>
typedef struct Db Db;
typedef struct Dict Dict;
typedef struct { double (*f)(double, void *); void *params; } Function;
typedef struct { void *(*get)(size_t); void (*put)(void *); } Hooks;
typedef struct Link { struct Link *next; } Link;
typedef struct { double x, y; } Point;
Dict *dict_new(void);
void dict_free(Dict *d);`;

describe("what C may go on using", () => {
  ruleTable(prelude, [
    // Writable memory given to a setter.
    ["int db_setvbuf(Db *db, char *buf, int mode, size_t n)", "buf.retained=db"],
    ["void arena_init(Db *arena, void *memory, size_t size)", "memory.retained=arena memory.shape=[size]"],
    ["void db_set_rows(Db *db, unsigned char **rows)", "rows.retained=db"],
    ["void db_set_weights(Db *db, const double *weights)", ""],
    ["void db_set_name(Db *db, const char *name)", ""],
    ["void db_init(Db *db, int *error)", ""],
    ["void db_get_input(Db *db, char *buf)", ""],
    ["void db_read(Db *db, char *buf)", ""],
    ["void db_append(Db *db, void *item)", "item.disowned=db item.retained=db"],
    ["void dict_insert(void *item, Dict *dict)", "item.retained=dict"],
    ["void db_append_bytes(Db *db, void *data, size_t size)", "data.shape=[size]"],

    // With no object to keep it.
    ["char *setstate(char *statebuf)", "statebuf.retained returns.as=pointer"],
    ["void log_set_buffer(char *buf)", "buf.retained"],
    ["int putenv(char *string)", "string.retained"],
    ["void init_buffer(char *buf)", ""],
    ["void set_bit(unsigned char *bits, int i)", ""],
    ["Db *db_create_static(const char *text)", "text.retained"],

    // What a reader reads from.
    ["void db_set_input_string(Db *db, const char *input)", "input.retained=db"],
    ["int db_open_memory(Db *db, const void *p, size_t size)", "p.retained=db p.shape=[size]"],
    ["void db_mem_src(Db *db, const unsigned char *inbuffer)", "inbuffer.retained=db"],
    ["void lexer_init(Db *lexer, const char *source)", "source.retained=lexer"],
    ["void cipher_init(Db *cipher, const unsigned char *key)", ""],
    ["void db_ref_prefix(Db *db, const void *prefix)", "prefix.retained=db"],

    // Beside a hook that releases it.
    ["int bind_text(Db *db, const char *, int, void (*)(void *))", "$2.retained=db $4.keptBy=db"],
    ["void db_each(Db *db, const char *key, void (*f)(void *))", "f.scope=call"],

    // Objects.
    ["int solver_set(Db *solver, Function *f)", "f.retained=solver"],
    ["int solver_init(Function *f, Db *solver)", "f.retained=solver"],
    ["int integrate(Db *db, Function *f)", ""],
    ["void hooks_register(Hooks *hooks)", "hooks.retained"],
    ["void register_dict(Dict *dict)", "dict.retained"],
    ["void dict_add0(const Dict *dict)", "dict.retained"],
    ["void dict_set_default(Dict *dict)", "dict.retained"],
    ["void dict_register_builtins(Dict *dict)", ""],
    ["void hooks_init(Hooks *hooks)", ""],
    ["void db_add_link(Db *db, Link *link)", "link.retained=db"],
    ["void db_add_point(Db *db, Point *point)", ""],
    ["void db_init_io(Db *db, FILE *file)", "file.retained=db"],
    ["void db_print(Db *db, FILE *file)", ""],
    ["void db_ref_dict(Db *db, const Dict *dict)", "dict.retained=db"],
    ["void db_set_dict(Db *db, const Dict *dict)", ""],
    ["Dict *dict_create_reference(const Dict *dict)", "returns.free=dict_free returns.owner=dict"],
  ]);
});

describe("memory that has to be C's own", () => {
  ruleTable(`${prelude}\ntypedef char *rope;\ntypedef const char *lib_filename;\ntypedef char *text_t;`, [
    ["void lib_free_string(char *s)", "s.as=pointer"],
    ["long free_space(char *path)", ""],
    ["void lib_free(text_t s)", "s.as=pointer"],
    ["int width(text_t s)", ""],
    ["void rope_free(rope r)", "r.as=pointer"],
    ["rope rope_join(rope r, const char *more)", "r.as=pointer returns.as=pointer"],
    ["void lib_free_filename(lib_filename name)", "name.as=pointer"],
    ["lib_filename lib_create_filename(const char *base)", "returns.as=pointer"],
    ["lib_filename db_filename(Db *db)", ""],
    ["Dict *dict_new_take(char *text)", "text.consumed returns.free=dict_free"],
    ["void db_set0(Db *db, void *data, int len)", "data.consumed data.shape=[len]"],
    ["void db_take(Db *db, void *out)", ""],
    ["Dict *dict_init(void *buffer, size_t size)", "buffer.shape=[size]"],
  ]);
});
