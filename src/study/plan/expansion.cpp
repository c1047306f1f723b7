#include "study/plan/expansion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "settings/catalog.hpp"
#include "settings/config_file.hpp"
#include "settings/former_defaults.hpp"
#include "study/plan/grid_sampler.hpp"

namespace ifsfit {
namespace {

/// For settings that are valid alone but not together: points at the first that the cause names.
InputError blame(const StudyFile& study, const std::string& cause) {
  std::size_t earliest = std::string::npos;
  int line = study.lines.contains("run.method") ? study.lines.at("run.method") : 0;
  for (const auto& [name, its_line] : study.lines) {
    if (cause.find(name) >= earliest) continue;
    earliest = cause.find(name);
    line = its_line;
  }
  return line > 0 ? error_at(study.path, line, cause)
                  : InputError(study.path.string() + ": " + cause);
}

Configuration configure(const StudyFile& study, const Settings& chosen) {
  Configuration configuration{resolve(study.anchored(chosen))};
  Settings& resolved = configuration.settings;
  // The results name the mask as the study file does, and so do not depend on where that lies.
  if (resolved.has("image.mask") && chosen.has("image.mask")) {
    resolved.values["image.mask"] = chosen.text("image.mask");
  }
  for (const std::string& name : study.swept()) {
    if (resolved.has(name))
      configuration.swept.values[name] = (chosen.has(name) ? chosen : resolved).values.at(name);
  }
  return configuration;
}

Configuration combine(const StudyFile& study, const SweepGrid& grid,
                      const Combination& combination) {
  Settings chosen = with_defaults(study.fixed, study.former_defaults);
  std::string where;
  for (std::size_t sweep = 0; sweep < grid.size(); ++sweep) {
    const auto& [name, values] = grid[sweep];
    chosen.values[name] = values[combination[sweep]];
    where += fmt::format("{} {} = {}", where.empty() ? ", where" : ",", name,
                         literal(chosen.values[name]));
  }
  try {
    return configure(study, chosen);
  } catch (const InputError& error) {
    if (combinations_of(grid) > 1)
      where += "; to leave this combination out, split the sweep into several [[sweep]] grids";
    throw blame(study, error.what() + where);
  }
}

std::vector<Configuration> whole_grids(const StudyFile& study) {
  std::vector<Configuration> configurations;
  std::set<std::string> seen;
  for (const SweepGrid& grid : study.grids) {
    Combination combination(grid.size());
    for (std::size_t left = combinations_of(grid); left > 0; --left) {
      Configuration configuration = combine(study, grid, combination);
      if (seen.insert(to_json(configuration.settings)).second)
        configurations.push_back(std::move(configuration));
      for (std::size_t sweep = grid.size(); sweep-- > 0;) {
        if (++combination[sweep] < grid[sweep].values.size()) break;
        combination[sweep] = 0;
      }
    }
  }
  return configurations;
}

/// The grids take turns, so that a small one is not lost beside a large one.
std::vector<Configuration> sample_of_grids(const StudyFile& study) {
  // Where most swept settings have no effect, the grids may not hold enough configurations.
  const std::size_t most_tries = 2 * kMaxCombinations;
  std::vector<GridSampler> samplers(study.grids.begin(), study.grids.end());
  std::map<std::pair<std::size_t, Combination>, Configuration> taken;
  std::set<std::string> seen;
  const std::size_t available = std::min(most_tries, combinations_of(study.grids));
  for (std::size_t grid = 0, tries = 0; taken.size() < study.sample && tries < available;
       grid = (grid + 1) % samplers.size()) {
    const std::optional<Combination> combination = samplers[grid].next();
    if (!combination) continue;
    ++tries;
    Configuration configuration = combine(study, study.grids[grid], *combination);
    if (seen.insert(to_json(configuration.settings)).second)
      taken[{grid, *combination}] = std::move(configuration);
  }
  std::vector<Configuration> configurations;
  for (auto& [place, configuration] : taken) configurations.push_back(std::move(configuration));
  return configurations;
}

Configuration baseline_of(const StudyFile& study) {
  try {
    return configure(
        study, with_defaults(*study.baseline, with_defaults(study.fixed, study.former_defaults)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: in the [baseline], {}", study.path.string(), error.what()));
  }
}

}  // namespace

void expand(const StudyFile& study, Plan& plan) {
  std::vector<Configuration>& all = plan.configurations;
  all = study.sample > 0 ? sample_of_grids(study) : whole_grids(study);
  if (study.baseline) {
    Configuration baseline = baseline_of(study);
    plan.baseline =
        std::ranges::find(all, baseline.settings, &Configuration::settings) - all.begin();
    if (plan.baseline == std::ssize(all)) all.push_back(std::move(baseline));
  }
  const std::size_t runs = all.size() * study.pictures.size() * plan.seeds.size();
  if (runs > kMaxStudyRuns) {
    throw InputError(fmt::format("{}: the study has {} runs, over the limit of {}",
                                 study.path.string(), runs, kMaxStudyRuns));
  }
}

}  // namespace ifsfit
