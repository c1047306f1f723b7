#include "study/survey.hpp"

#include <algorithm>
#include <set>
#include <thread>

namespace ifsfit {
namespace {

/// A result is read whole for its time, so only this many are of each case.
constexpr double kTimedRuns = 5;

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
      timings_(plan.cases.size()),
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
  estimate(status);
  return status;
}

void Survey::time_finished_runs() {
  for (const std::size_t run : finished_) {
    Timing& timing = timings_[plan_.case_index(run)];
    if (timed_[run] || timing.runs >= kTimedRuns) continue;
    try {
      if (const auto result = folder_.runs().result(plan_.ids[run]))
        timing = {timing.seconds + result->seconds, timing.runs + 1};
    } catch (const DamagedRecord& error) {
      folder_.warn(error.what());
    }
    timed_[run] = true;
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
  for (const std::size_t run : plan_.runs_of(part_)) {
    const auto [state, pulse, cause] = census.status_of(plan_.ids[run]);
    if (state == RunState::kFinished) {
      finished_.push_back(run);
    } else if (has_failed(state)) {
      status.failed[run] = cause;
    } else if (state == RunState::kRunning) {
      status.running[run] = pulse;
    } else {
      waiting_.push_back(run);
      if (whole && census.has_checkpoint(plan_.ids[run])) ++status.checkpointed;
      if (state == RunState::kInterrupted) status.interrupted.push_back(run);
      if (state == RunState::kSuspect) status.suspects.push_back(run);
    }
  }
  status.done = finished_.size();
  status.waiting = waiting_.size();
  return status;
}

/// A case's runs take as long as those seen so far, a running one counting by its share done.
/// Cases not yet seen are scaled from the rest by their guessed cost.
void Survey::estimate(StudyStatus& status) const {
  std::vector<Timing> timings = timings_;
  for (const auto& [run, pulse] : status.running) {
    Timing& timing = timings[plan_.case_index(run)];
    // A method may stop by itself long before its budget, which only a finished run shows.
    if (timings_[plan_.case_index(run)].runs > 0 || pulse.done <= 0) continue;
    timing = {timing.seconds + pulse.seconds, timing.runs + pulse.done};
  }
  double seconds = 0;
  double cost = 0;
  for (std::size_t index = 0; index < timings.size(); ++index) {
    seconds += timings[index].seconds;
    cost += timings[index].runs * plan_.cases[index].cost;
  }
  if (cost <= 0) return;
  const auto expected = [&](std::size_t run) {
    const Timing& timing = timings[plan_.case_index(run)];
    return timing.runs > 0 ? timing.seconds / timing.runs
                           : plan_.case_of(run).cost * seconds / cost;
  };

  double sum = 0;
  double longest = 0;
  const auto add = [&](double left) {
    sum += left;
    longest = std::max(longest, left);
  };
  for (const std::size_t run : waiting_) add(expected(run));
  for (const auto& [run, pulse] : status.running) add(std::max(0.0, expected(run) - pulse.seconds));
  status.work_seconds = sum;
  if (status.running.empty()) return;
  status.seconds_left = std::max(longest, sum / static_cast<double>(status.running.size()));
}

}  // namespace ifsfit
