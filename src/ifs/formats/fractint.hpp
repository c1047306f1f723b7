#pragma once

#include <string>
#include <string_view>

#include "ifs/formats/rows.hpp"

namespace ifsfit {

/// The entry of that name, in any case, or the only one, or the bare rows of the old form. Other
/// entries may be faulty. The code has a canvas only if we wrote it. Throws InputError.
Code parse_fractint(std::string_view text, const std::string& entry, Notes& notes);

/// Whether a line is a whole row, apart by blanks, with commas only within its numbers.
bool has_decimal_commas(std::string_view line);

/// Whether there is a brace outside the comments.
bool has_entries(std::string_view text);

/// One entry of a Fractint .ifs file. What the format has no place for goes into comments.
std::string to_fractint(const Code& code, std::string_view name);

/// `name` in the few letters that Fractint reads, which need no escaping in XML either.
std::string entry_name(std::string_view name);

}  // namespace ifsfit
