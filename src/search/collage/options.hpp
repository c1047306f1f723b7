#pragma once

#include <algorithm>

#include "ifsfit/base/settings.hpp"
#include "search/collage/tuning.hpp"

namespace ifsfit::collage {

/// The method's settings, looked up once.
struct Options {
  explicit Options(const Settings& settings)
      : fixed_maps(settings.count("run.maps")),
        most_maps(fixed_maps > 0 ? fixed_maps : settings.count("collage.max_maps")),
        patience(settings.count("collage.patience")) {}

  int fixed_maps;  ///< 0 if the number of maps is to be found.
  int most_maps;
  int patience;

  /// A picture with too little detail to recover any code is given up sooner.
  int hopeless_patience() const {
    return std::max(std::min(patience, tuning::kLeastHopelessWait),
                    patience / tuning::kHopelessHaste);
  }
  bool finds_maps() const { return fixed_maps == 0; }
  bool allows(std::size_t maps) const {
    const auto count = static_cast<int>(maps);
    return finds_maps() ? count <= most_maps : count == fixed_maps;
  }
};

}  // namespace ifsfit::collage
