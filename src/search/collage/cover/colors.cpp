#include "search/collage/cover/colors.hpp"

#include <algorithm>
#include <optional>

#include "search/collage/cover/tuning.hpp"
#include "search/collage/shades/contrast.hpp"

namespace ifsfit::collage {
namespace {

double share_covered(const Bits& cluster, const Bits& covered) {
  return 1 - static_cast<double>(cluster.count_without(covered)) /
                 static_cast<double>(std::max<std::int64_t>(1, cluster.count()));
}

/// For each copy, its cluster. A small cluster may lie within a large copy too, so the large
/// clusters choose first.
std::optional<std::vector<std::size_t>> match_clusters(const Scene& scene,
                                                       const std::vector<Copy>& copies) {
  if (!scene.flat_colors || copies.size() != scene.clusters.size()) return {};

  const std::vector<Bits> alone = covered_alone(copies);
  const std::size_t none = copies.size();
  std::vector<std::size_t> matched(copies.size(), none);
  for (std::size_t cluster = 0; cluster < scene.clusters.size(); ++cluster) {
    std::size_t best = none;
    double most = tuning::kClusterCovered;
    for (std::size_t i = 0; i < copies.size(); ++i) {
      const double share = share_covered(scene.clusters[cluster], copies[i].covered);
      if (matched[i] != none || share <= most) continue;
      best = i;
      most = share;
    }
    if (best == none) return {};
    // What a copy alone covers has its colour; a copy that is all but hidden proves nothing.
    const Bits& own = alone[best];
    if (own.count_without(scene.clusters[cluster]) >
        own.count() / tuning::kSamplesPerOtherColor + tuning::kOtherColorSlack)
      return {};
    matched[best] = cluster;
  }
  return matched;
}

}  // namespace

bool has_one_map_per_color(const Scene& scene, const Ifs<InCells>& code) {
  return scene.flat_colors && code.maps.size() == scene.clusters.size() &&
         match_clusters(scene, copies_of(scene, code));
}

std::vector<Color> colors_of(const Scene& scene, const Ifs<InCells>& code) {
  const Target& target = scene.problem.target;
  const std::vector<Color>& palette = target.palette;
  std::vector<Color> colors;
  if (palette.size() == 1 || (!scene.flat_colors && has_shades_of_one_ink(target))) {
    const auto contrast = [&](Color color) { return difference(color, target.background); };
    colors.assign(code.maps.size(), std::ranges::max(palette, {}, contrast));
    return colors;
  }
  const std::vector<Copy> copies = copies_of(scene, code);
  if (const auto matched = match_clusters(scene, copies)) {
    for (const std::size_t cluster : *matched) colors.push_back(palette[cluster]);
    return colors;
  }
  const std::vector<Bits> alone = covered_alone(copies);
  for (std::size_t i = 0; i < copies.size(); ++i) {
    const auto votes = [&](const Bits& cluster) {
      return std::pair(-alone[i].count_without(cluster), -copies[i].covered.count_without(cluster));
    };
    colors.push_back(
        palette[std::ranges::max_element(scene.clusters, {}, votes) - scene.clusters.begin()]);
  }
  return colors;
}

}  // namespace ifsfit::collage
