# binding=False makes plain built-in functions, which the interpreter calls fastest.
# cython: language_level=3, binding=False, boundscheck=False, wraparound=False
# cython: c_string_encoding=utf8, auto_pickle=False
# distutils: language=c++
cimport cython
from cython cimport view
from libc.stdlib cimport free
from libcpp.string cimport string
from libcpp.vector cimport vector

from numpy import asarray

cdef extern from "library.h":
    ctypedef struct CPoint "Point":
        double x
        double y

    ctypedef struct CCounter "Counter":
        pass

    void c_nothing "nothing"()
    int c_add "add"(int a, int b)
    double c_blend "blend"(double a, double b, double t)
    size_t c_text_length "text_length"(const char *text)
    double c_point_norm "point_norm"(const CPoint *point)
    CPoint c_midpoint "midpoint"(CPoint a, CPoint b)
    double c_total "total"(const double *values, size_t n)
    double *c_ramp "ramp"(size_t n)
    double c_sum_each "sum_each"(int count, double (*term)(double, void *) noexcept, void *user)
    CCounter *c_counter_new "counter_new"()
    int counter_bump(CCounter *counter)
    void counter_free(CCounter *counter)

cdef extern from "library_cpp.hpp":
    """
    struct PythonShape : Shape {
        double (*call)(void *);
        void *self;
        double area() const override { return call(self); }
    };
    """
    cppclass PythonShape:
        double (*call)(void *) noexcept
        void *self

    double c_sum_vector "sum_vector"(const vector[double] &values) except +
    int describe_text "describe"(const string &value) except +
    int describe_int "describe"(int value) except +
    int describe_double "describe"(double value) except +
    double c_area_of "area_of"(const PythonShape &shape) except +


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


def ramp(size_t n):
    cdef view.array values = <double[:n]> c_ramp(n)
    values.callback_free_data = free
    return asarray(values)


def sum_vector(vector[double] values):
    return c_sum_vector(values)


cdef double call_term(double x, void *user) noexcept:
    return (<object> user)(x)


def sum_each(int count, term):
    return c_sum_each(count, call_term, <void *> term)


@cython.final
@cython.freelist(8)
cdef class counter_new:
    cdef CCounter *counter

    def __cinit__(self):
        self.counter = c_counter_new()

    def __dealloc__(self):
        counter_free(self.counter)

    def bump(self):
        return counter_bump(self.counter)


# Cython has no overloads, and its fused functions are far slower than choosing by hand.
def describe(value):
    if isinstance(value, str):
        return describe_text(value)
    if isinstance(value, int):
        return describe_int(value)
    return describe_double(value)


cdef double call_area(void *self) noexcept:
    return (<object> self).area()


cdef class Shape:
    cdef PythonShape shape

    def __cinit__(self):
        self.shape.call = call_area
        self.shape.self = <void *> self


def area_of(Shape shape not None):
    return c_area_of(shape.shape)
