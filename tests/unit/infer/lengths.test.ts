import { ruleTable } from "./table.js";

const prelude = `#include <stddef.h>
typedef struct { double x, y; } Point;
typedef struct { int *items; size_t top; } Stack;
typedef struct { int verbose; } Options;
struct pollfd { int fd; short events; };
typedef struct Db Db;
typedef void Session;`;

ruleTable(prelude, [
  // Beside the pointer, or named after it.
  ["float sum(int n, const float *x)", "x.shape=[n]"],
  ["void feed(const void *buf, size_t len)", "buf.shape=[len]"],
  ["void draw(const double *x, int num_points)", "x.shape=[num_points]"],
  ["void fill(int *values, size_t capacity)", "values.shape=[capacity]"],
  ["void norm(const double _Complex *z, int npoints)", "z.shape=[npoints]"],
  ["long take(int __fd, void *__buf, size_t __nbytes)", "__buf.shape=[nbytes]"],
  ["void prime(const unsigned char *dictionary, unsigned dictLength)", "dictionary.shape=[dictLength]"],
  ["void seal(Db *db, size_t length, const unsigned char *data)", "data.shape=[length]"],
  [
    "int squeeze(unsigned char *dest, long *destLen, const unsigned char *source, long sourceLen)",
    "source.shape=[sourceLen]",
  ],
  ["int cipher(unsigned char *out, int *outl, const unsigned char *in, int inl)", "in.shape=[inl]"],
  [
    "void both(const void *key, const void *iv, size_t key_len, size_t iv_len)",
    "key.shape=[key_len] iv.shape=[iv_len]",
  ],
  ["void outline(const Point *vertices, int vertexCount)", "vertices.shape=[vertexCount]"],
  ["void shade(const float *vertices, int vertexCount)", ""],
  ["void plot(const double points[][3], size_t n)", "points.shape=[n]"],
  ["void put(int fd, void *buf)", ""],
  ["void unnamed(const void *, size_t)", ""],
  ["void real_size(const double *x, double size)", ""],
  ["void timeout(Session *s, size_t size)", ""],
  ["void reserve(void *ctx, size_t size)", ""],
  ["void *regrow(void *ptr, size_t size)", ""],

  // A stride, a second size, or the size of something else.
  ["double mean(const double *data, size_t stride, size_t n)", ""],
  ["float dot(int n, const float *x, int incx)", ""],
  ["void spectral(int nx, int sx, const double *x)", ""],
  ["size_t get_items(void *ptr, size_t size, size_t n, Stack *stream)", ""],
  ["void multinomial(size_t K, unsigned N, const double *p)", ""],
  ["void inverse(int n, const double *mat, double *inv)", ""],
  ["void bins(size_t n, const double *edges)", ""],
  ["void chunk_start(const unsigned char *chunk_name, unsigned length)", ""],
  ["void name_of(const struct pollfd *sa, unsigned salen)", ""],
  ["void order(void *base, size_t nmemb, size_t size)", ""],
  ["void shuffle(void *items, size_t item_size)", ""],
  ["void copy_items(const void *items, size_t count)", ""],
  ["void factor(int m, int n, double *a)", ""],
  ["void project(int ncoord, int nelem, const double *pixels)", ""],
  ["void invert(double *matrix, int n)", ""],
  ["void smooth(double *x, size_t window_size)", ""],
  ["void spread(double *x, int num_threads)", ""],
  ["void mix(const float *samples, size_t frame_count)", ""],
  ["void mesh(const float *xyz, int num_points)", ""],
  ["void scrub(float *x, size_t num_bytes)", ""],
  ["void keyed(const unsigned char *key, int ivlen)", ""],

  // An extent that is not the length.
  ["void complex_view(double *base, size_t n)", ""],
  ["void complex_scale(double _Complex *z, size_t n)", "z.shape=[n]"],
  ["void dft_r2c(int n, double *in, double _Complex *out)", ""],
  ["void hermite_init(double *dd, const double *xa, size_t size)", "xa.shape=[size]"],
  ["void spmatrix_cumsum(size_t n, int *c)", ""],
  ["void driver_fixed_step(Db *driver, double h, unsigned long n, double *y)", ""],
  ["void step(size_t n, double *y)", "y.shape=[n]"],
  ["void list_nth(Db *list, void *data, int n)", ""],
  ["int table_get(int *ptype, int *pkind, size_t num)", ""],
  ["void train(const void *samplesBuffer, unsigned nbSamples)", ""],
  ["void array_copy_vals(Db *array, const void *data, unsigned len)", ""],
  ["int pack(const char *source, char *dest, int inputSize)", ""],
  ["/** `sums` has room for n + 1 values. */ void prefixes(const int *x, int *sums, int n)", "x.shape=[n]"],
  ["/** @param c 2*n doubles */ void roots(double *c, int n)", ""],
  ["/** Sets the n values of x. It takes 2 * n steps. */ void ramp(double *x, int n)", "x.shape=[n]"],

  // Text.
  ["void say(const char *text, size_t text_len)", "text.shape=[text_len]"],
  ["void parse(const char *buffer, int size)", "buffer.shape=[size]"],
  ["char *line(char *s, int n)", "s.shape=[n]"],
  ["long clip(const char *path, long length)", ""],
  ["int prepare(const char *zSql, int nByte)", ""],
  ["int compare(const char *s1, const char *s2, size_t n)", ""],
  ["int temporary(char *template, int suffixlen)", ""],
  ["int run(int argc, char **argv)", "argv.shape=[argc]"],
  ["int pairs(int nParam, const char **azParam)", ""],

  // Structs.
  ["double area(const Point *points, size_t n)", "points.shape=[n]"],
  ["double perimeter(const Point *p, size_t n)", "p.shape=[n]"],
  ["int wait_for(struct pollfd *fds, unsigned long nfds, int ms)", "fds.shape=[nfds]"],
  ["void grow(Stack *s, size_t n)", ""],
  ["int nth(const Stack *s, size_t n)", ""],
  ["double point_axis(const Point *p, int n)", ""],
  ["void tune(Options *options, int n)", ""],
  ["void shrink(Db *dbs, size_t n)", ""],

  // Sharing one length.
  ["void axpy(double a, const double *x, double *y, size_t n)", "x.shape=[n] y.shape=[n]"],
  ["void inner(int n, const double *x, const double *y, double *result)", "x.shape=[n] y.shape=[n]"],
  ["void lengths(const double v[][3], double *out, size_t n)", "v.shape=[n] out.shape=[n]"],
  ["void convolve(const double *x, const double *y, size_t y_len)", "y.shape=[y_len]"],
  ["void two(const double *a, int n1, const double *b, int n2)", "a.shape=[n1] b.shape=[n2]"],
  ["void extremes(const double *x, size_t n, double *lo, double *hi)", "x.shape=[n]"],
  ["void SHA256(const unsigned char *d, size_t n, unsigned char *md)", "d.shape=[n]"],
  ["void move(void *dest, const void *src, size_t n)", "src.shape=[n]"],
  ["void digest(const char *s, size_t n, unsigned char *out)", ""],
  ["void torn(size_t n, const double *x, size_t len)", ""],

  // Rows and columns.
  ["double corner(const double *matrix, int rows, int cols)", "matrix.shape=[rows,cols]"],
  ["void blank(int n_cols, int n_rows, float *a)", "a.shape=[n_rows,n_cols]"],
  ["void negate(const double *in, double *out, int rows, int cols)", "in.shape=[rows,cols] out.shape=[rows,cols]"],
  ["void apply(const double *m, const double *x, double *y, int rows, int cols)", "m.shape=[rows,cols]"],
  ["void trace(int rows, int cols, double (*m)[cols])", "m.shape=[rows,cols]"],
  ["double at(const double *m, int row, int col)", ""],
  ["void padded(double *m, int rows, int cols, int lda)", ""],
  ["void colour(unsigned char *image, int rows, int cols, int channels)", ""],
]);
