#include <stddef.h>

/** The arithmetic mean. */
double mean(const double *values, size_t n);
