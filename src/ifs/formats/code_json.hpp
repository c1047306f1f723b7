#pragma once

#include <string>
#include <string_view>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

/// Throws InputError.
Code parse_code_json(std::string_view text);

/// Numbers are written so that they read back exactly.
std::string to_code_json(const Code& code);

}  // namespace ifsfit
