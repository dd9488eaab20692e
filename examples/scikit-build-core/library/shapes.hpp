#pragma once

namespace shapes {

constexpr int max_sides = SHAPES_MAX_SIDES;

/// A regular polygon.
class Polygon {
  public:
    Polygon(int sides, double side_length);
    double perimeter() const;

  private:
    int sides_;
    double side_length_;
};

} // namespace shapes
