#pragma once

#include <filesystem>

#include "ifsfit/study/launch.hpp"
#include "runs/attempt.hpp"
#include "runs/provenance.hpp"
#include "store/folder_claim.hpp"
#include "store/inputs.hpp"
#include "store/results.hpp"
#include "truth/comparison.hpp"

namespace ifsfit {

/// The folder of one fit, claimed for as long as this lives. Until the fit's files are all written,
/// unfinished/ holds its checkpoint or its result.
class FitFolder {
 public:
  /// Creates the folder. Throws InputError if it cannot be written, if another job has it, or if a
  /// file of another fit is there and may not be overwritten.
  FitFolder(const std::filesystem::path& path, RunLabel label, const LaunchOptions& launch);
  ~FitFolder();

  /// The result of a fit that ended while it wrote its files.
  const std::optional<RunResult>& earlier_result() const { return earlier_result_; }
  /// Makes the run resume from here, and checkpoint here. The attempt then throws InputError if it
  /// is to extend a fit, and there is none to go on from.
  void connect(Attempt& attempt) const;
  /// Reads the files that results.h5 needs beside the target's pixels, before they can move.
  /// `picture` may be empty.
  void keep_inputs(const Target& target, const Settings& settings,
                   const std::filesystem::path& picture);
  /// `own` is this launch's. Warns if earlier work was done with other code of the user's.
  void settle_provenance(const Provenance& own);

  /// Writes the code, the pictures and, last, results.h5. Returns the code's score against `truth`.
  std::optional<TruthScore> write(const Target& target, const std::optional<Code>& truth,
                                  const Settings& settings, const RunResult& result,
                                  ThreadPool& threads) const;

 private:
  std::filesystem::path provenance_file() const { return path_ / "unfinished" / "provenance"; }

  std::filesystem::path path_;
  RunLabel label_;
  const LaunchOptions& launch_;
  RunStore runs_;
  Continuations continuations_;
  std::optional<FolderClaim> claim_;
  std::optional<RunResult> earlier_result_;
  std::vector<Input> inputs_;
  Provenance provenance_;
};

/// What makes a fit that an earlier release began keep its id. Empty for any other fit.
struct FormerIdentity {
  Settings defaults;  ///< The former values of settings that were added since.
  std::string mask;   ///< As for run_id.

  void transfer(Archive& archive);
};

/// For a fit in `path` with the settings `present`, which is `chosen` resolved. Former defaults get
/// a warning. Collective; only the root looks at the folder, and it only reads.
FormerIdentity former_identity(const std::filesystem::path& path, const Target& target,
                               const Settings& chosen, const Settings& present,
                               const LaunchOptions& launch);

/// A cautious guess at the time from the end of a search to the end of the process.
double seconds_to_conclude(const Target& target);

}  // namespace ifsfit
