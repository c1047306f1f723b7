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
  const std::vector<std::size_t> unfinished = unfinished_runs();
  on_root(ranks_, [&] {
    if (unfinished.empty()) return;
    folder_.note_results_outdated();
    queue_.runs = reclaim(unfinished);
    if (launch_.extend) queue_.continuations = names_in(folder_.continuations());
    const char* apart = fork_server_ ? ", in processes of their own" : "";
    announce(RunState::kInterrupted,
             fmt::format("An earlier job died at these runs. They go on first{}:", apart));
    announce(RunState::kSuspect,
             fmt::format("These runs may crash or hang, so they go last{}:", apart));
  });
  queue_ = from_root(ranks_, queue_);
  continuations_.emplace(folder_.continuations(), queue_.continuations,
                         [this](const std::string& message) { warn_once(message); });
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

/// Only the root learns them.
std::vector<std::size_t> Job::unfinished_runs() {
  const std::vector<std::size_t> runs = plan_.runs_of(part_);
  const std::vector<Bytes> versions = share_out(ranks_, runs.size(), [&](std::size_t i) {
    return folder_.runs().verify(plan_.ids[runs[i]]).value_or("");
  });
  std::vector<std::size_t> unfinished;
  std::map<std::string, int> by_other_version;
  for (std::size_t i = 0; i < versions.size(); ++i) {
    if (versions[i].empty()) {
      unfinished.push_back(runs[i]);
    } else if (versions[i] != version()) {
      ++by_other_version[versions[i]];
    }
  }
  for (const auto& [other, count] : by_other_version) {
    launch_.warn(fmt::format("{} runs were finished by ifsfit {}, and are kept; this is {}", count,
                             other, version()));
  }
  return unfinished;
}

/// Runs that have begun go first, so that short jobs finish some, and suspects go last. Within each
/// kind long runs go first, so that the ranks end at about the same time.
std::vector<Job::QueuedRun> Job::reclaim(const std::vector<std::size_t>& runs) const {
  const RunCensus census(folder_.runs(), {}, part_.number == 0);
  std::vector<QueuedRun> begun, fresh, suspects;
  for (const std::size_t run : runs) {
    const std::string& id = plan_.ids[run];
    const RunState state = folder_.runs().reclaim(
        id, census.status_of(id).state, fork_server_ ? kMostDeathsInIsolation : kMostDeaths);
    // A job that was taken for dead, but was only suspended, may have finished it just now.
    if (state == RunState::kFinished) continue;
    const bool has_begun = state == RunState::kInterrupted || census.has_checkpoint(id);
    (state == RunState::kSuspect ? suspects : has_begun ? begun : fresh).push_back({run, state});
  }
  std::vector<QueuedRun> queue;
  for (std::vector<QueuedRun>* kind : {&begun, &fresh, &suspects}) {
    std::ranges::stable_sort(*kind, std::greater(),
                             [&](const QueuedRun& run) { return plan_.case_of(run.number).cost; });
    queue.insert(queue.end(), kind->begin(), kind->end());
  }
  return queue;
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

/// Runs side by side use a rank's cores better than islands do, which wait for each other.
void Job::work(std::atomic<bool>& stop) {
  if (queue_.runs.empty()) return;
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
    hand_out(ranks_, runs, workers, stop, [&](std::int64_t ticket, int index) {
      SingleRank alone;
      take(ticket, alone, workers_[index], stop, [&] { return stop.load(); });
    });
  }
  together(ranks_, [&] {
    if (first_error_) std::rethrow_exception(first_error_);
  });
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

void Job::take(std::size_t ticket, Ranks& members, Worker& worker, std::atomic<bool>& stop,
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
    report(run, attempt_run(attempt, worker.launch, members, worker.threads), members.is_root());
  } catch (const MessagingError&) {
    throw;
  } catch (const std::exception&) {
    const std::lock_guard lock(mutex_);
    if (!first_error_) first_error_ = std::current_exception();
    stop = true;
  }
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
