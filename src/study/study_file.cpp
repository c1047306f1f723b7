#include "study/study_file.hpp"

#include <fmt/format.h>
#include <glob.h>

#include <algorithm>
#include <memory>
#include <numeric>
#include <set>

#include "base/text.hpp"
#include "settings/catalog.hpp"
#include "settings/config_file.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSweep = "sweep.";
const std::string kSeed = "run.seed";
const std::string kSeeds = "study.seeds";
const std::string kTargets = "study.targets";

std::vector<std::int64_t> seeds_up_to(const SettingValue& count) {
  std::vector<std::int64_t> seeds(std::get<std::int64_t>(count));
  std::iota(seeds.begin(), seeds.end(), 1);
  return seeds;
}

Setting seed_count() { return Setting::integer(kSeeds, 1, 1, kMaxStudyRuns, ""); }

/// The files that `pattern` matches from `folder`, whose own name is no pattern.
std::vector<std::string> matches(const fs::path& folder, const std::string& pattern) {
  std::error_code unknown;
  if (fs::exists(folder / pattern, unknown)) return {pattern};
  const std::string prefix = fs::path(pattern).is_absolute() ? "" : (folder / "").string();
  std::string escaped;
  for (const char letter : prefix) {
    if (std::string_view("*?[]\\").find(letter) != std::string_view::npos) escaped += '\\';
    escaped += letter;
  }
  glob_t found{};
  const std::unique_ptr<glob_t, void (*)(glob_t*)> release(&found, globfree);
  glob((escaped + pattern).c_str(), GLOB_NOSORT, nullptr, &found);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < found.gl_pathc; ++i) {
    if (!fs::is_directory(found.gl_pathv[i], unknown))
      names.emplace_back(found.gl_pathv[i] + prefix.size());
  }
  std::ranges::sort(names);  // by bytes, not by the locale
  return names;
}

/// Catches a misspelt [study] or [sweep], for which the nearest setting would be a poor hint.
void refuse_near_miss(const std::string& name, const std::vector<Setting>& settings) {
  const std::string section = name.substr(0, name.find('.'));
  const std::string key = name.substr(name.rfind('.') + 1);
  std::vector<std::string> sections{"study", "sweep"};
  for (const Setting& setting : settings) {
    if (setting.name == name) return;
    sections.push_back(setting.name.substr(0, setting.name.find('.')));
  }
  const std::string nearest = section == name ? "" : nearest_word(section, sections);
  if (nearest == "sweep") {
    throw InputError(fmt::format("there is no section [{}]; the nearest is [sweep]", section));
  }
  if (nearest == "study" || key == "seeds" || key == "targets") {
    throw InputError(fmt::format("there is no key {}; the nearest is {}", name,
                                 nearest_word("study." + key, {kTargets, kSeeds})));
  }
}

class Reader {
 public:
  explicit Reader(const fs::path& path) : study_{.path = path} {
    for (const ConfigEntry& entry : read_entries(path)) {
      line_ = entry.line;
      try {
        read(entry);
      } catch (const InputError& error) {
        throw error_at(path, line_, error.what());
      }
    }
    if (study_.pictures.empty()) {
      throw InputError(path.string() + ": a study needs [study] with targets = [\"picture.png\"]");
    }
    if (study_.seeds.empty()) study_.seeds = {std::get<std::int64_t>(find_setting(kSeed).fallback)};
  }

  StudyFile study() && { return std::move(study_); }

