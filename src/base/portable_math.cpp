#include "ifsfit/base/portable_math.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ifsfit::portable {

double exp(double x) {
  // ln 2 in two parts; the first has spare bits, so its multiples are exact.
  constexpr double kLn2High = 6.93147180369123816490e-01;
  constexpr double kLn2Low = 1.90821492927058770002e-10;
  x = std::clamp(x, -800.0, 800.0);
  const double doublings = std::floor(x / std::numbers::ln2 + 0.5);
  const double rest = x - doublings * kLn2High - doublings * kLn2Low;
  double sum = 1;
  for (int term = 13; term > 0; --term) sum = 1 + sum * (rest / term);
  return std::ldexp(sum, static_cast<int>(doublings));
}

double log(double x) {
  int doublings = 0;
  double mantissa = std::frexp(x, &doublings);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --doublings;
  }
  const double z = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int odd = 21; odd > 0; odd -= 2) sum = 1.0 / odd + sum * (z * z);
  return 2 * z * sum + doublings * std::numbers::ln2;
}

double pow(double base, double exponent) { return base == 0 ? 0 : exp(exponent * log(base)); }

double sin(double radians) {
  const double half_turns = std::floor(radians / std::numbers::pi + 0.5);
  const double rest = radians - half_turns * std::numbers::pi;
  double sum = 1;
  for (int odd = 21; odd > 1; odd -= 2) sum = 1 - sum * (rest * rest / (odd * (odd - 1)));
  return std::fmod(half_turns, 2) == 0 ? rest * sum : -rest * sum;
}

double cos(double radians) { return sin(radians + std::numbers::pi / 2); }

double acos(double x) {
  double low = 0, high = std::numbers::pi;
  for (int halving = 0; halving < 52; ++halving) {
    const double middle = (low + high) / 2;
    (cos(middle) > x ? low : high) = middle;
  }
  return low;
}

}  // namespace ifsfit::portable
