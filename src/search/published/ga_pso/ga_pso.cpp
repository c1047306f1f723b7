#include "search/pieces/by_piece.hpp"
#include "search/pieces/pieces.hpp"
#include "search/published/ga_pso/coupled_swarms.hpp"
#include "search/registry.hpp"

namespace ifsfit {
namespace {

/// Under run.by_piece the island's objective is all that counts, and the piece gives the colour.
std::unique_ptr<Method> start_on_piece(IslandContext& island, const Problem& problem) {
  return std::make_unique<CodeSwarm>(
      island, problem, std::make_shared<const BlendedError>(problem, island.objective));
}

Search prepare(const Problem& problem) {
  const GaPsoOptions options(problem.settings);
  // In a picture of one colour there is nothing to pair, and no cluster tells one map from another.
  // All that its colour term can do is to keep the maps on the figure, as the per-map error does.
  const bool colorful = problem.target.palette.size() > 1;
  const auto error = std::make_shared<const BlendedError>(
      problem, options.alpha, colorful ? color_pairing(problem.settings) : ColorPairing::kPerMap);
  const Objective objective = [error](const Code& code) { return (*error)(code); };
  if (searches_by_piece(problem.settings))
    return {objective,
            [problem](IslandContext& island) { return start_on_piece(island, problem); }};
  if (!colorful || !options.cluster_swarms) {
    return {objective, [problem, error](IslandContext& island) {
              return std::make_unique<CodeSwarm>(island, problem, error);
            }};
  }
  const auto pieces = std::make_shared<const std::vector<PieceError>>(piece_errors(
      mesh_of_pieces(problem, problem.mesh.scale, options.most_maps), options.most_maps));
  return {objective, [problem, error, pieces](IslandContext& island) {
            return std::make_unique<CoupledSwarms>(island, problem, error, *pieces);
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
