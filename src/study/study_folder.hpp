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
  std::filesystem::path state() const { return path_ / "state"; }
  std::filesystem::path continuations() const { return state() / "continuations"; }
  const RunStore& runs() const { return runs_; }

  bool has_plan() const;

  /// Throws InputError if no study has begun here.
  Plan plan() const;
  /// The former values of the settings that were added after this folder was begun. They stay its
  /// defaults for good. Reads only. Throws InputError if their record is damaged.
  Settings former_defaults() const;
  /// Throws InputError if results.h5 is not a study's that can be made again, and must stay.
  void require_usable(bool overwrite) const;
  /// Makes `plan` the folder's. A results.h5 with runs that it lacks is moved aside. Runs that
  /// are left out get a warning, unless the job `extends` them.
  void adopt(const Plan& plan, bool extends) const;
  /// Deletes what killed jobs left behind. `alone` says that no other job seems to be at work.
  void tidy(bool alone) const;

  /// Of the latest launch that had runs to do; nothing if that is not known.
  std::optional<std::vector<NamedValue>> provenance() const;
  void keep_provenance(const std::vector<NamedValue>& provenance) const;

  bool has_target(const std::string& id) const;
  void keep_target(const Target& target) const;
  /// As much of it as results.h5 holds. Throws DamagedRecord if it is missing.
  Target target(const std::string& id) const;

  void record_failure(const std::string& id, const std::string& cause) const;
  /// The causes, by run id.
  std::map<std::string, std::string> failures() const;
  void clear_failure(const std::string& id) const;

  /// Never throws or syncs, since nothing but `status` depends on it.
  void beat(const std::string& id, const Heartbeat& heartbeat) const;
  /// By run id. A job that was killed leaves its own behind.
  std::map<std::string, Heartbeat> heartbeats() const;
  void clear_heartbeat(const std::string& id) const;

 private:
  std::filesystem::path targets() const { return state() / "targets"; }
  std::filesystem::path failed() const { return state() / "failed"; }
  std::filesystem::path running() const { return state() / "running"; }
  void set_aside_other_results(const Plan& plan) const;

  std::filesystem::path path_;
  Warn warn_;
  RunStore runs_;
};

}  // namespace ifsfit
