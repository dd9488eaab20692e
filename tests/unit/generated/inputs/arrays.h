/* Lengths that a type states, that names suggest, and that nothing gives. */
#include <stddef.h>

double norm(const double vector[static 3]);
void scale(const double *x, double *y, size_t n);
double trace(const double *m, int rows, int cols);
int run(int argc, char **argv);
int unpack(const char *src, char *dst, int packed_size, int capacity);
int divide(int a, int b, int *rest);
char *pack(int *length);
