#include "search/collage/polish/shading.hpp"

#include <algorithm>
#include <cmath>

#include "render/density.hpp"
#include "search/collage/polish/tuning.hpp"
#include "search/collage/shades/contrast.hpp"

namespace ifsfit::collage {
namespace {

constexpr int kBlocks = tuning::kShadeBlocks;

using Masses = std::vector<double>;

/// The picture's mass in each block after each of `maps`, which act on the scene.
std::vector<Masses> push_forward(const Scene& scene, const std::vector<SceneMap>& maps) {
  const Target& target = scene.problem.target;
  const std::vector<std::uint8_t> density = read_density(target);
  const auto lit = density.size() - std::ranges::count(density, 0);
  const std::size_t stride = lit / tuning::kMostWeighedPixels + 1;
  const auto [width, height] = target.picture.size;
  const double side = target.picture.size.longer_side();
  const Bitmap& window = scene.pyramid.search_level().lit;
  std::vector<Masses> masses(maps.size(), Masses(1L * kBlocks * kBlocks));
  for (std::size_t at = 0, seen = 0; at < density.size(); ++at) {
    if (density[at] == 0 || seen++ % stride != 0) continue;
    const auto row = static_cast<int>(at / width);
    const auto column = static_cast<int>(at % width);
    const Position<InCells> point =
        scene.pyramid.to_scene({(column + 0.5) / side, (height - row - 0.5) / side});
    for (std::size_t m = 0; m < maps.size(); ++m) {
      const Position<InCells> image = maps[m](point);
      const double x = image.x / window.width;
      const double y = image.y / window.height;
      if (!(x >= 0 && x < 1 && y >= 0 && y < 1)) continue;
      masses[m][static_cast<int>(y * kBlocks) * kBlocks + static_cast<int>(x * kBlocks)] +=
          density[at];
    }
  }
  return masses;
}

Masses mixture(const std::vector<Masses>& copies, const std::vector<double>& weights) {
  Masses mixed(copies.front().size());
  for (std::size_t m = 0; m < copies.size(); ++m) {
    for (std::size_t block = 0; block < mixed.size(); ++block)
      mixed[block] += weights[m] * copies[m][block];
  }
  return mixed;
}

double misplaced_mass(const Masses& one, const Masses& other) {
  double sum = 0;
  for (std::size_t block = 0; block < one.size(); ++block)
    sum += std::abs(one[block] - other[block]);
  return sum;
}

}  // namespace

std::optional<std::vector<double>> probabilities_by_shading(const Scene& scene,
                                                            const Ifs<InCells>& code) {
  if (!has_shades_of_one_ink(scene.problem.target) || scene.pyramid.cut_off) return {};
  std::vector<SceneMap> maps;
  std::vector<double> weights;
  for (const auto& map : code.maps) {
    maps.push_back(map.affine);
    weights.push_back(map.probability);
  }
  maps.emplace_back();
  std::vector<Masses> copies = push_forward(scene, maps);
  const Masses whole = copies.back();
  copies.pop_back();

  const double before = misplaced_mass(whole, mixture(copies, weights));
  for (int round = 0; round < tuning::kMixtureRounds; ++round) {
    const Masses mixed = mixture(copies, weights);
    double sum = 0;
    for (std::size_t m = 0; m < weights.size(); ++m) {
      double share = 0;
      for (std::size_t block = 0; block < whole.size(); ++block) {
        if (mixed[block] > 0) share += whole[block] * copies[m][block] / mixed[block];
      }
      sum += weights[m] *= share;
    }
    if (!(sum > 0)) return {};
    for (double& weight : weights) weight = std::max(tuning::kLeastProbability, weight / sum);
  }
  if (!(misplaced_mass(whole, mixture(copies, weights)) < tuning::kShadesClearlyBetter * before))
    return {};
  return weights;
}

}  // namespace ifsfit::collage
