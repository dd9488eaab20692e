/** The header that the tests of settings share. */
export const LIBRARY = `#include <stddef.h>
#define LIMIT 8
enum status { OK, FAILED };
typedef struct db_s Db, *DbHandle;
typedef struct Word { const char *text; struct Word *next; } Word;
typedef int (*Row)(void *, int, char **);
typedef void *Maker(void);
typedef void (*Drop)(void *item);
typedef unsigned long Size;
typedef struct { int count; double *samples; char **names; char tag[4]; Row row; } Series;

size_t bound(size_t n);
const char *explain(int code);
int squeeze(unsigned char *dest, Size *destLen, const unsigned char *source, Size sourceLen);
void scale(const double *x, double *y, size_t n);
int make_table(float **table, int *rows, int *cols);
void release_table(float *table);
double gather(const double **arrays, size_t n);
double slow_sum(double x, int steps, double *work);
int *squares(int __n);
char *pack(int *length);
const Word *words(void);
int divide(int a, int b, int *result);
int db_exec(Db *db, const char *sql, Row callback, void *, char **errmsg);
int db_trace(Db *db, int (*f)(unsigned, void *, void *), int mask, void *state, Drop drop);
void db_reset(Db *db);
int db_step(Db *db);
void hold(Maker *make, Drop drop);
Drop dropper(void);
void poll_all(int (*f)(void *a, int *ready, void *b), int flags, void *b);
void fill(void *raw, int flag, Series *series);
int log_line(const char *format, ...);
`;
