#include "shapes.hpp"

#include <stdexcept>

namespace shapes {

Polygon::Polygon(int sides, double side_length) : sides_(sides), side_length_(side_length) {
    if (sides < 3 || sides > max_sides) throw std::invalid_argument("no such polygon");
}

double Polygon::perimeter() const {
    return sides_ * side_length_;
}

} // namespace shapes
