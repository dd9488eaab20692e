#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "library.h"
#include "library_cpp.hpp"

namespace py = pybind11;
using namespace py::literals;

struct OwnedCounter {
    Counter *counter = counter_new();
    ~OwnedCounter() {
        counter_free(counter);
    }
};

struct PythonShape : Shape {
    double area() const override {
        PYBIND11_OVERRIDE_PURE(double, Shape, area);
    }
};

static double call_term(double x, void *user) {
    return (*static_cast<py::function *>(user))(x).cast<double>();
}

PYBIND11_MODULE(with_pybind11, m) {
    py::class_<Point>(m, "Point")
        .def(py::init<double, double>())
        .def_readwrite("x", &Point::x)
        .def_readwrite("y", &Point::y)
        .def("norm", &point_norm);
    m.def("nothing", &nothing);
    m.def("add", &add);
    m.def("add_by_keyword", &add, "a"_a, "b"_a);
    m.def("blend", &blend);
    m.def("text_length", [](std::string_view text) { return text_length(text.data()); });
    m.def("midpoint", &midpoint);
    m.def("total", [](py::array_t<double, py::array::c_style> values) { return total(values.data(), values.size()); });
    m.def("ramp", [](size_t n) {
        double *values = ramp(n);
        return py::array_t<double>(n, values, py::capsule(values, [](void *block) { free(block); }));
    });
    m.def("sum_vector", &sum_vector);
    m.def("sum_each", [](int count, py::function term) { return sum_each(count, call_term, &term); });

    py::class_<OwnedCounter>(m, "counter_new").def(py::init<>()).def("bump", [](OwnedCounter &self) {
        return counter_bump(self.counter);
    });
    m.def("describe", py::overload_cast<const std::string &>(&describe));
    m.def("describe", py::overload_cast<int>(&describe));
    m.def("describe", py::overload_cast<double>(&describe));
    py::class_<Shape, PythonShape>(m, "Shape").def(py::init<>());
    m.def("area_of", &area_of);
}
