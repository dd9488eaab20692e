// Naming arguments puts a function on nanobind's slower dispatch, so only the keyword case has names.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "library.h"

namespace nb = nanobind;
using namespace nb::literals;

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
}
