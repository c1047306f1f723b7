#include "search/published/ga_pso/coupled_swarms.hpp"
#include "search/registry.hpp"

namespace ifsfit {
namespace {

Search prepare(const Problem& problem) {
  const GaPsoOptions options(problem.settings);
  // In a picture of one colour there is nothing to pair, and no cluster tells one map from another.
  // All that its colour term can do is to keep the maps on the figure, as the per-map error does.
  const bool colorful = problem.target.palette.size() > 1;
  const auto error = std::make_shared<const BlendedError>(
      problem, options.alpha, colorful ? color_pairing(problem.settings) : ColorPairing::kPerMap);
  const Objective objective = [error](const Code& code) { return (*error)(code); };
  if (!colorful || !options.cluster_swarms) {
    return {objective, [problem, error](IslandContext& island) {
              return std::make_unique<CodeSwarm>(island, problem, *error);
            }};
  }
  // Each cluster keeps a map of distances, so a huge mesh is coarsened to bound their memory.
  constexpr int kFinestClusterMesh = 1024;
  const Mesh mesh = make_mesh(problem.target, std::min(problem.mesh.scale, kFinestClusterMesh));
  const auto clusters =
      std::make_shared<const std::vector<ClusterError>>(cluster_errors(mesh, options.most_maps));
  return {objective, [problem, error, clusters](IslandContext& island) {
            return std::make_unique<CoupledSwarms>(island, problem, *error, *clusters);
          }};
}

}  // namespace

MethodInfo ga_pso_method() {
  return {.name = "ga-pso",
          .summary = "a colour GA coupled with a geometry PSO (Gálvez et al. 2023)",
          .settings = ga_pso_settings(),
          .defaults = {{{"run.iterations", 12'000}, {"local.search", "luus-jaakola"}}},
          .least_population = 2,
          .searches_colors = true,
          .prepare = prepare,
          .check = [](const Settings& settings) { GaPsoOptions{settings}; }};
}

}  // namespace ifsfit
