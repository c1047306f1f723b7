#include "study/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

#include "base/file_pattern.hpp"
#include "base/text.hpp"
#include "settings/catalog.hpp"
#include "settings/config_file.hpp"
#include "study/value_range.hpp"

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

void transfer_path(Archive& archive, fs::path& path) {
  std::string text = path;
  archive(text);
  if (archive.restoring()) path = text;
}

constexpr std::array kFileSettings{"image.mask", "run.init"};

/// In a stored configuration, run.init holds the lines of the code itself.
bool names_a_file(const std::string& value) {
  return !value.empty() && value.find('\n') == std::string::npos;
}

Setting seed_count() { return Setting::integer(kSeeds, 1, 1, kMaxStudyRuns, ""); }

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

/// What was typed after --set NAME=.
ConfigEntry typed_entry(const std::string& name, const std::string& value) {
  if (std::optional<ConfigEntry> listed = parse_list(name, value)) return std::move(*listed);
  const Setting setting = name == kSeeds     ? seed_count()
                          : name == kTargets ? Setting::text(kTargets, "", {}, "")
                                             : find_setting(name);
  // A shell takes the quotes out of ["bat", "cuckoo"].
  ConfigEntry entry{.name = name, .is_list = looks_like_list(value)};
  if (!entry.is_list) {
    entry.items.push_back({setting.parsed(std::string(unquoted(value)))});
    return entry;
  }
  std::string_view rest = std::string_view(value).substr(1, value.size() - 2);
  do {
    entry.items.push_back({setting.parsed(std::string(unquoted(trimmed(take_until(rest, ",")))))});
  } while (!rest.empty());
  return entry;
}

/// The setting that "section.key=value" is for.
std::string name_in(const std::string& assignment) {
  std::string name(trimmed(assignment.substr(0, assignment.find('='))));
  if (name.starts_with(kSweep)) name.erase(0, kSweep.size());
  return name;
}

class Reader {
 public:
  Reader(const fs::path& path, const std::vector<std::string>& assignments) : study_{.path = path} {
    for (const std::string& assignment : assignments) overridden_.insert(name_in(assignment));
    for (const ConfigEntry& entry : read_entries(path)) {
      line_ = entry.line;
      try {
        read(entry);
      } catch (const InputError& error) {
        throw error_at(path, line_, error.what());
      }
    }
  }

