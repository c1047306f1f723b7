#pragma once

#include "runs/provenance.hpp"
#include "runs/run_store.hpp"
#include "study/plan.hpp"

namespace ifsfit {

/// A study's folder: results.h5, and under state/ all that it is made from. Others may read it
/// while a job writes. A file that cannot be read or written is a std::system_error.
class StudyFolder {
 public:
  /// `part` is that of the job that works through this.
  StudyFolder(const std::filesystem::path& path, const Warn& warn, int part = 0);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path results() const { return path_ / "results.h5"; }
  std::filesystem::path state() const { return path_ / "state"; }
  std::filesystem::path continuations() const { return state() / "continuations"; }
  /// The copy of a picture's or a mask's file that has this hash.
  std::filesystem::path input(const std::string& hash) const { return state() / "inputs" / hash; }
  const RunStore& runs() const { return runs_; }
  void warn(const std::string& message) const { warn_(message); }

  bool has_plan() const;
  /// Throws InputError if no study has begun here.
  Plan plan() const;
  /// The same, but nothing if there is no plan or a damaged one.
  std::optional<Plan> sound_plan() const;
  /// The former values of the settings that were added after this folder was begun, by its
  /// `sound_plan`. They stay its defaults for good. Throws InputError if their record is damaged.
  Settings former_defaults(const std::optional<Plan>& stored) const;
  /// Throws InputError if results.h5 is not a study's that can be made again, and must stay.
  void require_usable(bool overwrite) const;
  void create_folders() const;
  /// Makes `plan` the folder's. A results.h5 with runs that it lacks is moved aside. Runs that
  /// are left out get a warning, unless the job `extends` them. Returns whether the folder had
  /// planned other runs.
  bool adopt(const Plan& plan, bool extends) const;
  /// Deletes what killed jobs left behind. `alone` says that no other job seems to be at work.
  void tidy(bool alone) const;

  /// Where the plan's race stands, as the latest job has stored it; nothing without a race. Every
  /// job works it out anew from the results, so one that is missing or damaged is the start's.
  std::optional<RaceStanding> standing(const Plan& plan) const;
  void keep_standing(const Plan& plan, const RaceStanding& standing) const;
  /// The runs that the study consists of: all of the plan's, or those that its race has chosen.
  std::vector<std::size_t> chosen_runs(const Plan& plan) const;

  /// Whether results.h5 was merged from this plan, and no run has changed since.
  bool has_current_results(const Plan& plan) const;
  void note_results_current(const Plan& plan) const;
  /// Call it before any run changes.
  void note_results_outdated() const;
  /// Renames results.h5 to results-N.h5, with a warning that begins with `reason`.
  void set_results_aside(const std::string& reason) const;

  /// Of the latest launch that had runs to do; nothing if that is not known.
  std::optional<Provenance> provenance() const;
  void keep_provenance(const Provenance& provenance) const;

  /// Copies the file to `input(hash)`, unless a sound copy is there. Throws std::runtime_error if
  /// it no longer has that hash.
  void keep_input(const std::filesystem::path& file, const std::string& hash) const;
  bool has_target(const std::string& id) const;
  void keep_target(const Target& target) const;
  /// As much of it as results.h5 holds. Throws DamagedRecord if it is missing.
  Target target(const std::string& id) const;

  /// Whether a job was submitted, and none has begun since.
  bool awaits_job() const;
  void note_job_awaited(bool awaited) const;
  /// For the Slurm script, which requeues a stopped part only if this text has changed.
  void note_reach(int part, const std::string& text) const;

 private:
  std::filesystem::path targets() const { return state() / "targets"; }
  std::string stamp_of_results(const Plan& plan) const;

  std::filesystem::path path_;
  Warn warn_;
  RunStore runs_;
};

/// Of the file's bytes, as Plan keeps it. Throws InputError if there is no such file.
std::string hash_of_file(const std::filesystem::path& file);

}  // namespace ifsfit
