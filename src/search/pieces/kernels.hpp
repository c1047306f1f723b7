#pragma once

#include <vector>

#include "render/attractor_sample.hpp"
#include "render/distance_map.hpp"

namespace ifsfit::kernels {

/// A map of distances in which the four around any point are neighbours in memory, since one load
/// of them costs a third of four gathers. Each cell has its own distance, then the next row's.
struct DistanceQuads {
  DistanceQuads() = default;
  /// The map is at least 2 cells wide and high.
  explicit DistanceQuads(const DistanceMap& map);

  Size size;
  std::vector<float> values;
};

/// The sum of softness / (softness + distance) over the images of the first `count` points. Between
/// cells, whose centres have whole coordinates, a distance is interpolated. Beyond the map, the way
/// to its edge is added. The terms are summed in their order, so every target gives the same bits.
float sum_of_hits(const Cloud& points, int count, const FloatMap& map,
                  const DistanceQuads& distances, float softness);

}  // namespace ifsfit::kernels
