#include "search/objectives/landscape.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"
#include "ifsfit/render/metrics.hpp"

namespace ifsfit {
namespace {

bool has_attractor(const Code& code) {
  try {
    if (contractivity(code) >= 1) require_drawable(code);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

Axis make_axis(const Code& code, const std::string& name, double radius, int steps) {
  constexpr std::array kCoefficients{&Affine::a, &Affine::b, &Affine::c,
                                     &Affine::d, &Affine::e, &Affine::f};
  std::size_t number = 0;
  const char* end = name.data() + name.size();
  const std::string_view rest(std::from_chars(name.data(), end, number).ptr, end);
  if (number < 1 || number > code.maps.size() || rest.size() != 2 || rest[0] != '.' ||
      rest[1] < 'a' || rest[1] > 'f') {
    throw InputError(fmt::format(
        "a coefficient is a map from 1 to {} and a letter from a to f, such as 1.a, but is \"{}\"",
        code.maps.size(), name));
  }
  Axis axis{fmt::format("{}{}", number, rest), number - 1, kCoefficients[rest[1] - 'a']};
  const double own = code.maps[axis.map].affine.*axis.coefficient;
  for (int step = 0; step < steps; ++step) {
    axis.values.push_back(own + radius * (2 * step - (steps - 1)) / (steps - 1));
  }
  return axis;
}

Landscape survey(const Code& code, Axis x, Axis y, const MethodInfo& method, const Problem& problem,
                 ThreadPool& threads) {
  if (x.name == y.name) throw InputError("a slice needs two coefficients, but both are " + x.name);
  const Objective objective = method.prepare(problem).objective;
  const std::size_t across = x.values.size();
  std::vector<double> fitness(across * y.values.size(), std::numeric_limits<double>::quiet_NaN());
  std::vector<double> overlap = fitness;
  threads.for_each(fitness.size(), [&](std::size_t at) {
    Code varied = code;
    varied.maps[x.map].affine.*x.coefficient = x.values[at % across];
    varied.maps[y.map].affine.*y.coefficient = y.values[at / across];
    if (method.probabilities == Probabilities::kByArea) weigh_by_area(varied);
    if (!has_attractor(varied)) return;
    fitness[at] = objective(varied);
    overlap[at] = measure(varied, problem.mesh).intersection_over_union();
  });
  return {std::move(x), std::move(y), std::move(fitness), std::move(overlap)};
}

}  // namespace ifsfit
