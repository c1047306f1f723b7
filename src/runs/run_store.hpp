#pragma once

#include <filesystem>
#include <set>
#include <unordered_set>

#include "islands/run.hpp"
#include "runs/checkpoints.hpp"
#include "runs/run_state.hpp"

namespace ifsfit {

/// A run's state, and what its files say beside that.
struct RunStatus {
  RunState state = RunState::kWaiting;
  Pulse pulse;        ///< Of a running run.
  std::string cause;  ///< Of a failure.
};

/// The files of runs, by id. It alone knows which files stand for which RunState: a RunCensus reads
/// the states, and `apply` changes them. Any number of processes and threads may use one folder.
/// A file that cannot be read or written is a std::system_error, unless a function says otherwise.
class RunStore {
 public:
  /// A fit has no `status` and no later job that would ask how it ended. So it keeps only its
  /// checkpoint and its result.
  enum class Use : std::uint8_t { kStudy, kFit };

  /// `part` is that of the job that writes through this store.
  RunStore(std::filesystem::path folder, Use use, Warn warn, int part = 0);

  const Checkpoints& checkpoints() const { return checkpoints_; }
  void create_folders() const;

  /// Makes one transition of kRunTransitions, and returns the new state. `content` is the result
  /// for kFinish, as `to_bytes` gives it, and the cause for kFail and kCrash.
  RunState apply(const std::string& id, RunState from, RunEvent event,
                 const Bytes& content = "") const;
  /// Makes an unfinished run ready for a new job, which must have the folder, and returns its state
  /// then. An interrupted run becomes a suspect once `most_deaths` jobs have died at one
  /// checkpoint.
  RunState reclaim(const std::string& id, RunState state, int most_deaths) const;
  /// Tells `status` how far a running run is. It never throws, since no result depends on it.
  void beat(const std::string& id, const Pulse& pulse) const;

  /// Nothing if the run has not finished. Throws DamagedRecord.
  std::optional<RunResult> result(const std::string& id) const;
  /// The version of ifsfit that finished the run. A damaged result is a warning, and the run then
  /// waits again.
  std::optional<std::string> verify(const std::string& id) const;

  /// Whether the run has a checkpoint or a result.
  bool has_begun(const std::string& id) const;
  /// The files of those, for all runs.
  std::vector<std::filesystem::path> work_so_far() const;
  std::vector<std::string> finished_ids() const { return names_in(finished()); }
  std::vector<std::string> failed_ids() const { return names_in(failed()); }
  /// Whether any run may need isolation. It never throws, and takes two looks however many runs
  /// there are.
  bool may_need_isolation() const;

  /// Deletes what killed jobs left behind. `alone` says that no other job seems to be at work.
  void tidy(bool alone) const;
  /// Deletes the run's files, once they are stored elsewhere.
  void forget(const std::string& id) const;
  /// Deletes the store's folders, as far as they are empty.
  void remove_empty_folders() const;

 private:
  friend class RunCensus;

  std::filesystem::path finished() const { return folder_ / "finished"; }
  std::filesystem::path failed() const { return folder_ / "failed"; }
  std::filesystem::path running() const { return folder_ / "running"; }
  std::filesystem::path suspects() const { return folder_ / "suspects"; }

  void change_marks(const std::string& id, RunState from, RunEvent event,
                    const Bytes& content) const;
  void write_mark(const std::string& id, std::string_view text) const;
  int deaths_at_checkpoint(const std::string& id) const;

  std::filesystem::path folder_;
  Use use_;
  Warn warn_;
  int part_;
  Checkpoints checkpoints_;
};

/// One look at the states of a store's runs, while any jobs work there.
class RunCensus {
 public:
  /// `living_parts` are those of the jobs at work. With `of_most_runs`, the folders are listed
  /// once. Without it each run's files are asked for by name, which suits the many parts of a job
  /// array.
  RunCensus(const RunStore& store, std::set<int> living_parts, bool of_most_runs);

  RunStatus status_of(const std::string& id) const;
  /// As has_ended(status_of(id).state), with fewer looks.
  bool has_ended(const std::string& id) const;
  bool has_checkpoint(const std::string& id) const { return checkpoints_.contains(id); }

 private:
  class Names {
   public:
    Names(std::filesystem::path folder, bool listed);
    bool contains(const std::string& id) const;
    std::optional<std::string> read(const std::string& id) const;

   private:
    std::filesystem::path folder_;
    std::optional<std::unordered_set<std::string>> listing_;
  };

  std::optional<std::string> failure_of(const std::string& id) const;

  const RunStore& store_;
  std::set<int> living_parts_;
  // Listed in the order of a run's life, so that one that moves on meanwhile is not missed.
  Names suspects_, checkpoints_, running_, failed_, finished_;
};

}  // namespace ifsfit
