/* Functions to vectorise, and plain C loops over them. */
#include <stddef.h>

double light(double x);
double heavy(double x);
void light_loop(const double *x, double *y, size_t n);
void heavy_loop(const double *x, double *y, size_t n);
