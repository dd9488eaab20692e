#include "library_cpp.hpp"

#include <numeric>

double sum_vector(const std::vector<double> &values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}

int describe(const std::string &) {
    return 1;
}

int describe(int) {
    return 2;
}

int describe(double) {
    return 3;
}

Shape::~Shape() = default;

double area_of(const Shape &shape) {
    return shape.area();
}
