/* Functions whose own work does not depend on the size of their array. */
#include <stddef.h>

double first(const double *values, size_t n);
void clear_first(double *values, size_t n);

/* take() hands over the block that reserve() made, so that only the binding is measured. */
void reserve(size_t n);
double *take(size_t n);
void give_back(double *values);
