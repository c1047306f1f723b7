#pragma once

#include <filesystem>
#include <map>

#include "islands/budget.hpp"
#include "runs/checkpoints.hpp"
#include "store/results.hpp"

namespace ifsfit {

/// The states in which runs' searches ended, one file each, from which runs of the same lineage go
/// on to a larger budget. Any number of processes and threads may use one folder.
class Continuations {
 public:
  /// `names` are the files of the folder that `furthest` may use.
  Continuations(std::filesystem::path folder, const std::vector<std::string>& names, Warn warn);

  const std::filesystem::path& folder() const { return folder_; }

  /// Whether an earlier run has this lineage, with whatever budget.
  bool has_lineage(const RunLabel& label) const { return names_.contains(label.lineage); }
  /// The furthest state of the run's lineage that `budget` covers. A damaged file is a warning, and
  /// one that cannot be read a std::system_error.
  std::optional<ResumePoint> furthest(const RunLabel& label, const Budget& budget) const;
  /// Keeps the run's own. A failure to is a warning.
  void keep(const RunLabel& label, const Budget& budget, const Bytes& state) const;
  /// Deletes all but this run's.
  void drop_others(const RunLabel& label) const;

 private:
  std::filesystem::path folder_;
  Warn warn_;
  std::multimap<std::string, std::string> names_;  // by lineage
};

}  // namespace ifsfit
