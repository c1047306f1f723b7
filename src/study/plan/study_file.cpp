#include "study/plan/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

#include "base/file_pattern.hpp"
#include "base/text.hpp"
#include "settings/catalog.hpp"
#include "settings/config_file.hpp"
#include "study/plan/value_range.hpp"
#include "study/race/rules.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSweep = "sweep.", kRace = "race.", kBaseline = "baseline.";
const std::string kSample = "study.sample";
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

Setting sample_size() { return Setting::integer(kSample, 0, 0, kMaxCombinations, ""); }

Setting find_race_setting(const std::string& name) {
  std::vector<std::string> names;
  for (const Setting& setting : race_settings()) {
    if (setting.name == name) return setting;
    names.push_back(setting.name);
  }
  throw InputError(fmt::format("there is no key {}; [race] has {}", name, joined(names, ", ")));
}

/// Catches a misspelt section of the study's own, for which the nearest setting is a poor hint.
void refuse_near_miss(const std::string& name, const std::vector<Setting>& settings) {
  const std::string section = name.substr(0, name.find('.'));
  const std::string key = name.substr(name.rfind('.') + 1);
  std::vector<std::string> sections{"study", "sweep", "race", "baseline"};
  for (const Setting& setting : settings) {
    if (setting.name == name) return;
    sections.push_back(setting.name.substr(0, setting.name.find('.')));
  }
  const std::string nearest = section == name ? "" : nearest_word(section, sections);
  if (nearest != section && (nearest == "sweep" || nearest == "race" || nearest == "baseline")) {
    throw InputError(
        fmt::format("there is no section [{}]; the nearest is [{}]", section, nearest));
  }
  if (nearest == "study" || key == "seeds" || key == "targets" || key == "sample") {
    throw InputError(fmt::format("there is no key {}; the nearest is {}", name,
                                 nearest_word("study." + key, {kTargets, kSeeds, kSample})));
  }
}

