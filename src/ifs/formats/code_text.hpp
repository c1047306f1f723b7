#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "ifsfit/ifs/code_file.hpp"

namespace ifsfit {

// These keep a code's numbers as they are written: one in its own coordinates gets no canvas.
// They throw InputError unless it can be drawn.

/// The content tells the format. `extension`, in lower case, settles what it leaves open.
CodeReading parse_code_bytes(std::string_view bytes, std::string_view extension,
                             const std::string& entry = "");
CodeReading read_code_as_written(const std::filesystem::path& path, const std::string& entry = "");

/// Whether a file of this name is one that other programs draw on its canvas: JSON or a flame.
bool shows_canvas(const std::filesystem::path& path);

/// What the program that this file is for will make of the code, if that is not all of it.
std::optional<std::string> export_warning(const std::filesystem::path& path, const Code& code);

}  // namespace ifsfit