 private:
  void read(const ConfigEntry& entry) {
    if (entry.name == kTargets) return read_targets(entry);
    if (entry.name == kSeeds && !entry.is_list) {
      return set_seeds(seeds_up_to(seed_count().checked(entry.single())));
    }
    const bool swept = entry.name.starts_with(kSweep);
    if (!swept && entry.name != kSeeds) refuse_near_miss(entry.name, known_);
    const Setting setting =
        find_setting(entry.name == kSeeds ? kSeed : entry.name.substr(swept ? kSweep.size() : 0));
    if (entry.is_list && setting.name == entry.name) {
      throw InputError(
          fmt::format("{0} must be one value; to try several, write \"{0}\" = [...] under [sweep]",
                      entry.name));
    }
    std::vector<SettingValue> values = checked_values(entry, setting);
    if (setting.name == kSeed) {
      std::vector<std::int64_t> seeds;
      for (const SettingValue& value : values) seeds.push_back(std::get<std::int64_t>(value));
      return set_seeds(std::move(seeds));
    }
    if (swept) {
      study_.sweeps.push_back({setting.name, std::move(values)});
      study_.lines[setting.name] = entry.line;
    } else {
      study_.fixed.values[setting.name] = values.front();
      study_.lines.try_emplace(setting.name, entry.line);
    }
  }

  std::vector<SettingValue> checked_values(const ConfigEntry& entry, const Setting& setting) {
    if (entry.items.empty()) throw InputError(entry.name + " is an empty list");
    std::vector<SettingValue> values;
    std::set<SettingValue> seen;
    for (const auto& [value, line] : entry.items) {
      line_ = line;
      values.push_back(setting.checked(value));
      if (!seen.insert(values.back()).second) {
        throw InputError(fmt::format("{} lists {} twice", entry.name, literal(value)));
      }
    }
    return values;
  }

  void set_seeds(std::vector<std::int64_t> seeds) {
    if (!study_.seeds.empty())
      throw InputError("the seeds are given twice; keep study.seeds alone");
    study_.seeds = std::move(seeds);
  }

  void read_targets(const ConfigEntry& entry) {
    if (entry.items.empty()) throw InputError(kTargets + " is an empty list");
    const fs::path folder = study_.path.parent_path();
    std::set<std::string> seen;
    for (const auto& [value, line] : entry.items) {
      line_ = line;
      const auto pattern =
          std::get<std::string>(Setting::text(kTargets, "", {}, "").checked(value));
      const std::vector<std::string> names = matches(folder, pattern);
      if (names.empty()) throw InputError("there is no file " + (folder / pattern).string());
      for (const std::string& name : names) {
        if (seen.insert(name).second) study_.pictures.push_back({folder / name, name, line});
      }
      if (seen.size() > kMaxStudyRuns) {
        throw InputError(fmt::format("the targets are over the limit of {}", kMaxStudyRuns));
      }
    }
  }

  const std::vector<Setting> known_ = all_settings();
  StudyFile study_;
  int line_ = 0;
};

void override_with(StudyFile& study, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals != std::string::npos && trimmed(assignment.substr(0, equals)) == kSeeds) {
    study.seeds =
        seeds_up_to(seed_count().parsed(std::string(trimmed(assignment.substr(equals + 1)))));
    return;
  }
  Settings given;
  assign(given, assignment);
  const auto& [name, value] = *given.values.begin();
  if (name == kSeed) {
    study.seeds = {std::get<std::int64_t>(value)};
    return;
  }
  study.fixed.values[name] = value;
  study.lines.erase(name);
  const auto swept = std::ranges::find(study.sweeps, name, &Sweep::name);
  if (swept != study.sweeps.end()) study.sweeps.erase(swept);
}

}  // namespace

Settings StudyFile::anchored(Settings settings) const {
  for (const char* name : {"image.mask", "run.init"}) {
    if (!lines.contains(name) || !settings.has(name)) continue;
    const std::string file = settings.text(name);
    // In a stored configuration, run.init holds the lines of the code itself.
    if (file.empty() || file.find('\n') != std::string::npos) continue;
    settings.values[name] = (path.parent_path() / file).string();
  }
  return settings;
}

StudyFile read_study(const fs::path& path, const std::vector<std::string>& assignments) {
  StudyFile study = Reader(path).study();
  for (const std::string& assignment : assignments) override_with(study, assignment);
  for (const Sweep& sweep : study.sweeps) study.fixed.values.erase(sweep.name);
  return study;
}

}  // namespace ifsfit
