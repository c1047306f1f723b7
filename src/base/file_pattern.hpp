#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ifsfit {

/// The files that a shell's pattern matches from `folder`, whose own name is no pattern. They are
/// spelt as the pattern is, and sorted by bytes. `**` between slashes stands for any depth of
/// folders, without hidden ones and links. A plain name is returned whether or not the file exists.
/// Adds what the user should know to `warnings`. Throws std::system_error if a listing fails.
std::vector<std::string> files_matching(const std::filesystem::path& folder,
                                        const std::string& pattern,
                                        std::vector<std::string>& warnings);

}  // namespace ifsfit
