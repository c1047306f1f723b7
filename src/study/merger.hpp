#pragma once

#include <set>
#include <unordered_map>

#include "ifsfit/study/study.hpp"
#include "study/study_folder.hpp"

namespace ifsfit {

/// Gathers a study's finished runs in one results file, also while others still run. It reads each
/// run once. Nothing appears under the file's name before `finish`. One thread at a time.
class Merger {
 public:
  Merger(const StudyFolder& folder, const Plan& plan, std::filesystem::path file);

  /// Adds the runs that have finished since the last call. Returns false if `stopped` ended it.
  bool catch_up(const std::function<bool()>& stopped);
  /// Returns the scores of the runs that it holds.
  std::vector<CaseScores> finish(const std::vector<NamedValue>& provenance);

 private:
  void add(std::size_t run);

  const StudyFolder& folder_;
  const Plan& plan_;
  std::filesystem::path file_;
  std::filesystem::path built_;
  ResultsWriter writer_;
  std::unordered_map<std::string, std::size_t> missing_;  // run numbers, by id
  std::map<std::size_t, RunScore> scores_;                // by run number
  std::set<std::string> targets_;
};

/// The scores of the runs finished so far, without a file.
std::vector<CaseScores> read_scores(const StudyFolder& folder, const Plan& plan);

/// Writes the runs finished so far in the layout of results.h5, and returns their number.
std::size_t write_snapshot(const StudyFolder& folder, const Plan& plan,
                           const std::filesystem::path& file);

}  // namespace ifsfit
