#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ifsfit/ifs/code.hpp"

namespace ifsfit {

/// Reads a code in any format of docs/codes.md, where `entry` picks one of several by name. A code
/// in its own coordinates is moved and scaled onto a canvas. Throws InputError, naming the file,
/// unless it holds a code that can be drawn.
Code read_code(const std::filesystem::path& path, const std::string& entry = "");

struct CodeReading {
  Code code;
  std::vector<std::string> warnings;  ///< What was guessed or passed over.
};

/// The same, with what the user should be told.
CodeReading read_code_with_warnings(const std::filesystem::path& path,
                                    const std::string& entry = "");

/// Writes atomically, in the format of the extension: .json, .ifs, .csv, or .flam3, .flame or .xml
/// for flam3. The maps are never moved or scaled, also where the code has no canvas.
void write_code(const std::filesystem::path& path, const Code& code);

}  // namespace ifsfit
