#pragma once

#include <deque>
#include <mutex>

#include "runs/attempt.hpp"
#include "study/plan/planning.hpp"
#include "study/run_queue.hpp"
#include "study/target_reader.hpp"

namespace ifsfit {

/// Null if no run of the folder needs isolation, or if MPI has started, so that it is too late to
/// fork. Call it before any thread starts.
std::unique_ptr<ForkServer> fork_server_for(const std::filesystem::path& folder);

/// As the public `run_study`, with what `fork_server_for` gave before MPI started.
StudyResult run_study(const StudyOptions& options, const ForkServer* fork_server);

/// One launch of a study, on a folder that has adopted its plan. Making it and `work` are both
/// collective.
class Job {
 public:
  /// Stores the pictures, verifies the finished runs, and reclaims the others. `options` are
  /// complete, with the number of threads. Without a `fork_server`, no run is isolated.
  Job(const PlannedStudy& study, const StudyFolder& folder, const StudyOptions& options,
      const ForkServer* fork_server);

  /// On the root, the number of runs still to do. A race may choose more.
  std::size_t pending() const { return tickets_ ? tickets_->ready() : 0; }
  /// On the root, whether any of its runs had finished, or has a checkpoint.
  bool has_earlier_work() const { return has_earlier_work_; }

  /// Does those runs, until `stop` is raised on any rank, and then raises it on all. A run that
  /// fails is recorded, and the rest go on. A file that cannot be read or stored stops them all,
  /// and is thrown.
  void work(std::atomic<bool>& stop);

 private:
  struct QueuedRun {
    std::size_t number = 0;
    RunState state = RunState::kWaiting;

    void transfer(Archive& archive) { archive(number, state); }
  };

  /// What the root finds in the folder, and tells all ranks.
  struct Queue {
    std::vector<QueuedRun> runs;  // by ticket
    std::vector<std::string> continuations;

    void transfer(Archive& archive) { archive(runs, continuations); }
  };

  /// What one worker keeps from run to run.
  struct Worker {
    LaunchOptions launch;  // with its own number of threads
    TargetReader targets;
    std::shared_ptr<ThreadPool> threads = {};
  };

  void store_inputs(const StudyFile& study);
  std::vector<std::size_t> unfinished_runs(Steward* steward);
  void fill_queue(const std::vector<std::size_t>& unfinished, std::unique_ptr<Steward> steward);
  std::vector<QueuedRun> reclaim(const std::vector<std::size_t>& runs);
  void announce(RunState state, const std::string& heading) const;
  bool works_in_groups() const { return !plan_.race && std::ssize(queue_.runs) < ranks_.size(); }
  std::optional<int> own_group() const;
  void work_through_queue(std::atomic<bool>& stop);
  WorkReport take(std::size_t ticket, Ranks& members, Worker& worker, std::atomic<bool>& stop,
                  const std::function<bool()>& stopped);
  void report(std::size_t run, const AttemptResult& outcome, bool is_root) const;
  void stop_for_error(std::atomic<bool>& stop);
  void warn_once(const std::string& message);

  const Plan& plan_;
  const StudyFolder& folder_;
  StudyPart part_;
  const LaunchOptions& launch_;
  Ranks& ranks_;
  const ForkServer* fork_server_;
  bool has_earlier_work_ = false;
  Queue queue_;
  std::optional<RunQueue> tickets_;  // on the root
  std::optional<Continuations> continuations_;
  std::deque<Worker> workers_;
  std::atomic<bool> told_of_fresh_start_ = false;
  std::mutex mutex_;  // for the next two
  std::set<std::string> told_;
  std::exception_ptr first_error_;
};

}  // namespace ifsfit
