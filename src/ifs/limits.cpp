#include "ifs/limits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "ifs/chaos_game.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {
namespace {

bool is_finite(const Affine& w) {
  return std::ranges::all_of(std::array{w.a, w.b, w.c, w.d, w.e, w.f},
                             [](double number) { return std::isfinite(number); });
}

/// A code may have expanding maps, as long as long random products of them shrink.
bool contracts_on_average(const Code& code) {
  constexpr int kSteps = 20'000;
  constexpr int kHalvingsNeeded = 10;
  const MapPicker picker(code);
  Random random(0);
  Affine product;
  long doublings = 0;
  for (int step = 0; step < kSteps; ++step) {
    product = code.maps[picker.pick(random)].affine * product;
    const double size = product.contractivity();
    if (size == 0) return true;
    if (!std::isfinite(size)) return false;
    const int exponent = std::ilogb(size);
    const double shrink = std::ldexp(1.0, -exponent);
    product = {
        product.a * shrink, product.b * shrink, product.c * shrink, product.d * shrink, 0, 0};
    doublings += exponent;
  }
  return doublings < -kHalvingsNeeded;
}

}  // namespace

Size checked_size(double width, double height) {
  if (!(width >= 1 && height >= 1) || width != std::floor(width) || height != std::floor(height)) {
    throw InputError(
        fmt::format("a size must be whole numbers from 1, but is {} x {}", width, height));
  }
  if (width > kMaxSide || height > kMaxSide || width * height > kMaxPixels) {
    throw InputError(fmt::format("{} x {} is over the limit of {} pixels a side and {} in all",
                                 width, height, kMaxSide, kMaxPixels));
  }
  return {static_cast<int>(width), static_cast<int>(height)};
}

bool is_usable(const Code& code) {
  double sum = 0;
  for (const Map& map : code.maps) {
    if (!is_finite(map.affine) || !(map.probability >= 0)) return false;
    sum += map.probability;
  }
  return sum > 0 && std::isfinite(sum);
}

void require_usable(const Code& code) {
  if (is_usable(code)) return;
  if (code.maps.empty()) throw InputError("the code has no maps");
  double sum = 0;
  for (const Map& map : code.maps) {
    if (!is_finite(map.affine)) throw InputError("the code has a number that is not finite");
    if (!(map.probability >= 0)) {
      throw InputError(fmt::format("a probability cannot be negative, but is {}", map.probability));
    }
    sum += map.probability;
  }
  throw InputError(fmt::format("the probabilities add up to {}", sum));
}

void require_drawable(const Code& code) {
  if (code.maps.empty() || code.maps.size() > kMaxMaps) {
    throw InputError(
        fmt::format("a code must have 1 to {} maps, but has {}", kMaxMaps, code.maps.size()));
  }
  require_usable(code);
  if (!contracts_on_average(code)) {
    throw InputError("the code diverges: its maps do not contract, not even on average");
  }
}

}  // namespace ifsfit
