#include "search/collage/migrant.hpp"

namespace ifsfit::collage {

Candidate pack(const Scene& scene, const Migrant& migrant) {
  const Solution& solution = migrant.solution;
  const auto& [points, dot_size, exponent] = solution.sampling;
  std::vector<double> genes{static_cast<double>(points), 1.0 * dot_size, exponent,
                            solution.finalized ? 1.0 : 0.0};
  for (const SceneMap& w : migrant.spare_maps)
    genes.insert(genes.end(), {w.a, w.b, w.c, w.d, w.e, w.f});
  return {scene.to_code(solution.code), solution.score, std::move(genes)};
}

Migrant unpack(const Scene& scene, const Candidate& candidate) {
  const std::vector<double>& g = candidate.genes;
  Migrant migrant{{.code = scene.from_code(candidate.code),
                   .sampling = {static_cast<std::int64_t>(g[0]), static_cast<int>(g[1]), g[2]},
                   .finalized = g[3] != 0}};
  assess(scene, migrant.solution);
  migrant.solution.score = candidate.fitness;  // with its credit for being finalized
  for (std::size_t i = 4; i < g.size(); i += 6) {
    migrant.spare_maps.push_back({g[i], g[i + 1], g[i + 2], g[i + 3], g[i + 4], g[i + 5]});
  }
  return migrant;
}

}  // namespace ifsfit::collage
