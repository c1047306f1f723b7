#pragma once

#include <filesystem>

#include "store/folder_lock.hpp"
#include "store/results.hpp"
#include "store/run_store.hpp"

namespace ifsfit {

/// The folder of one fit, locked for as long as this lives. Until the fit's files are all written,
/// unfinished/ holds its checkpoint or its result.
class FitFolder {
 public:
  /// Creates the folder. Throws InputError if it cannot be written, if another job has it, or if a
  /// file of another fit is there and may not be overwritten.
  FitFolder(const std::filesystem::path& path, RunLabel label, bool overwrite, const Warn& warn);
  ~FitFolder();

  /// The result of a fit that ended while it wrote its files.
  const std::optional<RunResult>& earlier_result() const { return earlier_result_; }
  /// Makes the run resume from here, and checkpoint here.
  void connect(RunControl& control) const { runs_.connect(label_.id, control); }

  /// Writes the code, the pictures and, last, results.h5.
  void write(const Target& target, const Settings& settings, const RunResult& result,
             const std::vector<NamedValue>& provenance, ThreadPool& threads) const;

 private:
  std::filesystem::path path_;
  RunLabel label_;
  Warn warn_;
  RunStore runs_;
  std::optional<FolderLock> lock_;
  std::optional<RunResult> earlier_result_;
};

/// The settings of a fit in `path`: `present`, which is `chosen` resolved. If an earlier release
/// began this very fit there, they have that release's defaults, and `warn` says so. Collective;
/// only the root looks at the folder, and it only reads.
Settings settings_to_resume(const std::filesystem::path& path, const Target& target,
                            const Settings& chosen, const Settings& present, Ranks& ranks,
                            const Warn& warn);

/// A cautious guess at the time from the end of a search to the end of the process.
double seconds_to_conclude(const Target& target);

}  // namespace ifsfit
