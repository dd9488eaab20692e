/* What only the configuration beside this file can say. */
typedef struct Series { int used; double *values; } Series;

Series *series_of(int used);
void series_end(Series *series);
void series_title(Series *series, const char *title);
int series_submit(Series *queue, Series *series);
int split(int whole, int parts, int *quotient);
int evens(int *found, int room);
double scaled(double value, double factor);
