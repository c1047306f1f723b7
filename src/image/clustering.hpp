#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ifsfit/image/target.hpp"

namespace ifsfit {

inline constexpr int kMaxClusters = 32;

enum class Clustering { kKMeans, kOtsu };

/// Clusters the pixels whose label is not 0, and sets it to 1 + their cluster's index. Returns each
/// cluster's commonest colour, largest cluster first. With `count` 0, takes as few clusters as fit
/// the colours. There may be fewer than `count` if the picture has few colours.
std::vector<Color> cluster_colors(std::span<const Color> pixels, std::span<std::uint8_t> labels,
                                  Clustering clustering, int count);

/// The figure on its background, each pixel in the dominant colour of its cluster.
Picture draw_clusters(const Target& target);

}  // namespace ifsfit
