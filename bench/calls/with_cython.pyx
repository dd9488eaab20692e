# binding=False makes plain built-in functions, which the interpreter calls fastest.
# cython: language_level=3, binding=False, boundscheck=False, wraparound=False
# cython: c_string_encoding=utf8, auto_pickle=False
cimport cython

cdef extern from "library.h":
    ctypedef struct CPoint "Point":
        double x
        double y

    void c_nothing "nothing"()
    int c_add "add"(int a, int b)
    double c_blend "blend"(double a, double b, double t)
    size_t c_text_length "text_length"(const char *text)
    double c_point_norm "point_norm"(const CPoint *point)
    CPoint c_midpoint "midpoint"(CPoint a, CPoint b)
    double c_total "total"(const double *values, size_t n)


@cython.final
@cython.freelist(8)
cdef class Point:
    cdef CPoint value

    def __init__(self, double x=0, double y=0):
        self.value.x = x
        self.value.y = y

    @property
    def x(self):
        return self.value.x

    @x.setter
    def x(self, double x):
        self.value.x = x

    @property
    def y(self):
        return self.value.y

    @y.setter
    def y(self, double y):
        self.value.y = y

    def norm(self):
        return c_point_norm(&self.value)


def nothing():
    c_nothing()


def add(int a, int b):
    return c_add(a, b)


def blend(double a, double b, double t):
    return c_blend(a, b, t)


def text_length(const char *text):
    return c_text_length(text)


def midpoint(Point a not None, Point b not None):
    cdef Point result = Point.__new__(Point)
    result.value = c_midpoint(a.value, b.value)
    return result


def total(const double[::1] values not None):
    return c_total(&values[0], values.shape[0])
