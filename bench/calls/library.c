#include "library.h"

#include <string.h>

void nothing(void) {
}

int add(int a, int b) {
    return a + b;
}

double blend(double a, double b, double t) {
    return a + (b - a) * t;
}

size_t text_length(const char *text) {
    return strlen(text);
}

double point_norm(const Point *point) {
    return point->x * point->x + point->y * point->y;
}

Point midpoint(Point a, Point b) {
    return (Point){(a.x + b.x) / 2, (a.y + b.y) / 2};
}

double total(const double *values, size_t n) {
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += values[i];
    return sum;
}
