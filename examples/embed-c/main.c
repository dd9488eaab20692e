#include "stats.h"

#include <stdio.h>

int main(void) {
    const double x[] = {0, 1, 2, 3}, y[] = {1, 3, 5, 7};
    size_t count = 4;
    stats_Line line;
    if (stats_fit(x, 1, &count, y, 1, &count, &line) != STATS_OK) {
        fprintf(stderr, "%s\n", stats_last_error());
        return 1;
    }
    printf("y = %gx + %g\n", line.slope, line.intercept);

    count = 1;
    if (stats_fit(x, 1, &count, y, 1, &count, &line) == STATS_RAISED) puts("one point is not enough");
    return 0;
}
