#pragma once

#include <string>
#include <string_view>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

/// A table of one map a row: a, b, c, d, e, f and optionally p, or the columns that a header names.
/// The code has no canvas. Throws InputError.
Code parse_code_csv(std::string_view text);

/// Whether a line is a row of numbers between semicolons, which Fractint would take for a comment.
bool has_semicolon_rows(std::string_view text);

/// As FractalDB has it: seven columns and no header.
std::string to_code_csv(const Code& code);

}  // namespace ifsfit