  /// Applies "section.key=value".
  void override_with(const std::string& assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("--set needs section.key=value, but got \"{}\"", assignment));
    const std::string name = name_in(assignment);
    const ConfigEntry entry =
        typed_entry(name, std::string(trimmed(assignment.substr(equals + 1))));
    if (name == kTargets) {
      study_.pictures.clear();
      return read_targets(entry, fs::current_path());
    }
    if (name == kSeeds || name == kSeed) {
      study_.seeds.clear();
      return read_seeds(entry);
    }
    std::vector<SettingValue> values = checked_values(entry, find_setting(name));
    if (std::ranges::count(kFileSettings, name) > 0) {
      for (SettingValue& value : values) {
        if (names_a_file(to_string(value))) value = study_.spelling_of(to_string(value));
      }
    }
    if (!entry.is_list) study_.fixed.values[name] = values.front();
    for (SweepGrid& grid : study_.grids) {
      combinations_ -= combinations_of(grid);
      std::erase_if(grid, [&](const Sweep& sweep) { return sweep.name == name; });
      combinations_ += combinations_of(grid);
      if (entry.is_list) add_sweep(grid, {name, values});
    }
  }

  StudyFile study() && { return std::move(study_); }

 private:
  void read(const ConfigEntry& entry) {
    if (entry.name == kTargets) return read_targets(entry, study_.path.parent_path());
    if (entry.name == kSeeds) return read_seeds(entry);
    for (; study_.grids.size() <= entry.grid; ++combinations_) study_.grids.emplace_back();
    if (entry.name == kGridEntry) return require_few_combinations("this grid");
    const bool swept = entry.name.starts_with(kSweep);
    if (!swept) refuse_near_miss(entry.name, known_);
    const Setting setting = find_setting(entry.name.substr(swept ? kSweep.size() : 0));
    if (entry.is_list && setting.name == entry.name) {
      throw InputError(
          fmt::format("{0} must be one value; to try several, write \"{0}\" = [...] under [sweep]",
                      entry.name));
    }
    if (setting.name == kSeed) return read_seeds(entry);
    // The file may name a method that only another program has.
    if (overridden_.contains(setting.name)) return;
    std::vector<SettingValue> values = checked_values(entry, setting);
    if (swept) {
      add_sweep(study_.grids[entry.grid], {setting.name, std::move(values)});
      study_.lines[setting.name] = entry.line;
    } else {
      study_.fixed.values[setting.name] = values.front();
      study_.lines.try_emplace(setting.name, entry.line);
    }
  }

  /// The limit is checked sweep by sweep, so that a short file cannot fill the memory with ranges.
  void add_sweep(SweepGrid& grid, Sweep sweep) {
    combinations_ += combinations_of(grid) * (sweep.values.size() - 1);
    require_few_combinations(sweep.name);
    grid.push_back(std::move(sweep));
  }

  void require_few_combinations(const std::string& latest) const {
    if (combinations_ <= kMaxCombinations) return;
    throw InputError(fmt::format("with {}, the sweep is over the limit of {} combinations", latest,
                                 kMaxCombinations));
  }

  std::vector<SettingValue> checked_values(const ConfigEntry& entry, const Setting& setting) {
    if (entry.range) return values_of(*entry.range, setting, kMaxStudyRuns);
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

  void read_seeds(const ConfigEntry& entry) {
    if (!study_.seeds.empty())
      throw InputError("the seeds are given twice; keep study.seeds alone");
    if (entry.name == kSeeds && !entry.is_list) {
      study_.seeds = seeds_up_to(seed_count().checked(entry.single()));
      return;
    }
    for (const SettingValue& seed : checked_values(entry, find_setting(kSeed)))
      study_.seeds.push_back(std::get<std::int64_t>(seed));
  }

  void read_targets(const ConfigEntry& entry, const fs::path& folder) {
    if (entry.items.empty()) throw InputError(kTargets + " is an empty list");
    std::set<std::string> seen;
    for (const auto& [value, line] : entry.items) {
      line_ = line;
      const auto pattern =
          std::get<std::string>(Setting::text(kTargets, "", {}, "").checked(value));
      const std::vector<std::string> names = files_matching(folder, pattern, study_.warnings);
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
  std::set<std::string> overridden_;
  StudyFile study_;
  std::size_t combinations_ = 1;  // of all grids so far
  int line_ = 0;
};

}  // namespace

std::size_t combinations_of(const SweepGrid& grid) {
  std::size_t count = 1;
  for (const Sweep& sweep : grid) count *= sweep.values.size();
  return count;
}

void PictureFile::transfer(Archive& archive) {
  transfer_path(archive, path);
  archive(listed, line);
}

void StudyFile::transfer(Archive& archive) {
  std::vector<std::string> names;
  std::vector<int> numbers;
  for (const auto& [name, line] : lines) {
    names.push_back(name);
    numbers.push_back(line);
  }
  transfer_path(archive, path);
  archive(pictures, names, numbers);
  for (std::size_t i = 0; archive.restoring() && i < names.size(); ++i)
    lines[names[i]] = numbers[i];
}

std::vector<std::string> StudyFile::swept() const {
  std::vector<std::string> names;
  for (const SweepGrid& grid : grids) {
    for (const Sweep& sweep : grid) {
      if (std::ranges::count(names, sweep.name) == 0) names.push_back(sweep.name);
    }
  }
  return names;
}

Settings StudyFile::anchored(Settings settings) const {
  for (const char* name : kFileSettings) {
    if (settings.has(name) && names_a_file(settings.text(name)))
      settings.values[name] = (path.parent_path() / settings.text(name)).string();
  }
  return settings;
}

std::string StudyFile::spelling_of(const fs::path& typed) const {
  const fs::path folder = fs::weakly_canonical(fs::absolute(path).parent_path());
  if (typed.is_absolute() || folder == fs::current_path()) return typed;
  return fs::current_path().lexically_relative(folder) / typed;
}

StudyFile read_study(const fs::path& path, const std::vector<std::string>& assignments) {
  Reader reader(path, assignments);
  for (const std::string& assignment : assignments) reader.override_with(assignment);
  StudyFile study = std::move(reader).study();
  if (study.pictures.empty())
    throw InputError(path.string() + ": a study needs [study] with targets = [\"picture.png\"]");
  if (study.seeds.empty()) study.seeds = {std::get<std::int64_t>(find_setting(kSeed).fallback)};
  std::erase_if(study.fixed.values, [&](const auto& fixed) {
    return std::ranges::all_of(study.grids, [&](const SweepGrid& grid) {
      return std::ranges::count(grid, fixed.first, &Sweep::name) > 0;
    });
  });
  return study;
}

}  // namespace ifsfit
