// Naming arguments puts a function on nanobind's slower dispatch, so only the keyword case has names.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>
#include <nanobind/trampoline.h>

#include "library.h"
#include "library_cpp.hpp"

namespace nb = nanobind;
using namespace nb::literals;

struct OwnedCounter {
    Counter *counter = counter_new();
    ~OwnedCounter() {
        counter_free(counter);
    }
};

struct PythonShape : Shape {
    NB_TRAMPOLINE(Shape, 1);
    double area() const override {
        NB_OVERRIDE_PURE(area);
    }
};

static double call_term(double x, void *user) {
    return nb::cast<double>((*static_cast<nb::callable *>(user))(x));
}

NB_MODULE(with_nanobind, m) {
    nb::class_<Point>(m, "Point")
        .def("__init__", [](Point *point, double x, double y) { new (point) Point{x, y}; })
        .def_rw("x", &Point::x)
        .def_rw("y", &Point::y)
        .def("norm", &point_norm);
    m.def("nothing", &nothing);
    m.def("add", &add);
    m.def("add_by_keyword", &add, "a"_a, "b"_a);
    m.def("blend", &blend);
    m.def("text_length", &text_length);
    m.def("midpoint", &midpoint);
    m.def("total", [](nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu> values) {
        return total(values.data(), values.shape(0));
    });
    m.def("ramp", [](size_t n) {
        double *values = ramp(n);
        return nb::ndarray<nb::numpy, double, nb::ndim<1>>(
            values, {n}, nb::capsule(values, [](void *block) noexcept { free(block); }));
    });
    m.def("sum_vector", &sum_vector);
    m.def("sum_each", [](int count, nb::callable term) { return sum_each(count, call_term, &term); });

    nb::class_<OwnedCounter>(m, "counter_new").def(nb::init<>()).def("bump", [](OwnedCounter &self) {
        return counter_bump(self.counter);
    });
    m.def("describe", nb::overload_cast<const std::string &>(&describe));
    m.def("describe", nb::overload_cast<int>(&describe));
    m.def("describe", nb::overload_cast<double>(&describe));
    nb::class_<Shape, PythonShape>(m, "Shape").def(nb::init<>());
    m.def("area_of", &area_of);
}
