#include "study/plan/full_config.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "settings/config_file.hpp"

namespace ifsfit {
namespace {

template <class Values>
std::string toml_list(const Values& values) {
  std::vector<std::string> items;
  for (const auto& value : values) items.push_back(literal(value));
  return "[" + joined(items, ", ") + "]";
}

std::string toml_line(const std::string& name, const SettingValue& value) {
  return fmt::format("{} = {}\n", literal(name), literal(value));
}

/// A default that differs between the swept methods has no one value, and is left to them.
Settings common_settings_of(const StudyFile& study, const Plan& plan) {
  Settings common;
  std::set<std::string> varying(plan.swept.begin(), plan.swept.end());
  varying.insert("run.seed");
  for (const Configuration& configuration : plan.configurations) {
    for (const auto& [name, value] : configuration.settings.values) {
      if (common.values.try_emplace(name, value).first->second != value) varying.insert(name);
    }
  }
  for (const std::string& name : varying) common.values.erase(name);
  // A given value may resolve in several ways, as run.maps = 0 does beside starting codes.
  for (const auto& [name, value] : study.fixed.values) {
    if (varying.contains(name) && std::ranges::count(plan.swept, name) == 0)
      common.values[name] = value;
  }
  return common;
}

std::string sweeps_of(const StudyFile& study, const Plan& plan) {
  // Even a setting that has no effect changes which combinations a sample takes.
  const std::vector<std::string> names = study.sample > 0 ? study.swept() : plan.swept;
  std::string text;
  for (const SweepGrid& grid : study.grids) {
    text += study.grids.size() > 1 ? "\n[[sweep]]\n" : "\n[sweep]\n";
    for (const std::string& name : names) {
      const auto sweep = std::ranges::find(grid, name, &Sweep::name);
      if (sweep != grid.end()) {
        text += fmt::format("{} = {}\n", literal(name), toml_list(sweep->values));
      } else if (study.fixed.has(name)) {
        text += toml_line(name, study.fixed.values.at(name));
      }
    }
  }
  return text;
}

std::string baseline_table(const StudyFile& study, const Plan& plan) {
  std::string text = "\n[baseline]\n";
  for (const std::string& name : plan.swept) {
    const Settings& source = study.baseline->has(name) ? *study.baseline : study.fixed;
    if (source.has(name)) text += toml_line(name, source.values.at(name));
  }
  return text;
}

}  // namespace

std::string full_config(const StudyFile& study, const Plan& plan) {
  std::string text = to_toml(common_settings_of(study, plan)) +
                     fmt::format("\n[study]\ntargets = {}\nseeds = {}\n",
                                 toml_list(plan.listed_pictures), toml_list(study.seeds));
  if (study.sample > 0) text += fmt::format("sample = {}\n", study.sample);
  text += sweeps_of(study, plan);
  if (study.baseline) text += baseline_table(study, plan);
  if (const std::optional<RaceRules>& race = plan.race) {
    text +=
        fmt::format("\n[race]\nmetric = {}\nmargin = {}\nruns = {}\nconfirm = {}\n",
                    literal(race->metric_name), literal(race->margin), race->runs, race->confirm);
  }
  return text;
}

}  // namespace ifsfit
