#include "kernels.h"

#include <math.h>

double light(double x) {
    return 2 * x + 1;
}

double heavy(double x) {
    for (int step = 0; step < 4; step++)
        x = sin(x) + 1;
    return x;
}
