#pragma once

#include <atomic>

#include "ifsfit/study/study.hpp"
#include "store/continuations.hpp"
#include "study/planning.hpp"
#include "study/study_folder.hpp"

namespace ifsfit {

/// One launch of a study, on a folder that has adopted its plan. Both steps are collective.
class Job {
 public:
  /// `launch` is complete, with its number of threads.
  Job(const StudyFile& study, const Plan& plan, const StudyFolder& folder, StudyPart part,
      const LaunchOptions& launch);

  /// Stores the targets and verifies the finished runs. Returns the number of runs still to do.
  std::size_t prepare();

  /// Does those runs, until `stop` is raised on any rank. A run that fails is recorded, and the
  /// rest go on. A result that cannot be stored stops them all, and is thrown.
  void work(std::atomic<bool>& stop);

 private:
  void store_targets();
  void find_pending();
  void work_on_tickets(std::atomic<bool>& stop);
  void work_as_groups(std::atomic<bool>& stop);
  std::optional<int> own_group() const;
  void attempt(std::size_t run, Ranks& members, ThreadPool& threads, TargetReader& reader,
               const std::function<bool()>& stopped);
  RunControl control_of(std::size_t run);
  void stop_on_error(std::atomic<bool>& stop, const std::function<void()>& step);

  const StudyFile& study_;
  const Plan& plan_;
  const StudyFolder& folder_;
  Ranks& ranks_;
  StudyPart part_;
  const LaunchOptions& launch_;
  Continuations continuations_;
  std::atomic<bool> told_of_fresh_start_ = false;
  std::vector<std::size_t> pending_;  // the longest first
  std::mutex error_mutex_;
  std::exception_ptr first_error_;
};

}  // namespace ifsfit
