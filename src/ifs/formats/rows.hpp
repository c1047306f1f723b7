#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/text.hpp"
#include "ifs/formats/typed_number.hpp"
#include "ifsfit/ifs/code.hpp"

// What the readers of other programs' codes share.

namespace ifsfit {

inline constexpr std::size_t kCoefficients = 6;

/// What a reader guessed or passed over, for the user.
using Notes = std::vector<std::string>;

/// The start of `text` in quotes, for a message.
std::string excerpt(std::string_view text);

/// A code without a canvas, from rows of a b c d e f, and p if `width` is 7.
Code code_of_rows(std::span<const double> numbers, std::size_t width);

/// With probabilities that add up to 1, as other programs expect. They stay if they nearly do.
Code with_unit_probability(Code code);

/// Throws InputError if the probabilities start at 0, or fall from one map to the next.
void take_apart_cumulative(Code& code, Notes& notes);

/// Reads a column that rises to 1 as cumulative, and negative probabilities as Fractint does.
void settle_probabilities(Code& code, Notes& notes);

/// Whether `total` is the `sum` of so many numbers, but for their rounding.
bool is_total_of(double total, double sum, std::size_t terms);
/// For a last map that is the sum of the others: throws InputError, or adds a note if it contracts.
void look_for_totals(const Code& code, Notes& notes);

/// True of few codes that are meant, but of most whose columns are misread.
bool is_all_singular(const Code& code);

[[noreturn]] void refuse_too_many_maps();
/// Throws InputError if so many numbers are more than any code has.
void require_few_numbers(std::size_t count);

}  // namespace ifsfit
