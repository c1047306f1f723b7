#pragma once

#include "search/collage/cover/copy.hpp"

namespace ifsfit::collage {

/// Whether each colour cluster is one map's copy, and each map has one cluster.
bool has_one_map_per_color(const Scene& scene, const Ifs<InCells>& code);

/// For each copy, the colour of the cluster that it stands for, or else that it alone covers most
/// of.
std::vector<Color> colors_of(const Scene& scene, const std::vector<Copy>& copies);

}  // namespace ifsfit::collage
