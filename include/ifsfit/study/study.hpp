#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ifsfit/study/fit.hpp"

namespace ifsfit {

/// One task of a job array. It takes every `count`-th run.
struct StudyPart {
  int number = 0;  ///< From 1; 0 is the whole study.
  int count = 1;

  bool takes(std::size_t run) const {
    return number == 0 || static_cast<int>(run % count) == number - 1;
  }
};

/// Where a study stands, in runs. A part counts only its own, unless it completes the study, and a
/// race only those that it has chosen so far.
struct StudyProgress {
  std::size_t runs = 0;
  std::size_t done = 0, running = 0, failed = 0, waiting = 0;
  double share_done = 0;  ///< From 0 to 1. Running runs count in part.
  std::optional<double> seconds_left;
};

struct StudyOptions {
  std::filesystem::path file;  ///< The study, in TOML.
  std::filesystem::path folder;
  std::vector<std::string> overrides;  ///< Each "section.key=value", as for --set.
  StudyPart part;
  /// Called on the root, from another thread, at most twice a second.
  std::function<void(const StudyProgress&)> on_progress;
  LaunchOptions launch;
};

struct RunScore {
  std::string id;
  std::int64_t seed = 0;
  double intersection_over_union = 0;  ///< At the picture's full size.
  double seconds = 0;
};

/// The finished runs of one target under one configuration.
struct CaseScores {
  std::string target;
  Settings swept;  ///< Without the settings that its method ignores.
  std::vector<RunScore> runs;
  std::size_t failed = 0;  ///< Further runs, which ended in an error.
};

struct FailedRun {
  std::string run;  ///< As "fern.png, run.mesh 80, seed 3".
  std::string cause;
};

enum class StudyEnding : std::uint8_t {
  kComplete,   ///< No run is left to do, and results.h5 is written.
  kCancelled,  ///< The same call resumes.
  kPartEnded,  ///< Other parts are not finished; the last to end writes results.h5.
};

/// All ranks get the first two members, and the root the rest too.
struct StudyResult {
  StudyEnding ending = StudyEnding::kComplete;
  bool has_failures = false;  ///< Of the study if it is complete, else of this part.
  StudyProgress progress;
  std::vector<FailedRun> failures;
  std::vector<std::string> swept;  ///< The names of the swept settings.
  std::vector<CaseScores> cases;   ///< Only of a complete study.
  /// Of a study with a [race]: the swept settings of its winner, and what `status` says of it.
  std::optional<Settings> winner = {};
  std::vector<std::string> race_findings = {};
};

/// All that `ifsfit study` does. A run that fails is recorded, and the rest go on. A run that an
/// earlier job left unended goes on first, in a forked process unless MPI has started. Throws
/// InputError before any run for a mistake in the study, or if another job has the folder.
StudyResult run_study(const StudyOptions& options);

/// A finished run of the study in `folder`, with its history. Throws InputError if there is none.
Fit read_study_run(const std::filesystem::path& folder, const std::string& id);

struct MergeOptions {
  /// Folders of studies, finished or not, folders of fits, and results files.
  std::vector<std::filesystem::path> sources;
  std::filesystem::path file;  ///< To write, in the layout of a study's results.h5.
  bool overwrite = false;
  std::function<void(double share_done)> on_progress;
  std::function<bool()> cancelled;
  std::function<void(const std::string&)> warn;
};

struct MergeResult {
  std::size_t runs = 0;
  std::size_t repeated = 0;  ///< Runs that an earlier source had too, and that count once.
  std::size_t failed = 0;    ///< Runs that failed in some source, and finished in none.
  std::size_t planned = 0;
  /// Of the repeated runs, those that a time limit cut elsewhere. The first source's is kept.
  std::size_t cut_elsewhere = 0;
};

/// Joins the runs of all sources in one file. Writes and returns nothing if it was cancelled.
/// Throws InputError, naming the runs, if two sources have different results under one id.
std::optional<MergeResult> merge_results(const MergeOptions& options);

}  // namespace ifsfit
