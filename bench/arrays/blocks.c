#include "blocks.h"

#include <stdlib.h>

static double *block;

double first(const double *values, size_t n) {
    return n ? values[0] : 0;
}

void clear_first(double *values, size_t n) {
    if (n) values[0] = 0;
}

void reserve(size_t n) {
    free(block);
    block = malloc(n * sizeof *block);
    for (size_t i = 0; block && i < n; i++)
        block[i] = 1;
}

double *take(size_t n) {
    return n ? block : NULL;
}

void give_back(double *values) {
    (void)values;
}
