#pragma once

#include <optional>

#include "search/collage/scene/scene.hpp"

namespace ifsfit::collage {

/// The probabilities that the picture's shades show, if it is drawn in shades of one colour and
/// those follow the code's copies.
///
/// A density is the mixture of its own images under the maps, weighted by their probabilities. The
/// weights are fitted by expectation-maximisation on a coarse grid.
std::optional<std::vector<double>> probabilities_by_shading(const Scene& scene,
                                                            const Ifs<InCells>& code);

}  // namespace ifsfit::collage
