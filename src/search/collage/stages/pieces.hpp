#pragma once

#include "search/collage/polish/solution.hpp"
#include "search/collage/scene/pyramid.hpp"

namespace ifsfit::collage {

/// Whether a stage of so many maps and rounds is coarse enough to be drawn.
bool is_drawable_stage(std::size_t maps, int rounds);

/// The stage W^k(K) on one level: the images of the seed K under all words of k maps. Adds the
/// cells of pieces beyond the window to `beyond`.
Bitmap draw_stage(const Level& level, const Ifs<InCells>& code, const Sampling& sampling,
                  double& beyond);

}  // namespace ifsfit::collage
