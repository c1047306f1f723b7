#include "search/published/ga_pso/options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ifs/limits.hpp"
#include "ifsfit/base/error.hpp"

namespace ifsfit {

std::vector<Setting> ga_pso_settings() {
  return {
      Setting::real("ga-pso.alpha", 0.7, 0, 1, "the weight of geometry; colour has the rest"),
      Setting::flag("ga-pso.cluster_swarms", true,
                    "one swarm for each colour cluster, beside the swarm of whole codes: our "
                    "reading of the paper; false is the literal one")
          .added_in(2, false),
      Setting::integer("ga-pso.min_maps", 2, 1, kMaxMaps,
                       "the fewest maps, unless run.maps is set"),
      Setting::integer("ga-pso.max_maps", 10, 1, kMaxMaps, "the most maps, unless run.maps is set"),
      Setting::real("ga-pso.social", 2, 0, 10, "the pull of the swarm's best position"),
      Setting::real("ga-pso.cognitive", 2, 0, 10, "the pull of a particle's own best position"),
      Setting::real("ga-pso.inertia", 0.9, 0, 2, "the first inertia weight"),
      Setting::real("ga-pso.inertia_drop", 0.05, 0, 2, "its fall every 100 iterations"),
      Setting::real("ga-pso.inertia_floor", 0.4, 0, 2, "where that fall ends"),
      Setting::real("ga-pso.speed_limit", 0.1, 1e-6, 2, "the longest step of one coordinate"),
      Setting::integer("ga-pso.color_population", 100, 2, 100'000, "the colour GA's individuals"),
      Setting::real("ga-pso.crossover", 0.9, 0, 1, "the colour GA's crossover probability"),
      Setting::real("ga-pso.mutation", 0.1, 0, 1, "the colour GA's mutation probability"),
      Setting::integer("ga-pso.mutation_step", 40, 1, 255, "what a mutation adds or takes"),
      Setting::integer("ga-pso.patience", 10, 1, 10'000, "idle generations that end a GA round"),
  };
}

GaPsoOptions::GaPsoOptions(const Settings& settings)
    : alpha(settings.real("ga-pso.alpha")),
      cluster_swarms(settings.flag("ga-pso.cluster_swarms")),
      least_maps(settings.count("ga-pso.min_maps")),
      most_maps(settings.count("ga-pso.max_maps")),
      social(settings.real("ga-pso.social")),
      cognitive(settings.real("ga-pso.cognitive")),
      inertia(settings.real("ga-pso.inertia")),
      inertia_drop(settings.real("ga-pso.inertia_drop")),
      inertia_floor(settings.real("ga-pso.inertia_floor")),
      speed_limit(settings.real("ga-pso.speed_limit")),
      colors{.population = settings.count("ga-pso.color_population"),
             .crossover = settings.real("ga-pso.crossover"),
             .mutation = settings.real("ga-pso.mutation"),
             .mutation_step = settings.count("ga-pso.mutation_step"),
             .patience = settings.count("ga-pso.patience")} {
  if (const int given = settings.count("run.maps"); given > 0) least_maps = most_maps = given;
  if (least_maps > most_maps) {
    throw InputError(
        fmt::format("ga-pso.min_maps, {}, is above ga-pso.max_maps, {}", least_maps, most_maps));
  }
}

double GaPsoOptions::inertia_at(std::int64_t iteration) const {
  const std::int64_t drops = iteration / 100;
  return std::max(std::min(inertia, inertia_floor),
                  inertia - inertia_drop * static_cast<double>(drops));
}

}  // namespace ifsfit
