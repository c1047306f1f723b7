#include "search/published/levy.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ifsfit/base/portable_math.hpp"

namespace ifsfit {
namespace {

/// Stirling's series, from where it is good to 1e-12. std::tgamma differs between processors.
double gamma_function(double x) {
  constexpr int kShift = 20;
  double product = 1;
  for (int i = 0; i < kShift; ++i) product *= x + i;
  const double z = x + kShift;
  const double series = (1.0 / 12 - (1.0 / 360 - 1 / (1260 * z * z)) / (z * z)) / z;
  return std::sqrt(2 * std::numbers::pi) *
         portable::exp((z - 0.5) * portable::log(z) - z + series) / product;
}

}  // namespace

LevyFlight::LevyFlight(double beta)
    : beta_(beta),
      factor_(portable::pow(
          gamma_function(1 + beta) * portable::sin(std::numbers::pi * beta / 2) /
              (gamma_function((1 + beta) / 2) * beta * portable::pow(2, (beta - 1) / 2)),
          1 / beta)) {}

double LevyFlight::step(Random& random) const {
  constexpr double kLeastDivisor = 1e-30;  // keeps a step finite
  const double u = factor_ * random.normal();
  const double v = std::max(std::abs(random.normal()), kLeastDivisor);
  return u / portable::pow(v, 1 / beta_);
}

}  // namespace ifsfit
