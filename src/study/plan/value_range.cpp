#include "study/plan/value_range.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "ifsfit/base/portable_math.hpp"

namespace ifsfit {
namespace {

/// Steps keep every digit that a person would type. Values that divide a range may have endless
/// digits, and keep fewer.
constexpr int kStepDigits = 12, kCountDigits = 6;

/// To `digits` significant digits of `scale`.
double rounded_to(double value, double scale, int digits) {
  const std::string scientific = fmt::format("{:e}", scale);
  const int exponent = std::stoi(scientific.substr(scientific.find('e') + 1));
  return parse_number(fmt::format("{:.{}f}", value, std::max(0, digits - 1 - exponent))).value();
}

void require_clear(const ValueRange& range, bool whole) {
  if (range.step && range.count) throw InputError("a range takes step or count, not both");
  if (!range.step && !range.count && (!whole || range.log))
    throw InputError("a range needs step or count");
  if (range.count && (*range.count < 2 || *range.count != std::floor(*range.count)))
    throw InputError("a range's count must be a whole number from 2");
  if (range.log && (range.from <= 0 || range.to <= 0 || range.step.value_or(1) <= 0))
    throw InputError("a logarithmic range needs positive numbers");
}

}  // namespace

std::vector<SettingValue> values_of(const ValueRange& range, const Setting& setting,
                                    std::size_t most) {
  constexpr double kRoundingSlack = 1e-9;
  const bool whole = std::holds_alternative<std::int64_t>(setting.fallback);
  if (!whole && !std::holds_alternative<double>(setting.fallback))
    throw InputError(setting.name + " is no number, so it takes a list and not a range");
  require_clear(range, whole);

  // In a logarithmic range the logarithms are evenly spaced, and the step is a factor.
  const auto place = [&](double value) { return range.log ? portable::log(value) : value; };
  const double first = place(range.from), span = place(range.to) - first;
  const double stride = range.count ? span / (*range.count - 1) : place(range.step.value_or(1));
  const double steps = span == 0 ? 0 : std::floor(span / stride + kRoundingSlack);
  if (stride == 0 && span != 0) throw InputError("a range's step must change the value");
  if (steps < 0) {
    throw InputError(fmt::format("a step of {} does not lead from {} to {}", range.step.value_or(1),
                                 range.from, range.to));
  }
  if (!(steps < static_cast<double>(most)))
    throw InputError(fmt::format("the range is over the limit of {} values", most));

  std::vector<SettingValue> values;
  for (int index = 0; index <= steps; ++index) {
    double value = range.log ? portable::exp(first + index * stride) : first + index * stride;
    // First against the ends, so that what should be 0 is.
    value = rounded_to(
        value, range.log ? value : std::max(std::abs(range.from), std::abs(range.to)), kStepDigits);
    if (range.count) value = rounded_to(value, value, kCountDigits);
    if (index == 0) value = range.from;
    if (range.count && index == steps) value = range.to;
    // A fractional step of a whole number is a mistake, which the setting's own check reports.
    const SettingValue next =
        setting.checked(whole && (range.count || range.log) ? std::round(value) : value);
    if (values.empty() || values.back() != next) values.push_back(next);
  }
  return values;
}

}  // namespace ifsfit
