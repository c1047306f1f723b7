#pragma once

#include <set>

#include "ifsfit/study/study.hpp"
#include "study/study_folder.hpp"

namespace ifsfit {

/// Gathers a study's finished runs in one results file, also while others still run. It reads each
/// run once. Nothing appears under the file's name before `finish`. A file that cannot be read is a
/// std::system_error, and a damaged result is a warning. One thread at a time.
class Merger {
 public:
  /// Without a `snapshot` to write, it writes the folder's own results.h5.
  Merger(const StudyFolder& folder, const Plan& plan,
         const std::optional<std::filesystem::path>& snapshot = {});

  /// Adds the runs that have finished since the last call. Returns false if `stopped` ended it.
  bool catch_up(const std::function<bool()>& stopped);
  /// Returns the scores of the runs that it holds. The folder's own results.h5 must list every run,
  /// as finished or as failed; if one is lacking, this throws and leaves the earlier file.
  std::vector<CaseScores> finish(const Provenance& provenance);
  std::size_t runs() const { return scores_.size(); }

 private:
  void add(std::size_t run);
  void protect_earlier_results(const std::vector<std::size_t>& chosen,
                               const std::map<std::size_t, std::string>& failures) const;
  void add_inputs();

  const StudyFolder& folder_;
  const Plan& plan_;
  bool is_folders_own_;
  ResultsWriter writer_;
  std::set<std::size_t> read_;              // run numbers
  std::map<std::size_t, RunScore> scores_;  // by run number
  std::set<std::string> targets_;
};

/// The scores of the runs finished so far, without a file. A race's fresh seeds are left out.
std::vector<CaseScores> read_scores(const StudyFolder& folder, const Plan& plan);

/// Writes the runs finished so far in the layout of results.h5, and returns their number.
std::size_t write_snapshot(const StudyFolder& folder, const Plan& plan,
                           const std::filesystem::path& file);

}  // namespace ifsfit
