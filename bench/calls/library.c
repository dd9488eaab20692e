#include "library.h"

#include <stdlib.h>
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

double *ramp(size_t n) {
    double *values = malloc(n * sizeof *values);
    for (size_t i = 0; values && i < n; i++)
        values[i] = (double)i;
    return values;
}

double sum_each(int count, term_fn term, void *user) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += term(i, user);
    return sum;
}

struct Counter {
    int count;
};

Counter *counter_new(void) {
    Counter *counter = malloc(sizeof *counter);
    if (counter) counter->count = 0;
    return counter;
}

int counter_bump(Counter *counter) {
    return ++counter->count;
}

void counter_free(Counter *counter) {
    free(counter);
}
