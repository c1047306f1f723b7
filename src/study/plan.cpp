#include "study/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <set>

#include "base/text.hpp"
#include "runs/labels.hpp"
#include "settings/config_file.hpp"
#include "settings/stored_settings.hpp"
#include "truth/true_code.hpp"

namespace ifsfit {
namespace {

/// What stands for an ignored setting, whose type `example` has elsewhere.
SettingValue gap_like(const SettingValue& example) {
  if (std::holds_alternative<std::string>(example)) return "";
  return std::numeric_limits<double>::quiet_NaN();
}

/// Only a column of reals can hold NaN.
SettingValue beside_gaps(const SettingValue& value) {
  if (const auto* flag = std::get_if<bool>(&value)) return *flag ? 1.0 : 0.0;
  if (const auto* whole = std::get_if<std::int64_t>(&value)) return static_cast<double>(*whole);
  return value;
}

}  // namespace

void Configuration::transfer(Archive& archive) {
  transfer_settings(archive, settings);
  transfer_settings(archive, swept);
}

std::vector<std::size_t> Plan::runs_of(StudyPart part) const {
  const bool whole = part.number == 0;
  std::vector<std::size_t> own;
  for (std::size_t run = whole ? 0 : part.number - 1; run < runs(); run += whole ? 1 : part.count)
    own.push_back(run);
  return own;
}

Settings Plan::settings(std::size_t run) const {
  Settings settings = configurations[case_of(run).configuration].settings;
  settings.values["run.seed"] = seed_of(run);
  if (takes_true_maps(settings))
    take_true_maps(settings, truth_of(case_of(run)), case_of(run).target);
  return settings;
}

RunLabel Plan::label(std::size_t run) const {
  const Settings own = settings(run);
  return {.id = ids[run],
          .target = case_of(run).target,
          .target_id = case_of(run).target_id,
          .method = own.text("run.method"),
          .seed = own.integer("run.seed"),
          .settings_json = to_json(own)};
}

/// The path under which this target was begun. A new target takes the present path if the folder
/// has used it, as the release that began the folder would.
std::string Plan::former_mask(const Case& one) const {
  const std::string path = mask_of(configurations[one.configuration].settings);
  if (std::ranges::count(former_masks, FormerMask{one.target_id, path}) > 0) return path;
  const auto moved = std::ranges::find(former_masks, one.target_id, &FormerMask::target_id);
  if (moved != former_masks.end()) return moved->path;
  return std::ranges::count(former_masks, path, &FormerMask::path) > 0 ? path : "";
}

std::vector<FormerMask> former_masks_after(const Plan& plan) {
  const bool is_of_earlier_release = plan.picture_hashes.empty();
  if (!is_of_earlier_release && plan.former_masks.empty()) return {};
  std::set<std::pair<std::string, std::string>> all;
  for (const auto& [target_id, path] : plan.former_masks) all.emplace(target_id, path);
  for (const Case& one : plan.cases) {
    const std::string path = mask_of(plan.configurations[one.configuration].settings);
    if (!path.empty())
      all.emplace(one.target_id, is_of_earlier_release ? path : plan.former_mask(one));
  }
  std::vector<FormerMask> masks;
  for (const auto& [target_id, path] : all) {
    if (!path.empty()) masks.push_back({target_id, path});
  }
  return masks;
}

std::vector<NamedValue> Plan::swept_columns(const Case& one) const {
  const Settings& own = configurations[one.configuration].swept;
  std::vector<NamedValue> columns;
  for (const std::string& name : swept) {
    const auto has_it = [&](const Configuration& other) { return other.swept.has(name); };
    if (!own.has(name)) {
      const Settings& other = std::ranges::find_if(configurations, has_it)->swept;
      columns.push_back({name, gap_like(other.values.at(name))});
    } else {
      const SettingValue& value = own.values.at(name);
      columns.push_back(
          {name, std::ranges::all_of(configurations, has_it) ? value : beside_gaps(value)});
    }
  }
  return columns;
}

std::string Plan::name_of(int configuration) const {
  const Settings& own = configurations[configuration].swept;
  std::vector<std::string> parts;
  for (const std::string& name : swept) {
    if (own.has(name)) parts.push_back(name + " " + to_string(own.values.at(name)));
  }
  return parts.empty() ? configurations[configuration].settings.text("run.method")
                       : joined(parts, ", ");
}

std::string Plan::describe(std::size_t run) const {
  const Case& one = case_of(run);
  const bool is_swept = !configurations[one.configuration].swept.values.empty();
  return fmt::format("{}{}, seed {}", one.target, is_swept ? ", " + name_of(one.configuration) : "",
                     seed_of(run));
}

RaceField Plan::race_field() const {
  RaceField field{race.value(), std::vector<int>(configurations.size()), grid_seeds(), baseline};
  for (const Case& one : cases) ++field.targets[one.configuration];
  return field;
}

std::vector<std::size_t> Plan::runs_chosen_by(const RaceStanding& standing) const {
  std::vector<std::size_t> chosen;
  for (std::size_t run = 0; run < runs(); ++run) {
    const int configuration = case_of(run).configuration;
    if (confirms(run) ? std::ranges::count(standing.finalists, configuration) > 0
                      : seed_index(run) < standing.contestants[configuration].granted) {
      chosen.push_back(run);
    }
  }
  return chosen;
}

}  // namespace ifsfit
