#pragma once

#include <string_view>

namespace ifsfit {

/// Takes a row of delimited text off `text`. That is one line, or more where a quoted cell has line
/// breaks, as RFC 4180 allows. The row keeps those breaks.
std::string_view take_record(std::string_view& text);

/// The first place of `mark` outside quoted cells, or npos.
std::size_t find_outside_quotes(std::string_view record, std::string_view mark);

}  // namespace ifsfit
