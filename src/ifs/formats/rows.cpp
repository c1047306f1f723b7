#include "ifs/formats/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {

std::string_view take_until(std::string_view& text, std::string_view separators) {
  const std::string_view taken = text.substr(0, text.find_first_of(separators));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

std::optional<double> parse_typed_number(std::string_view text) {
  constexpr std::string_view kMinus = "\u2212";
  std::string plain(text);
  if (plain.starts_with(kMinus)) plain.replace(0, kMinus.size(), "-");
  std::ranges::replace(plain, ',', '.');
  if (!plain.ends_with('%')) return parse_number(plain);
  plain.pop_back();
  const std::optional<double> percent = parse_number(trimmed(plain));
  return percent ? std::optional(*percent / 100) : std::nullopt;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  std::string shown = valid_utf8(text.substr(0, kLongest));
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  return fmt::format("\"{}{}\"", shown, text.size() > kLongest ? "..." : "");
}

Code code_of_rows(std::span<const double> numbers, std::size_t width) {
  Code code;
  for (; numbers.size() >= width; numbers = numbers.subspan(width)) {
    code.maps.push_back({{numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]},
                         width > kCoefficients ? numbers[kCoefficients] : 0,
                         kBlack});
  }
  if (width == kCoefficients && !code.maps.empty()) weigh_by_area(code);
  return code;
}

Code with_unit_probability(Code code) {
  double sum = 0;
  for (const Map& map : code.maps) sum += map.probability;
  if (std::abs(sum - 1) < 1e-3 || sum == 0) return code;
  for (Map& map : code.maps) map.probability /= sum;
  return code;
}

void require_few_numbers(std::size_t count) {
  if (count > (kCoefficients + 1) * kMaxMaps) {
    throw InputError(fmt::format("the code is over the limit of {} maps", kMaxMaps));
  }
}

}  // namespace ifsfit
