#pragma once

#include <string>

#include "ifsfit/render/metrics.hpp"
#include "ifsfit/search/findings.hpp"

namespace ifsfit {

struct Fit {
  Code code;
  Metrics metrics;                 ///< At the picture's full size.
  std::string verdict;             ///< Empty if the method gives none.
  std::string reason;              ///< Why the verdict is what it is, in a line.
  std::optional<Shading> shading;  ///< If the method read the picture as a density.
};

/// Fits in this process, and gives the code that `ifsfit fit` gives. Settings that are left out
/// take their defaults; `threads` 0 uses every allowed core. Throws InputError for a bad setting.
Fit fit(const Target& target, const Settings& settings = {}, int threads = 0);

}  // namespace ifsfit
