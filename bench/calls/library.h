/* What every candidate binds. It is compiled on its own, so that no binding can inline it. */
#ifndef LIBRARY_H
#define LIBRARY_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    double x, y;
} Point;

typedef struct Counter Counter;
typedef double (*term_fn)(double x, void *user);

void nothing(void);
int add(int a, int b);
double blend(double a, double b, double t);
size_t text_length(const char *text);
double point_norm(const Point *point);
Point midpoint(Point a, Point b);
double total(const double *values, size_t n);
/* From malloc. */
double *ramp(size_t n);
double sum_each(int count, term_fn term, void *user);

Counter *counter_new(void);
int counter_bump(Counter *counter);
void counter_free(Counter *counter);

#ifdef __cplusplus
}
#endif

#endif
