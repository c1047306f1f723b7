#pragma once

#include "ifsfit/study/study.hpp"
#include "store/job_watch.hpp"
#include "study/cost_model.hpp"
#include "study/study_folder.hpp"

namespace ifsfit {

/// Where a study stands. Runs are given by their number in the plan.
struct StudyStatus {
  std::size_t done = 0;
  std::map<std::size_t, Pulse> running;
  std::map<std::size_t, std::string> failed;  ///< With the cause.
  /// The runs that a job has yet to start, in whichever state. The next three are among them.
  std::size_t waiting = 0;
  std::size_t checkpointed = 0;  ///< Not counted for a part.
  std::vector<std::size_t> interrupted, suspects;
  /// Summed over the unfinished runs. Nothing until some run has shown its pace.
  std::optional<double> work_seconds;
  /// With as many runs at a time as now. Nothing if none is running.
  std::optional<double> seconds_left;
  std::vector<JobSign> jobs;  ///< Those at work in the folder.

  /// The figures above are of the runs that it has chosen so far.
  std::optional<RaceStanding> race;

  /// Whether no run is left to do, or to choose.
  bool has_ended() const { return running.empty() && waiting == 0 && (!race || race->is_over()); }
  StudyProgress progress() const;
  std::vector<FailedRun> failures(const Plan& plan) const;
};

/// Looks at a study's folder from outside, as often as wanted, while any jobs work there.
class Survey {
 public:
  /// Another node's job counts as dead after `silence` seconds without a sign of life.
  /// With a `part`, it is that part's own look at its own runs.
  Survey(const StudyFolder& folder, const Plan& plan, StudyPart part = {},
         double silence = kSilenceOfDeadJob);

  /// Waits until each job is known to live, or has been silent for too long. Returns the hosts of
  /// the silent ones. Without this, a first look takes other nodes' jobs to live.
  std::vector<std::string> listen();
  StudyStatus look();
  /// Without the times, which takes no reading of results.
  StudyStatus count();

  // These are as of the last `look`.
  const CostModel& costs() const { return costs_; }
  /// The seconds that an unfinished run has behind it.
  double seconds_spent(std::size_t run) const { return spent_.contains(run) ? spent_.at(run) : 0; }

 private:
  void time_finished_runs();
  void time_checkpoints();
  void estimate(StudyStatus& status);

  const StudyFolder& folder_;
  const Plan& plan_;
  StudyPart part_;
  CostModel costs_;                      // without the running runs, whose forecasts change
  std::map<std::size_t, double> spent_;  // by run
  JobWatch jobs_;
  std::vector<bool> timed_;
  std::vector<std::size_t> finished_, waiting_, checkpointed_;  // at the last count
};

}  // namespace ifsfit
