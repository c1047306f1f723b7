#pragma once

#include "search/collage/cover/cover_search.hpp"
#include "search/collage/polish/assessment.hpp"

namespace ifsfit::collage {

/// A solution's maps with one or two added, exchanged or merged, aimed at what its attractor
/// misses. This sees what no collage can: the hidden part of a cut-off figure, and errors that the
/// maps magnify. Empty if nothing fits there.
std::vector<SceneMap> vary(const Scene& scene, const Solution& solution, CoverSearch& cover,
                           Random& random);

}  // namespace ifsfit::collage
