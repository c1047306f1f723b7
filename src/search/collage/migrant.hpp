#pragma once

#include "search/collage/polish/assessment.hpp"

namespace ifsfit::collage {

/// What one island sends to another: a whole code, and single maps as building blocks.
struct Migrant {
  Solution solution;
  std::vector<SceneMap> spare_maps;
};

Candidate pack(const Scene& scene, const Migrant& migrant);
/// The solution comes assessed.
Migrant unpack(const Scene& scene, const Candidate& candidate);

}  // namespace ifsfit::collage
