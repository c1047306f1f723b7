#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

// These keep a code's numbers as they are written: one in its own coordinates gets no canvas.
// They throw InputError unless it can be drawn.

/// The content tells the format. `extension`, in lower case, settles what it leaves open.
Code parse_code(std::string_view text, std::string_view extension, const std::string& entry = "");
Code read_code_as_written(const std::filesystem::path& path, const std::string& entry = "");

}  // namespace ifsfit