/// What was typed after --set NAME=.
ConfigEntry typed_entry(const std::string& name, const std::string& value, const Setting& setting) {
  if (std::optional<ConfigEntry> listed = parse_list(name, value)) return std::move(*listed);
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
    const std::vector<ConfigEntry> entries = read_entries(path);
    is_sampled_ = overridden_.contains(kSample) ||
                  std::ranges::count(entries, kSample, &ConfigEntry::name) > 0;
    for (const ConfigEntry& entry : entries) {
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
    ConfigEntry entry = typed_entry(name, std::string(trimmed(assignment.substr(equals + 1))),
                                    declaration_of(name));
    if (std::ranges::count(kFileSettings, declaration_of(name).name) > 0) {
      for (auto& [value, line] : entry.items) {
        const auto* file = std::get_if<std::string>(&value);
        if (file && names_a_file(*file)) value = study_.spelling_of(*file);
      }
    }
    if (read_steering(entry)) return;
    if (name == kTargets) {
      study_.pictures.clear();
      return read_targets(entry, fs::current_path());
    }
    if (name == kSeeds || name == kSeed) {
      study_.seeds.clear();
      return read_seeds(entry);
    }
    const std::vector<SettingValue> values = checked_values(entry, find_setting(name));
    if (!entry.is_list) study_.fixed.values[name] = values.front();
    for (SweepGrid& grid : study_.grids) {
      size_ -= size_of(grid);
      std::erase_if(grid, [&](const Sweep& sweep) { return sweep.name == name; });
      size_ += size_of(grid);
      if (entry.is_list) add_sweep(grid, {name, values});
    }
  }

  StudyFile study() && { return std::move(study_); }

 private:
  /// A user's method may have the name of such a section, and then keeps it for its settings.
  bool is_in_own_section(const std::string& name, std::string_view section) const {
    return name.starts_with(section) && std::ranges::none_of(known_, [&](const Setting& setting) {
             return setting.name.starts_with(section);
           });
  }

  Setting declaration_of(const std::string& name) const {
    if (name == kSeeds) return seed_count();
    if (name == kSample) return sample_size();
    if (name == kTargets) return Setting::text(kTargets, "", {}, "");
    if (is_in_own_section(name, kRace)) return find_race_setting(name);
    return find_setting(name.substr(is_in_own_section(name, kBaseline) ? kBaseline.size() : 0));
  }

  /// Returns false unless the entry is study.sample, or under [race] or [baseline].
  bool read_steering(const ConfigEntry& entry) {
    const bool is_empty = is_empty_section(entry);
    const std::string name =
        is_empty ? entry.name.substr(1, entry.name.size() - 2) + "." : entry.name;
    if (name == kSample) {
      study_.sample = std::get<std::int64_t>(sample_size().checked(entry.single()));
      return true;
    }
    const bool is_race = is_in_own_section(name, kRace);
    if (!is_race && !is_in_own_section(name, kBaseline)) {
      if (name != kSweep && is_empty && name != "study.") warn_if_unknown(name);
      return is_empty;
    }
    std::optional<Settings>& table = is_race ? study_.race : study_.baseline;
    if (!table) table.emplace();
    if (is_empty) return true;
    const Setting setting = declaration_of(name);
    if (setting.name == kSeed) throw InputError("the baseline runs with the study's seeds");
    table->values[setting.name] = setting.checked(entry.single());
    return true;
  }

  /// An empty [race] has an effect, so a misspelt one must not pass in silence.
  void warn_if_unknown(const std::string& section) {
    if (std::ranges::any_of(known_, [&](const auto& one) { return one.name.starts_with(section); }))
      return;
    study_.warnings.push_back(fmt::format("{}:{}: there is no section [{}]", study_.path.string(),
                                          line_, section.substr(0, section.size() - 1)));
  }

  void read(const ConfigEntry& entry) {
    if (read_steering(entry)) return;
    if (entry.name == kTargets) return read_targets(entry, study_.path.parent_path());
    if (entry.name == kSeeds) return read_seeds(entry);
    for (; study_.grids.size() <= entry.grid; ++size_) study_.grids.emplace_back();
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

  /// A sample needs only the values in memory, and not their combinations.
  std::size_t size_of(const SweepGrid& grid) const {
    if (!is_sampled_) return combinations_of(grid);
    std::size_t values = 1;
    for (const Sweep& sweep : grid) values += sweep.values.size() - 1;
    return values;
  }

  /// The limit is checked sweep by sweep, so that a short file cannot fill the memory with ranges.
  void add_sweep(SweepGrid& grid, Sweep sweep) {
    size_ -= size_of(grid);
    grid.push_back(std::move(sweep));
    size_ += size_of(grid);
    require_few_combinations(grid.back().name);
  }

  void require_few_combinations(const std::string& latest) const {
    if (size_ <= kMaxCombinations) return;
    throw InputError(fmt::format(
        "with {}, the sweep is over the limit of {} {}", latest, kMaxCombinations,
        is_sampled_ ? "values" : "combinations; study.sample takes some of a larger one"));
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
  bool is_sampled_ = false;
  std::size_t size_ = 1;  // of all grids so far
  int line_ = 0;
};

}  // namespace

std::size_t combinations_of(const SweepGrid& grid) {
  constexpr std::size_t kCountless = std::size_t{1} << 40;
  std::size_t count = 1;
  for (const Sweep& sweep : grid) count = std::min(kCountless, count * sweep.values.size());
  return count;
}

std::size_t combinations_of(const std::vector<SweepGrid>& grids) {
  std::size_t count = 0;
  for (const SweepGrid& grid : grids) count += combinations_of(grid);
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
  if (!baseline) return names;
  for (const auto& [name, value] : baseline->values) {
    if (std::ranges::count(names, name) == 0) names.push_back(name);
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
    const bool is_swept = std::ranges::all_of(study.grids, [&](const SweepGrid& grid) {
      return std::ranges::count(grid, fixed.first, &Sweep::name) > 0;
    });
    if (is_swept && study.baseline) study.baseline->values.insert(fixed);
    return is_swept;
  });
  if (study.sample == 0 && combinations_of(study.grids) > kMaxCombinations) {
    throw InputError(
        fmt::format("{}: with study.sample = 0, the sweep is over the limit of {} "
                    "combinations",
                    path.string(), kMaxCombinations));
  }
  return study;
}

}  // namespace ifsfit
