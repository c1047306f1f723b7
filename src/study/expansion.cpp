#include "study/expansion.hpp"

#include <fmt/format.h>

#include <set>

#include "settings/catalog.hpp"
#include "settings/config_file.hpp"
#include "settings/former_defaults.hpp"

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

/// `combination` is one of the grid's `count`.
Configuration combine(const StudyFile& study, const SweepGrid& grid, std::size_t combination,
                      std::size_t count) {
  Settings chosen = with_defaults(study.fixed, study.former_defaults);
  std::string where;
  std::size_t period = count;
  for (const auto& [name, values] : grid) {
    period /= values.size();
    chosen.values[name] = values[combination / period % values.size()];
    where += fmt::format("{} {} = {}", where.empty() ? ", where" : ",", name,
                         literal(chosen.values[name]));
  }
  try {
    return configure(study, chosen);
  } catch (const InputError& error) {
    if (count > 1)
      where += "; to leave this combination out, split the sweep into several [[sweep]] grids";
    throw blame(study, error.what() + where);
  }
}

}  // namespace

std::vector<Configuration> expand(const StudyFile& study) {
  std::vector<Configuration> configurations;
  std::set<std::string> seen;
  for (const SweepGrid& grid : study.grids) {
    const std::size_t count = combinations_of(grid);
    for (std::size_t combination = 0; combination < count; ++combination) {
      Configuration configuration = combine(study, grid, combination, count);
      if (seen.insert(to_json(configuration.settings)).second)
        configurations.push_back(std::move(configuration));
    }
  }
  const std::size_t runs = configurations.size() * study.pictures.size() * study.seeds.size();
  if (runs > kMaxStudyRuns) {
    throw InputError(fmt::format("{}: the study has {} runs, over the limit of {}",
                                 study.path.string(), runs, kMaxStudyRuns));
  }
  return configurations;
}

}  // namespace ifsfit
