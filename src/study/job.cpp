#include "study/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <set>

#include "base/clock.hpp"
#include "cluster/dispatch.hpp"
#include "fit/labels.hpp"
#include "ifsfit/base/version.hpp"

namespace ifsfit {
namespace {

/// One run at a time, on a share of a rank's threads.
struct Worker {
  Worker(int thread_count, const StudyFile& study, const Plan& plan)
      : threads(thread_count), reader(study, plan) {}

  ThreadPool threads;
  TargetReader reader;
};

}  // namespace

Job::Job(const StudyFile& study, const Plan& plan, const StudyFolder& folder, StudyPart part,
         const LaunchOptions& launch)
    : study_(study),
      plan_(plan),
      folder_(folder),
      ranks_(*launch.ranks),
      part_(part),
      launch_(launch),
      continuations_(folder.continuations(), launch.extend, launch.warn) {}

std::size_t Job::prepare() {
  store_targets();
  find_pending();
  on_root(ranks_, [&] {
    const auto failures = folder_.failures();
    const auto heartbeats = folder_.heartbeats();
    for (const std::size_t run : pending_) {
      const std::string& id = plan_.ids[run];
      if (failures.contains(id)) folder_.clear_failure(id);
      if (heartbeats.contains(id)) folder_.clear_heartbeat(id);
    }
  });
  // Long runs go first, so that the ranks end at about the same time.
  std::ranges::stable_sort(pending_, std::greater(),
                           [&](std::size_t run) { return plan_.case_of(run).cost; });
  return pending_.size();
}

void Job::store_targets() {
  std::set<std::string> seen;
  std::vector<const Case*> firsts;
  for (std::size_t run = 0; run < plan_.runs(); ++run) {
    const Case& one = plan_.case_of(run);
    if (part_.takes(run) && seen.insert(one.target_id).second) firsts.push_back(&one);
  }
  TargetReader reader(study_, plan_);
  share_out(ranks_, firsts.size(), [&](std::size_t i) {
    if (!folder_.has_target(firsts[i]->target_id)) folder_.keep_target(reader.read(*firsts[i]));
    return Bytes();
  });
}

void Job::find_pending() {
  const std::vector<Bytes> versions = share_out(ranks_, plan_.runs(), [&](std::size_t run) {
    return part_.takes(run) ? folder_.runs().verify(plan_.ids[run]).value_or("") : "";
  });
  std::map<std::string, int> by_other_version;
  for (std::size_t run = 0; run < plan_.runs(); ++run) {
    if (!part_.takes(run) || versions[run] == version()) continue;
    if (versions[run].empty()) {
      pending_.push_back(run);
    } else {
      ++by_other_version[versions[run]];
    }
  }
  if (!ranks_.is_root()) return;
  for (const auto& [other, count] : by_other_version) {
    launch_.warn(fmt::format("{} runs were finished by ifsfit {}, and are kept; this is {}", count,
                             other, version()));
  }
}

void Job::work(std::atomic<bool>& stop) {
  if (pending_.empty()) return;
  if (std::ssize(pending_) < ranks_.size()) {
    work_as_groups(stop);
  } else {
    work_on_tickets(stop);
  }
  together(ranks_, [&] {
    if (first_error_) std::rethrow_exception(first_error_);
  });
}

/// Runs side by side use a rank's cores better than islands do, which wait for each other.
void Job::work_on_tickets(std::atomic<bool>& stop) {
  const int count = static_cast<int>(pending_.size());
  const int own_share = (count + ranks_.size() - 1 - ranks_.rank()) / ranks_.size();
  const int worker_count = std::min(launch_.threads, own_share);
  std::deque<Worker> workers;
  together(ranks_, [&] {
    for (int index = 0; index < worker_count; ++index) {
      workers.emplace_back((launch_.threads + index) / worker_count, study_, plan_);
    }
  });
  hand_out(ranks_, count, worker_count, stop, [&](std::int64_t ticket, int index) {
    stop_on_error(stop, [&] {
      SingleRank alone;
      attempt(pending_[ticket], alone, workers[index].threads, workers[index].reader,
              [&] { return stop.load(); });
    });
  });
}

void Job::work_as_groups(std::atomic<bool>& stop) {
  const std::optional<int> group = own_group();
  Worker worker(launch_.threads, study_, plan_);
  work_in_groups(ranks_, group, stop, [&](Ranks& members, const std::function<bool()>& stopped) {
    stop_on_error(
        stop, [&] { attempt(pending_[*group], members, worker.threads, worker.reader, stopped); });
  });
}

/// Deals the ranks round the runs, up to one for each island. A run's ranks are neighbours, and so
/// mostly on one node.
std::optional<int> Job::own_group() const {
  std::vector<int> islands;
  for (const std::size_t run : pending_)
    islands.push_back(plan_.settings(run).count("islands.count"));
  std::vector<int> seats;
  const int most = std::ranges::max(islands);
  for (int round = 0; round < most; ++round) {
    for (int group = 0; group < std::ssize(islands); ++group) {
      if (round < islands[group] && std::ssize(seats) < ranks_.size()) seats.push_back(group);
    }
  }
  std::ranges::sort(seats);
  if (const auto idle = ranks_.size() - std::ssize(seats); idle > 0 && ranks_.is_root()) {
    launch_.warn(fmt::format("{} of {} ranks have no island to carry", idle, ranks_.size()));
  }
  if (ranks_.rank() >= std::ssize(seats)) return {};
  return seats[ranks_.rank()];
}

void Job::attempt(std::size_t run, Ranks& members, ThreadPool& threads, TargetReader& reader,
                  const std::function<bool()>& stopped) {
  const std::string& id = plan_.ids[run];
  std::optional<RunResult> result;
  std::optional<std::string> failure;
  try {
    RunControl control;
    const Target* target = nullptr;
    together(members, [&] {
      if (members.is_root()) control = control_of(run);
      target = &reader.read(plan_.case_of(run));
    });
    control.interrupted = stopped;
    result = ifsfit::run(*target, plan_.settings(run), members, threads, control);
  } catch (const std::exception& error) {
    failure = cause_of(error);
  }
  if (!members.is_root()) return;
  if (result) folder_.runs().keep(id, *result);
  if (failure) {
    launch_.warn(
        fmt::format("{} failed: {}", plan_.describe(run), failure->substr(0, failure->find('\n'))));
    folder_.record_failure(id, *failure);
  }
  folder_.clear_heartbeat(id);
}

RunControl Job::control_of(std::size_t run) {
  const Settings settings = plan_.settings(run);
  const RunLabel label = label_run("", plan_.case_of(run).target_id, settings);
  const std::string& id = label.id;
  RunControl control{.checkpoint_seconds = launch_.checkpoint_seconds};
  folder_.runs().connect(id, control);
  if (launch_.extend && !control.resume_from &&
      !continuations_.restore(label, Budget::of(settings), control) &&
      !told_of_fresh_start_.exchange(true)) {
    launch_.warn(
        fmt::format("{} has no finished run of a smaller budget to go on from; it starts "
                    "anew, as do any others without one",
                    plan_.describe(run)));
  }
  if (launch_.keep_state) continuations_.keep(label, Budget::of(settings), control);
  folder_.beat(id, {part_.number});
  // Ever rarer, so that many ranks on long runs do not trouble a shared file system.
  control.on_progress = [this, id, clock = Stopwatch(),
                         due = 0.5](const FitProgress& progress) mutable {
    if (clock.seconds() < due) return;
    due = clock.seconds() + std::clamp(clock.seconds() / 10, 1.0, 30.0);
    folder_.beat(id, {part_.number, progress.done, progress.seconds});
  };
  return control;
}

void Job::stop_on_error(std::atomic<bool>& stop, const std::function<void()>& step) {
  try {
    step();
  } catch (const std::exception&) {
    const std::lock_guard lock(error_mutex_);
    if (!first_error_) first_error_ = std::current_exception();
    stop = true;
  }
}

}  // namespace ifsfit
