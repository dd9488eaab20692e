// The part of the library that needs C++.
#pragma once

#include <string>
#include <vector>

double sum_vector(const std::vector<double> &values);

int describe(const std::string &value);
int describe(int value);
int describe(double value);

struct Shape {
    virtual ~Shape();
    virtual double area() const = 0;
};

double area_of(const Shape &shape);
