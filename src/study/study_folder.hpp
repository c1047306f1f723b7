#pragma once

#include "store/run_store.hpp"
#include "study/plan.hpp"

namespace ifsfit {

/// What a run at work tells `status`.
struct Heartbeat {
  int part = 0;
  double done = 0;     ///< From 0 to 1.
  double seconds = 0;  ///< Of the run so far.
};

/// A study's folder: results.h5, and under state/ all that it is made from. Others may read it
/// while a job writes.
class StudyFolder {
 public:
  StudyFolder(const std::filesystem::path& path, const Warn& warn);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path results() const { return path_ / "results.h5"; }
  const RunStore& runs() const { return runs_; }

  /// Throws InputError if no study has begun here.
  Plan plan() const;
  /// The former values of the settings that were added after this folder was begun. They stay its
  /// defaults for good. Reads only. Throws InputError if their record is damaged.
  Settings former_defaults() const;
  /// Throws InputError if results.h5 is not a study's that can be made again, and must stay.
  void require_usable(bool overwrite) const;
  /// Makes `plan` the folder's. A results.h5 with runs that it lacks is moved aside.
  void adopt(const Plan& plan) const;
  /// Deletes what killed jobs left half written. No other job may be at work.
  void tidy() const;

  bool has_target(const std::string& id) const;
  void keep_target(const Target& target) const;

  void record_failure(const std::string& id, const std::string& cause) const;
  /// The causes, by run id.
  std::map<std::string, std::string> failures() const;
  void clear_failure(const std::string& id) const;

  /// Never throws or syncs, since nothing but `status` depends on it.
  void beat(const std::string& id, const Heartbeat& heartbeat) const;
  /// By run id, and without those of dead jobs.
  std::map<std::string, Heartbeat> heartbeats() const;
  void clear_heartbeat(const std::string& id) const;

  /// Writes the runs finished so far in the layout of results.h5, and returns their number.
  /// Writes nothing, and returns nothing, if `stopped` says so in between.
  std::optional<std::size_t> write_results(const std::filesystem::path& file, const Plan& plan,
                                           const std::vector<NamedValue>& provenance,
                                           const std::function<bool()>& stopped) const;

 private:
  std::filesystem::path state() const { return path_ / "state"; }
  std::filesystem::path targets() const { return state() / "targets"; }
  std::filesystem::path failed() const { return state() / "failed"; }
  std::filesystem::path running() const { return state() / "running"; }
  void set_aside_other_results(const Plan& plan) const;

  std::filesystem::path path_;
  Warn warn_;
  RunStore runs_;
};

}  // namespace ifsfit
