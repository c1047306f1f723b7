#include "ifs/formats/rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "base/text.hpp"
#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {

namespace {

bool probabilities_rise(const Code& code) {
  return std::ranges::adjacent_find(code.maps, std::greater_equal(), &Map::probability) ==
         code.maps.end();
}

/// The last is exactly 1, or 100 percent.
bool are_cumulative(const Code& code) {
  constexpr double kSurelyOverOne = 1.002;  // rounded probabilities may add up to a little more
  const double last = code.maps.back().probability;
  double sum = 0;
  for (const Map& map : code.maps) sum += map.probability;
  return code.maps.front().probability > 0 && probabilities_rise(code) &&
         (last == 1 || last == 100) && sum > kSurelyOverOne * last;
}

constexpr const char* kLowerBounds =
    "If these are the maps' lower bounds, as in a lookup table, give each map's own probability "
    "under p instead";

std::string listed_probabilities(const Code& code) {
  constexpr std::size_t kMostListed = 8;
  std::vector<std::string> texts;
  for (const Map& map : code.maps) {
    if (texts.size() <= kMostListed)
      texts.push_back(texts.size() < kMostListed ? fmt::format("{:.4g}", map.probability) : "...");
  }
  return joined(texts, ", ");
}

}  // namespace

void take_apart_cumulative(Code& code, Notes& notes) {
  const double last = code.maps.back().probability;
  if (code.maps.front().probability == 0) {
    throw InputError(fmt::format(
        "the cumulative probabilities start at 0, so the first map would never be chosen. {}",
        kLowerBounds));
  }
  double before = 0;
  for (Map& map : code.maps) {
    const double rise = map.probability - std::exchange(before, map.probability);
    if (rise < 0 || last <= 0)
      throw InputError("cumulative probabilities must rise from map to map");
    map.probability = rise / last;
  }
  notes.push_back("the probabilities rise to the last map, so they are read as cumulative: " +
                  listed_probabilities(code));
}

void settle_probabilities(Code& code, Notes& notes) {
  if (code.maps.empty()) return;
  if (are_cumulative(code)) take_apart_cumulative(code, notes);
  if (code.maps.size() > 1 && code.maps.front().probability == 0 && probabilities_rise(code)) {
    notes.push_back(fmt::format(
        "the probabilities rise from 0, and are read as weights, so the first map is never "
        "chosen. {}",
        kLowerBounds));
  }
  if (std::ranges::none_of(code.maps, [](const Map& map) { return map.probability < 0; })) return;
  // Fractint draws a number from 0 to 1, and takes the first map whose running sum reaches it, or
  // else the last.
  double sum = 0, reached = 0;
  for (Map& map : code.maps) {
    sum += map.probability;
    const double reach = &map == &code.maps.back() ? 1 : std::clamp(sum, reached, 1.0);
    map.probability = reach - std::exchange(reached, reach);
  }
  notes.push_back(
      "a probability is negative; as in Fractint, which picks by their running sum, they are " +
      listed_probabilities(code));
}

bool is_total_of(double total, double sum, std::size_t terms) {
  constexpr double kRounding = 0.005;  // a spreadsheet may show, and so save, two decimals
  return std::abs(total - sum) <=
         kRounding * static_cast<double>(std::min<std::size_t>(terms + 1, 4));
}

void look_for_totals(const Code& code, Notes& notes) {
  if (code.maps.size() < 3) return;
  const Affine& last = code.maps.back().affine;
  const auto above = std::span(code.maps).first(code.maps.size() - 1);
  for (const auto number :
       {&Affine::a, &Affine::b, &Affine::c, &Affine::d, &Affine::e, &Affine::f}) {
    double sum = 0;
    for (const Map& map : above) sum += map.affine.*number;
    if (!is_total_of(last.*number, sum, above.size())) return;
  }
  if (last.contractivity() >= 1)
    throw InputError("the last row has the totals of the others, and is no map; delete it");
  notes.emplace_back(
      "the last map's numbers are the sums of the others'; if that is a row of totals, delete it");
}

bool is_all_singular(const Code& code) {
  constexpr double kFlat = 1e-9;
  return std::ranges::all_of(code.maps, [](const Map& map) {
    const double stretch = map.affine.contractivity();
    return std::abs(map.affine.determinant()) <= kFlat * stretch * stretch;
  });
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  std::string shown = valid_utf8(text.substr(0, kLongest));
  std::ranges::replace_if(
      shown, [](unsigned char letter) { return letter < ' '; }, ' ');
  return fmt::format("\"{}{}\"", shown, text.size() > kLongest ? "..." : "");
}

Code code_of_rows(std::span<const double> numbers, std::size_t width) {
  if (numbers.size() / width > kMaxMaps) refuse_too_many_maps();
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

void refuse_too_many_maps() {
  throw InputError(fmt::format("the code is over the limit of {} maps", kMaxMaps));
}

void require_few_numbers(std::size_t count) {
  if (count > (kCoefficients + 1) * kMaxMaps) refuse_too_many_maps();
}

}  // namespace ifsfit
