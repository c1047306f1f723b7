#include "ifs/formats/typed_number.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/text.hpp"

namespace ifsfit {
namespace {

std::string in_plain_letters(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 14> kSpellings{
      {{"\u2212", "-"},
       {"\u2013", "-"},
       {",", "."},
       {"\u2044", "/"},
       {"\u00b0", ""},
       {"\u00bd", "+1/2"},
       {"\u2153", "+1/3"},
       {"\u2154", "+2/3"},
       {"\u00bc", "+1/4"},
       {"\u00be", "+3/4"},
       {"\u221a", "sqrt"},
       {"\u03c0", "pi"},
       {"np.", ""},
       {"math.", ""}}};
  std::string plain;
  while (!text.empty()) {
    const auto found = std::ranges::find_if(
        kSpellings, [&](const auto& spelling) { return text.starts_with(spelling.first); });
    plain += found == kSpellings.end() ? text.substr(0, 1) : found->second;
    text.remove_prefix(found == kSpellings.end() ? 1 : found->first.size());
  }
  return plain;  // The plus keeps 1½ from becoming 11/2.
}

std::optional<double> parse_factor(std::string_view text) {
  text = trimmed(text);
  if (const std::optional<double> plain = parse_number(text)) return plain;
  const double sign = text.starts_with('-') ? -1 : 1;
  if (sign < 0) text.remove_prefix(1);
  std::optional<double> size;
  if (text == "pi") {
    size = std::numbers::pi;
  } else if (text.starts_with("sqrt")) {
    text.remove_prefix(4);
    if (text.starts_with('(') && text.ends_with(')')) text = text.substr(1, text.size() - 2);
    size = parse_number(text);
    if (size) size = std::sqrt(*size);
  } else if (!text.starts_with('-')) {
    if (text.ends_with('f') || text.ends_with('F')) text.remove_suffix(1);
    size = parse_number(text);
  }
  return size ? std::optional(sign * *size) : std::nullopt;
}

}  // namespace

std::optional<double> parse_typed_number(std::string_view text) {
  constexpr std::size_t kLongestNumber = 1000;
  if (const std::optional<double> plain = parse_number(text)) return plain;
  if (text.size() > kLongestNumber) return {};
  const std::string plain = in_plain_letters(text);
  std::string_view rest = plain;
  const bool percent = rest.ends_with('%');
  if (percent) rest.remove_suffix(1);
  double value = 1;
  for (char operation = '*';;) {
    const std::size_t end = rest.find_first_of("*/");
    const std::optional<double> factor = parse_factor(rest.substr(0, end));
    if (!factor) return {};
    value = operation == '*' ? value * *factor : value / *factor;
    if (end == rest.npos) break;
    operation = rest[end];
    rest.remove_prefix(end + 1);
  }
  if (!std::isfinite(value)) return {};
  return percent ? value / 100 : value;
}

}  // namespace ifsfit
