#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "ifsfit/render/metrics.hpp"

namespace ifsfit {

struct Score {
  std::vector<NamedValue> figures;  ///< Under the names that `score` prints.
  std::vector<std::string> warnings;
};

/// Compares a code with a target, on the mesh of run.mesh if `settings` have it. A code in its own
/// coordinates is placed on the figure first. It is compared with the true code too, if there is
/// one beside `picture`, which may be empty. Throws InputError.
Score score_code(const Code& code, const Target& target, const std::filesystem::path& picture,
                 const Settings& settings, std::int64_t points);

/// By run.mesh, or with a cell for each pixel.
Mesh mesh_to_score_on(const Target& target, const Settings& settings);

}  // namespace ifsfit
