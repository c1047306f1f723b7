#include "ifsfit/ifs/code.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "ifsfit/base/error.hpp"

namespace ifsfit {

Color parse_color(std::string_view text) {
  unsigned packed = 0;
  const char* end = text.data() + text.size();
  if (text.size() != 7 || text[0] != '#' ||
      std::from_chars(text.data() + 1, end, packed, 16).ptr != end) {
    throw InputError(fmt::format("a colour must look like #1f4fd6, but is \"{}\"", text));
  }
  return {static_cast<std::uint8_t>(packed >> 16), static_cast<std::uint8_t>(packed >> 8),
          static_cast<std::uint8_t>(packed)};
}

std::string to_string(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color.red, color.green, color.blue);
}

int luminance(Color color) {
  return (299 * color.red + 587 * color.green + 114 * color.blue + 500) / 1000;
}

Color contrasting(Color color) { return luminance(color) < 128 ? kWhite : kBlack; }

double contractivity(const Code& code) {
  double largest = 0;
  for (const Map& map : code.maps) largest = std::max(largest, map.affine.contractivity());
  return largest;
}

void weigh_by_area(Code& code) {
  // In a code of very many maps, a floor of 1% would flatten them all.
  const double least = std::min(0.01, 0.5 / static_cast<double>(code.maps.size()));
  double area = 0;
  for (const Map& map : code.maps) area += std::abs(map.affine.determinant());
  double sum = 0;
  for (Map& map : code.maps) {
    map.probability = area > 0 ? std::max(std::abs(map.affine.determinant()) / area, least) : 1;
    sum += map.probability;
  }
  for (Map& map : code.maps) map.probability /= sum;
}

}  // namespace ifsfit
