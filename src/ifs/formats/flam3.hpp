#pragma once

#include <string>
#include <string_view>

#include "ifs/formats/rows.hpp"

namespace ifsfit {

/// The flame of that name, or the only one, if all its transforms are linear. It is mirrored, since
/// flam3's y runs down. The code has a canvas and colours only if we wrote it. Throws InputError.
Code parse_flame(std::string_view text, const std::string& entry, Notes& notes);

/// A flame that flam3 draws as we do: on the code's canvas, in the colour of the last map applied.
/// `name` must need no escaping.
std::string to_flam3(const Code& code, std::string_view name);

}  // namespace ifsfit
