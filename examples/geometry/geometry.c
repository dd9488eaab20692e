#include "geometry.h"

#include <math.h>
#include <stdlib.h>

struct Path {
    int has_points;
    Point last;
    double length;
};

double distance(Point a, Point b) {
    return hypot(a.x - b.x, a.y - b.y);
}

void scale(double *values, size_t n, double factor) {
    for (size_t i = 0; i < n; i++)
        values[i] *= factor;
}

Path *path_new(void) {
    return calloc(1, sizeof(Path));
}

void path_add(Path *path, Point point) {
    if (path->has_points) path->length += distance(path->last, point);
    path->has_points = 1;
    path->last = point;
}

double path_length(const Path *path) {
    return path->length;
}

void path_free(Path *path) {
    free(path);
}
