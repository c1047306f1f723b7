#include "study/job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "cluster/dispatch.hpp"
#include "cluster/launcher.hpp"
#include "ifsfit/base/version.hpp"
#include "runs/labels.hpp"

namespace ifsfit {
namespace {

/// How many jobs may die at one checkpoint of a run before the run goes last. An isolated run can
/// kill a job only where the out-of-memory killer ends all of its processes, so it gets more
/// credit.
constexpr int kMostDeathsInIsolation = 4, kMostDeaths = 2;

struct FinishedRun {
  std::string version;  ///< Of the ifsfit that finished it.
  std::optional<RaceScore> score;

  void transfer(Archive& archive) { archive(version, score); }
};

}  // namespace

std::unique_ptr<ForkServer> fork_server_for(const std::filesystem::path& folder) {
  if (mpi_has_started() || !StudyFolder(folder, {}).runs().may_need_isolation()) return nullptr;
  return fork_server_for_runs();
}

Job::Job(const PlannedStudy& study, const StudyFolder& folder, const StudyOptions& options,
         const ForkServer* fork_server)
    : plan_(study.plan),
      folder_(folder),
      part_(options.part),
      launch_(options.launch),
      ranks_(*launch_.ranks),
      fork_server_(fork_server) {
  store_inputs(study.file);
  auto steward = plan_.race && ranks_.is_root() ? std::make_unique<Steward>(plan_) : nullptr;
  const std::vector<std::size_t> unfinished = unfinished_runs(steward.get());
  on_root(ranks_, [&] { fill_queue(unfinished, std::move(steward)); });
  queue_ = from_root(ranks_, queue_);
  continuations_.emplace(folder_.continuations(), queue_.continuations,
                         [this](const std::string& message) { warn_once(message); });
}

void Job::fill_queue(const std::vector<std::size_t>& unfinished, std::unique_ptr<Steward> steward) {
  const auto is_unfinished = [&](std::size_t run) {
    return std::ranges::binary_search(unfinished, run);
  };
  if (steward ? std::ranges::any_of(plan_.runs_chosen_by(steward->standing()), is_unfinished)
              : !unfinished.empty()) {
    folder_.note_results_outdated();
    queue_.runs = reclaim(unfinished);
    if (launch_.extend) queue_.continuations = names_in(folder_.continuations());
  }
  const char* apart = fork_server_ ? ", in processes of their own" : "";
  announce(RunState::kInterrupted,
           fmt::format("An earlier job died at these runs. They go on first{}:", apart));
  announce(RunState::kSuspect,
           fmt::format("These runs may crash or hang, so they go last{}:", apart));
  std::vector<std::size_t> runs;
  for (const QueuedRun& run : queue_.runs) runs.push_back(run.number);
  // A job that was only suspended may have finished a run just now, and the race needs its score.
  if (steward && !runs.empty() && runs.size() < unfinished.size())
    throw std::runtime_error("another job is still finishing runs here; try again");
  tickets_.emplace(plan_, folder_, std::move(runs), std::move(steward));
}

void Job::store_inputs(const StudyFile& study) {
  std::set<std::tuple<int, std::string_view, std::string_view>> seen;
  std::vector<const Case*> firsts;
  for (const std::size_t run : plan_.runs_of(part_)) {
    const Case& one = plan_.case_of(run);
    if (seen.emplace(one.picture, plan_.mask_hashes[one.configuration], one.target_id).second)
      firsts.push_back(&one);
  }
  TargetReader targets(folder_, plan_);
  const auto start = [&](std::size_t rank) { return rank * firsts.size() / ranks_.size(); };
  together(ranks_, [&] {
    for (std::size_t i = start(ranks_.rank()); i < start(ranks_.rank() + 1); ++i) {
      const Case& one = *firsts[i];
      folder_.keep_input(study.pictures[one.picture].path, plan_.picture_hashes[one.picture]);
      if (const std::string& hash = plan_.mask_hashes[one.configuration]; !hash.empty()) {
        folder_.keep_input(
            mask_of(study.anchored(plan_.configurations[one.configuration].settings)), hash);
      }
      if (!folder_.has_target(one.target_id)) folder_.keep_target(*targets.read(one));
    }
  });
}

/// Only the root learns them, in rising order. Its `steward` gets the scores of the others, and so
/// makes the decisions of earlier jobs again.
std::vector<std::size_t> Job::unfinished_runs(Steward* steward) {
  const std::vector<std::size_t> runs = plan_.runs_of(part_);
  const std::vector<Bytes> answers = share_out(ranks_, runs.size(), [&](std::size_t i) {
    const std::string& id = plan_.ids[runs[i]];
    FinishedRun found{folder_.runs().verify(id).value_or("")};
    if (found.version.empty()) return Bytes();
    if (plan_.race) found.score = RaceScore::of(plan_, runs[i], folder_.runs().result(id).value());
    return to_bytes(found);
  });
  std::vector<std::size_t> unfinished;
  std::map<std::string, int> by_other_version;
  for (std::size_t i = 0; i < answers.size(); ++i) {
    if (answers[i].empty()) {
      unfinished.push_back(runs[i]);
      continue;
    }
    has_earlier_work_ = true;
    const auto found = from_bytes<FinishedRun>(answers[i]);
    if (found.version != version()) ++by_other_version[found.version];
    if (steward) steward->record(runs[i], *found.score);
  }
  for (const auto& [other, count] : by_other_version) {
    launch_.warn(fmt::format("{} runs were finished by ifsfit {}, and are kept; this is {}", count,
                             other, version()));
  }
  return unfinished;
}

/// Runs that have begun go first, so that short jobs finish some, and suspects go last.
std::vector<Job::QueuedRun> Job::reclaim(const std::vector<std::size_t>& runs) {
  const RunCensus census(folder_.runs(), {}, part_.number == 0);
  std::vector<QueuedRun> begun, fresh, suspects;
  for (const std::size_t run : in_order_of_seeds(plan_, runs, ranks_.size() * launch_.threads)) {
    const std::string& id = plan_.ids[run];
    const RunState state = folder_.runs().reclaim(
        id, census.status_of(id).state, fork_server_ ? kMostDeathsInIsolation : kMostDeaths);
    // A job that was taken for dead, but was only suspended, may have finished it just now.
    if (state == RunState::kFinished) continue;
    const bool has_checkpoint = census.has_checkpoint(id);
    const bool has_begun = state == RunState::kInterrupted || has_checkpoint;
    has_earlier_work_ |= has_checkpoint;
    (state == RunState::kSuspect ? suspects : has_begun ? begun : fresh).push_back({run, state});
  }
  for (const auto* later : {&fresh, &suspects})
    begun.insert(begun.end(), later->begin(), later->end());
  return begun;
}

void Job::announce(RunState state, const std::string& heading) const {
  constexpr std::size_t kMostNamed = 10;
  std::string text = heading;
  std::size_t count = 0;
  for (const QueuedRun& run : queue_.runs) {
    if (run.state == state && ++count <= kMostNamed)
      text += "\n  " + printable(plan_.describe(run.number));
  }
  if (count > kMostNamed) text += fmt::format("\n  and {} more", count - kMostNamed);
  if (count > 0) launch_.inform(text);
}

void Job::work(std::atomic<bool>& stop) {
  if (!queue_.runs.empty()) work_through_queue(stop);
  if (!ranks_.any(stop)) return;
  stop = true;
  together(ranks_, [&] {
    if (first_error_) std::rethrow_exception(first_error_);
  });
}

/// Runs side by side use a rank's cores better than islands do, which wait for each other.
void Job::work_through_queue(std::atomic<bool>& stop) {
  const int runs = static_cast<int>(queue_.runs.size());
  const int own_share = (runs + ranks_.size() - 1 - ranks_.rank()) / ranks_.size();
  const int workers = works_in_groups() ? 1 : std::min(launch_.threads, own_share);
  for (int index = 0; index < workers; ++index) {
    LaunchOptions launch = launch_;
    launch.threads = (launch_.threads + index) / workers;
    launch.warn = [this](const std::string& message) { warn_once(message); };
    workers_.push_back({launch, {folder_, plan_}});
  }
  if (works_in_groups()) {
    const std::optional<int> group = own_group();
    work_in_groups(ranks_, group, stop, [&](Ranks& members, const std::function<bool()>& stopped) {
      take(*group, members, workers_.front(), stop, stopped);
    });
  } else {
    const auto receive = [&](const WorkReport& report) {
      try {
        tickets_->receive(report);
      } catch (const std::exception&) {
        stop_for_error(stop);
      }
    };
    hand_out(ranks_, {[&] { return tickets_->next(); }, receive}, workers, stop,
             [&](std::int64_t ticket, int index) {
               SingleRank alone;
               return take(ticket, alone, workers_[index], stop, [&] { return stop.load(); });
             });
  }
}

/// Deals the ranks round the runs, up to one for each island. A run's ranks are neighbours, and so
/// mostly on one node.
std::optional<int> Job::own_group() const {
  std::vector<int> islands;
  for (const QueuedRun& run : queue_.runs) {
    const Case& one = plan_.case_of(run.number);
    islands.push_back(plan_.configurations[one.configuration].settings.count("islands.count"));
  }
  std::vector<int> group_of_rank;
  const int most = std::ranges::max(islands);
  for (int round = 0; round < most; ++round) {
    for (int group = 0; group < std::ssize(islands); ++group) {
      if (round < islands[group] && std::ssize(group_of_rank) < ranks_.size())
        group_of_rank.push_back(group);
    }
  }
  std::ranges::sort(group_of_rank);
  const auto idle = ranks_.size() - std::ssize(group_of_rank);
  if (idle > 0 && ranks_.is_root())
    launch_.warn(fmt::format("{} of {} ranks have no island to carry", idle, ranks_.size()));
  if (ranks_.rank() >= std::ssize(group_of_rank)) return {};
  return group_of_rank[ranks_.rank()];
}

WorkReport Job::take(std::size_t ticket, Ranks& members, Worker& worker, std::atomic<bool>& stop,
                     const std::function<bool()>& stopped) {
  const std::size_t run = queue_.runs[ticket].number;
  const Case& one = plan_.case_of(run);
  const auto tell_of_fresh_start = [&](Origin origin) {
    if (origin != Origin::kNothing || !launch_.extend || told_of_fresh_start_.exchange(true))
      return;
    launch_.warn(plan_.describe(run) +
                 " has no finished run of a smaller budget to go on from; it starts anew, as do "
                 "any others without one");
  };
  try {
    const Settings settings = plan_.settings(run);
    const Attempt attempt{
        .label = label_run(one.target, one.target_id, settings, plan_.former_mask(one)),
        .settings = settings,
        .target = [&] { return worker.targets.read(one); },
        .state = queue_.runs[ticket].state,
        .store = &folder_.runs(),
        .continuations = &*continuations_,
        .on_start = tell_of_fresh_start,
        .stopped = stopped,
        .fork_server = fork_server_};
    const AttemptResult outcome = attempt_run(attempt, worker.launch, members, worker.threads);
    report(run, outcome, members.is_root());
    if (!plan_.race || !has_ended(state_after(RunState::kRunning, outcome.event).value()))
      return {};
    const RaceScore score = outcome.event == RunEvent::kFinish
                                ? RaceScore::of(plan_, run, from_bytes<RunResult>(outcome.result))
                                : RaceScore::of_failure(plan_, *worker.targets.read(one));
    return {static_cast<std::int64_t>(ticket), score.value, score.failed};
  } catch (const MessagingError&) {
    throw;
  } catch (const std::exception&) {
    stop_for_error(stop);
    return {};
  }
}

/// Call it where an exception is being handled.
void Job::stop_for_error(std::atomic<bool>& stop) {
  const std::lock_guard lock(mutex_);
  if (!first_error_) first_error_ = std::current_exception();
  stop = true;
}

void Job::report(std::size_t run, const AttemptResult& outcome, bool is_root) const {
  const std::string name = plan_.describe(run);
  const std::string& cause = outcome.failure.message;
  if (outcome.storage_error) throw std::runtime_error(*outcome.storage_error);
  if (is_root && outcome.event == RunEvent::kAbandon)
    launch_.warn(name + " did not answer the stop, and saves no new checkpoint");
  if (is_root && (outcome.event == RunEvent::kFail || outcome.event == RunEvent::kCrash))
    launch_.warn(fmt::format("{} failed: {}", name, cause.substr(0, cause.find('\n'))));
  if (outcome.left_thread_behind && outcome.event == RunEvent::kCrash) {
    launch_.warn(fmt::format(
        "{} still hangs in a thread of rank {}, which cannot be ended. It now has the lowest "
        "priority, but may slow that rank's later runs",
        name, ranks_.rank()));
  }
}

void Job::warn_once(const std::string& message) {
  const std::lock_guard lock(mutex_);
  if (told_.insert(message).second) launch_.warn(message);
}

}  // namespace ifsfit
