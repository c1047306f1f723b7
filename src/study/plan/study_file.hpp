#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "ifsfit/base/archive.hpp"
#include "ifsfit/base/settings.hpp"

namespace ifsfit {

inline constexpr std::size_t kMaxStudyRuns = 100'000;
inline constexpr std::size_t kMaxCombinations = 10'000;

struct Sweep {
  std::string name;
  std::vector<SettingValue> values;
};

/// Every combination of its sweeps is a configuration. None is of run.seed, which gives the seeds.
using SweepGrid = std::vector<Sweep>;

/// These stop counting far above any limit.
std::size_t combinations_of(const SweepGrid& grid);
std::size_t combinations_of(const std::vector<SweepGrid>& grids);

struct PictureFile {
  std::filesystem::path path;
  std::string listed;  ///< As the study file or --set lists it.
  int line = 0;        ///< 0 if it comes from --set.

  void transfer(Archive& archive);
};

/// What a study file asks for, with each value checked on its own.
struct StudyFile {
  std::filesystem::path path;
  std::vector<PictureFile> pictures;
  std::vector<std::int64_t> seeds;
  Settings fixed;            ///< Without those that every grid sweeps.
  Settings former_defaults;  ///< Those of the release that began the study's folder.
  std::vector<SweepGrid> grids = std::vector<SweepGrid>(1);  ///< At least one, which may be empty.
  std::size_t sample = 0;  ///< The number of configurations to take from the grids; 0 takes all.
  std::optional<Settings> race;
  /// Where the baseline differs from `fixed` and the defaults.
  std::optional<Settings> baseline;
  std::map<std::string, int> lines;  ///< Of the settings that come from the file.
  std::vector<std::string> warnings;

  /// The names of all swept settings in the order of their first mention, and the baseline's.
  std::vector<std::string> swept() const;

  /// With the files that the study file names, such as a mask, found from its own folder.
  Settings anchored(Settings settings) const;

  /// A path from the working folder, as the study file would name the same file.
  std::string spelling_of(const std::filesystem::path& typed) const;

  /// Only the pictures, and what `anchored` needs.
  void transfer(Archive& archive);
};

/// `assignments` are "section.key=value", with one value, a list or a range. They override
/// the file, its sweeps too.
/// Throws InputError with the file, the line and the cause.
StudyFile read_study(const std::filesystem::path& path,
                     const std::vector<std::string>& assignments);

}  // namespace ifsfit
