/* A unit of its own, so that it calls the function as a binding has to. */
#include "kernels.h"

void light_loop(const double *x, double *y, size_t n) {
    for (size_t i = 0; i < n; i++)
        y[i] = light(x[i]);
}

void heavy_loop(const double *x, double *y, size_t n) {
    for (size_t i = 0; i < n; i++)
        y[i] = heavy(x[i]);
}
