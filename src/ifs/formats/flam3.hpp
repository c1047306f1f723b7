#pragma once

#include <string>
#include <string_view>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

/// A flame that flam3 draws as we do: on the code's canvas, in the colour of the last map applied.
/// `name` must need no escaping.
std::string to_flam3(const Code& code, std::string_view name);

}  // namespace ifsfit
