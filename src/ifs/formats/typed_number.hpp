#pragma once

#include <optional>
#include <string_view>

namespace ifsfit {

/// A number as people type or paste it: also with a decimal comma or a typographic minus, as a
/// percentage, as C's 0.5f, or as a product or fraction such as 1/3 and sqrt(3)/4.
std::optional<double> parse_typed_number(std::string_view text);

}  // namespace ifsfit
