#pragma once

#include <string>
#include <vector>

#include "base/thread_pool.hpp"
#include "ifsfit/search/method.hpp"

namespace ifsfit {

/// One coefficient of a code, and the values that it takes.
struct Axis {
  std::string name;  ///< Such as "2.a": the map, from 1, and the coefficient.
  std::size_t map = 0;
  double Affine::*coefficient = &Affine::a;
  std::vector<double> values;
};

/// `steps` values, at least 2, evenly from `radius` below the code's own to `radius` above it.
/// Throws InputError if the code has no such coefficient.
Axis make_axis(const Code& code, const std::string& name, double radius, int steps);

/// A slice through the error landscape. The tables have a row for each value of y. They hold NaN
/// where the code has no attractor.
struct Landscape {
  Axis x, y;
  std::vector<double> fitness;
  std::vector<double> intersection_over_union;
};

/// Evaluates the objective of `method` on the code with two coefficients varied. Probabilities
/// follow the areas if they do so in the method. Throws InputError if the axes are the same.
Landscape survey(const Code& code, Axis x, Axis y, const MethodInfo& method, const Problem& problem,
                 ThreadPool& threads);

}  // namespace ifsfit
