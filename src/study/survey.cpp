#include "study/survey.hpp"

#include <algorithm>
#include <set>
#include <thread>

#include "settings/former_defaults.hpp"

namespace ifsfit {
namespace {

/// A result is read whole for its time, so only this many are of each case.
constexpr int kTimedRuns = 5;

}  // namespace

StudyProgress StudyStatus::progress() const {
  const std::size_t runs = done + running.size() + failed.size() + waiting;
  auto ended = static_cast<double>(done + failed.size());
  for (const auto& [run, pulse] : running) ended += pulse.done;
  return {runs,          done,    running.size(),
          failed.size(), waiting, runs == 0 ? 1 : ended / static_cast<double>(runs),
          seconds_left};
}

std::vector<FailedRun> StudyStatus::failures(const Plan& plan) const {
  std::vector<FailedRun> runs;
  for (const auto& [run, cause] : failed) runs.push_back({plan.describe(run), cause});
  return runs;
}

Survey::Survey(const StudyFolder& folder, const Plan& plan, StudyPart part, double silence)
    : folder_(folder),
      plan_(plan),
      part_(part),
      costs_(plan),
      jobs_(folder.path(), silence),
      timed_(plan.runs()) {}

std::vector<std::string> Survey::listen() {
  const std::vector<JobSign> before = jobs_.look();
  while (!std::ranges::all_of(jobs_.look(), &JobSign::certain))
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  std::vector<std::string> silent;
  for (const JobSign& job : before) {
    if (!job.certain && std::ranges::count(jobs_.dead(), job.file) > 0) silent.push_back(job.host);
  }
  return silent;
}

StudyStatus Survey::look() {
  StudyStatus status = count();
  time_finished_runs();
  time_checkpoints();
  estimate(status);
  return status;
}

void Survey::time_finished_runs() {
  for (const std::size_t run : finished_) {
    if (timed_[run] || costs_.finished_runs(plan_.case_index(run)) >= kTimedRuns) continue;
    try {
      if (const auto result = folder_.runs().result(plan_.ids[run]))
        costs_.add_finished(plan_.case_index(run), result->seconds);
    } catch (const DamagedRecord& error) {
      folder_.warn(error.what());
    }
    timed_[run] = true;
  }
}

void Survey::time_checkpoints() {
  for (const std::size_t run : checkpointed_) {
    if (spent_.contains(run)) continue;
    const Bytes state = folder_.runs().checkpoints().peek(plan_.ids[run]).value_or("");
    const double spent = spent_[run] = seconds_at(state);
    try {
      // The plan of an earlier release lacks the later settings.
      if (const auto left = seconds_left_at(
              state, with_defaults(plan_.settings(run), defaults_of_earlier_releases().back())))
        costs_.add_forecast(plan_.case_index(run), spent + *left);
    } catch (const std::runtime_error&) {
      // It is damaged, or of a user's method that this program does not know.
    }
  }
}

StudyStatus Survey::count() {
  const bool whole = part_.number == 0;
  StudyStatus status{.jobs = whole ? jobs_.look() : std::vector<JobSign>()};
  std::erase_if(status.jobs, [](const JobSign& job) { return !job.working; });
  std::set<int> living;
  if (!whole) living.insert(part_.number);
  for (const JobSign& job : status.jobs) living.insert(job.part);
  const RunCensus census(folder_.runs(), living, whole);
  finished_.clear();
  waiting_.clear();
  checkpointed_.clear();
  status.race = folder_.standing(plan_);
  for (const std::size_t run : plan_.chosen_runs(status.race, part_)) {
    const auto [state, pulse, cause] = census.status_of(plan_.ids[run]);
    if (state == RunState::kFinished) {
      finished_.push_back(run);
    } else if (has_failed(state)) {
      status.failed[run] = cause;
    } else if (state == RunState::kRunning) {
      status.running[run] = pulse;
    } else {
      waiting_.push_back(run);
      if (whole && census.has_checkpoint(plan_.ids[run])) checkpointed_.push_back(run);
      if (state == RunState::kInterrupted) status.interrupted.push_back(run);
      if (state == RunState::kSuspect) status.suspects.push_back(run);
    }
  }
  status.done = finished_.size();
  status.waiting = waiting_.size();
  status.checkpointed = checkpointed_.size();
  return status;
}

void Survey::estimate(StudyStatus& status) {
  CostModel costs = costs_;
  for (const auto& [run, pulse] : status.running) {
    spent_[run] = pulse.seconds;
    if (pulse.expected > 0) costs.add_forecast(plan_.case_index(run), pulse.expected);
  }
  const std::vector<std::size_t> likest = costs.likest_cases();
  if (likest.empty()) return;
  double sum = 0;
  double longest = 0;
  const auto add = [&](std::size_t run) {
    const std::size_t index = plan_.case_index(run);
    const double left = std::max(0.0, costs.seconds(index, likest[index]) - seconds_spent(run));
    sum += left;
    longest = std::max(longest, left);
  };
  std::ranges::for_each(waiting_, add);
  for (const auto& [run, pulse] : status.running) add(run);
  status.work_seconds = sum;
  if (status.running.empty()) return;
  status.seconds_left = std::max(longest, sum / static_cast<double>(status.running.size()));
}

}  // namespace ifsfit
