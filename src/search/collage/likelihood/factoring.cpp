#include "search/collage/likelihood/factoring.hpp"

#include <algorithm>

#include "search/collage/likelihood/tuning.hpp"

namespace ifsfit::collage {
namespace {

bool is_product(const DensityMap& map, const DensityMap& factor, const Ifs<Standardized>& code) {
  const auto is_map = [&](const DensityMap& product) {
    return distance_between(product, map) < tuning::kProductTolerance;
  };
  DensityMap power = factor;
  for (int k = 1; k <= tuning::kMostFactorPower; ++k, power = power * factor) {
    if (is_map(power)) return true;
    for (const auto& other : code.maps) {
      if (other.affine != map && is_map(power * other.affine)) return true;
    }
  }
  return false;
}

}  // namespace

std::vector<Ifs<Standardized>> factored_codes(const Ifs<Standardized>& code) {
  std::vector<Ifs<Standardized>> codes;
  for (const auto& product : code.maps) {
    for (const auto& divisor : code.maps) {
      const DensityMap factor = product.affine * divisor.affine.inverse();
      if (&product == &divisor || !(std::abs(factor.determinant()) < 1)) continue;
      Ifs<Standardized> shorter = code;
      std::erase_if(shorter.maps,
                    [&](const auto& map) { return is_product(map.affine, factor, code); });
      if (shorter.maps.empty() || shorter.maps.size() + 2 > code.maps.size()) continue;
      shorter.normalize();
      const double probability =
          std::min(product.probability / divisor.probability, tuning::kMostFactorProbability);
      shorter.maps.push_back({factor, probability / (1 - probability)});
      shorter.normalize();
      codes.push_back(std::move(shorter));
    }
  }
  std::ranges::stable_sort(codes, {},
                           [](const Ifs<Standardized>& shorter) { return shorter.maps.size(); });
  return codes;
}

}  // namespace ifsfit::collage
