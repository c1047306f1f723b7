#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ifsfit/ifs/code.hpp"

// What the readers of Fractint files and of tables share.

namespace ifsfit {

inline constexpr std::size_t kCoefficients = 6;

/// Removes the text up to the first of `separators`, and that too, and returns the text.
std::string_view take_until(std::string_view& text, std::string_view separators);

/// Also takes a decimal comma, a typographic minus, and a percentage.
std::optional<double> parse_typed_number(std::string_view text);

/// The start of `text` in quotes, for a message.
std::string excerpt(std::string_view text);

/// A code without a canvas, from rows of a b c d e f, and p if `width` is 7.
Code code_of_rows(std::span<const double> numbers, std::size_t width);

/// With probabilities that add up to 1, as other programs expect. They stay if they nearly do.
Code with_unit_probability(Code code);

/// Throws InputError if so many numbers are more than any code has.
void require_few_numbers(std::size_t count);

}  // namespace ifsfit
