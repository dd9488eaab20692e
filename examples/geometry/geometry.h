#include <stddef.h>

typedef struct {
    double x, y;
} Point;

/** The straight-line distance between two points. */
double distance(Point a, Point b);

/** Multiplies each value by a factor, in place. */
void scale(double *values, size_t n, double factor);

typedef struct Path Path;

Path *path_new(void);
void path_add(Path *path, Point point);
double path_length(const Path *path);
void path_free(Path *path);
