/* The library of the ferrule.toml and the pickles beside this file. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef enum { CALM, STORMY = 5 } weather_e;
typedef struct { double x, y; } point_s;
typedef struct {
    point_s where;
    int16_t levels[2][2];
    char label[8];
    weather_e weather;
    unsigned is_checked : 1;
    int offset : 5;
} Reading;
typedef union { uint32_t whole; uint8_t parts[4]; } Word;

typedef struct Series { size_t used; double *values; const char *title; struct Series *following; } Series;
typedef int (*visitor)(double value, void *state);

static inline Series *series_of(size_t used) {
    Series *series = calloc(1, sizeof(Series) + used * sizeof(double));
    series->used = used;
    series->values = (double *)(series + 1);
    return series;
}
static inline void series_end(Series *series) { free(series); }
static inline void series_title(Series *series, const char *title) { series->title = title; }
static inline Series *series_all(Series *series) { return series; }
static inline void series_reset(Series *series) { series->used = 0; }
static inline int series_run(const Series *series, visitor visit, void *state) {
    int total = 0;
    for (size_t i = 0; i < series->used; i++) total += visit(series->values[i], state);
    return total;
}
static inline int split(int whole, int parts, int *quotient, int *rest) {
    if (!parts) return -2;
    *quotient = whole / parts, *rest = whole % parts;
    return 0;
}
static inline int evens(int *found, int room) {
    for (int i = 0; i < room / 2; i++) found[i] = 2 * i;
    return room / 2;
}
static inline double corner(const double *grid, int a, int b, double *work) { return work[0] = grid[a > 1 && b > 1]; }
static inline char *copy_of(const char *text) {
    size_t size = strlen(text ? text : "") + 1;
    return memcpy(malloc(size), text ? text : "", size);
}
static inline int words(const char **list) { return *list ? 1 + words(list + 1) : 0; }
static inline int fail_with(int code) { return errno = code, -1; }
static inline double scaled(double value, double factor) { return value * factor * SCALE; }
static inline int hidden(void) { return 0; }
static inline int private_one(void) { return 0; }
