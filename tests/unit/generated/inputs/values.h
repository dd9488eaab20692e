/* Numbers, text, structs, constants and globals. */
#include <stdbool.h>
#include <stdint.h>

#define LIMIT 8
#define GREETING "hello"
#define TWICE(x) ((double)(x) * 2)

typedef enum { CALM, STORMY = 5 } Weather;
/** A place on the plane. */
typedef struct { double x, y; } Point;
typedef struct { Point where; char label[8]; unsigned is_checked : 1; const char *body; int body_len; } Reading;

extern int verbosity;

int add(int a, int b);
int subtract(int a, int b);
bool is_calm(Weather weather, uint8_t margin);
const char *explain(const char *topic);
Point midpoint(Point a, const Point *b);
int log_line(const char *format, ...);
