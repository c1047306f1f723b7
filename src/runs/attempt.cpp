#include "runs/attempt.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <system_error>
#include <utility>

#include "base/clock.hpp"
#include "search/registry.hpp"

namespace ifsfit {
namespace {

/// A user's code has hung if one step takes all of the run's time limit, and then some. The first
/// and last steps also prepare and score the whole picture, which no limit cuts. Our own methods
/// are waited for, since their steps do end.
double longest_step_of(const Settings& settings, const Target& target) {
  constexpr double kSpareSeconds = 3, kSpareForEachPixel = 5e-6;
  const double limit = settings.real("run.time_limit");
  if (limit == 0 || !runs_users_code(settings)) return std::numeric_limits<double>::infinity();
  return limit + kSpareSeconds +
         kSpareForEachPixel * static_cast<double>(target.picture.size.area());
}

/// The root's side of a run that has files: the states that it can go on from, and those it saves.
class SavedStates {
 public:
  SavedStates(const Attempt& attempt, const LaunchOptions& launch)
      : attempt_(attempt), launch_(launch), checkpoints_(attempt.store->checkpoints()) {
    std::ranges::move(checkpoints_.of(id()), std::back_inserter(untried_));
    if (!untried_.empty()) {
      origin_ = Origin::kCheckpoint;
    } else if (auto point = launch.extend ? attempt.continuations->furthest(attempt.label, budget())
                                          : std::nullopt) {
      origin_ = Origin::kContinuation;
      untried_.push_back(std::move(*point));
    }
  }

  Origin origin() const { return origin_; }

  /// This must outlive `control`.
  void connect(RunControl& control) {
    control.resume_from = take_next();
    control.fallback = [this] { return take_next(); };
    control.on_refused_checkpoint = [this](const std::string& cause) { note_refusal(cause); };
    control.save_checkpoint = [this](const Bytes& state) { save(state); };
    if (!launch_.keep_state) return;
    control.save_continuation = [this](const Bytes& state) {
      attempt_.continuations->keep(attempt_.label, budget(), state);
    };
  }

 private:
  const std::string& id() const { return attempt_.label.id; }
  Budget budget() const { return Budget::of(attempt_.settings); }

  std::optional<Bytes> take_next() {
    if (untried_.empty()) return {};
    ResumePoint point = std::move(untried_.front());
    untried_.pop_front();
    in_use_ = point.file;
    return std::move(point.state);
  }

  void note_refusal(const std::string& cause) {
    if (origin_ == Origin::kContinuation)
      return launch_.warn("a run cannot be extended, and starts anew: " + cause);
    must_set_aside_ |= in_use_.parent_path() == checkpoints_.folder();
    launch_.warn(std::string(DamagedRecord(in_use_, cause).what()) +
                 "; it is kept for the next launch to try again, and the run " +
                 (untried_.empty() ? "starts anew" : "goes on from an earlier one"));
  }

  /// After an error the run goes on, since the disk may have room again by its end.
  void save(const Bytes& state) {
    try {
      if (must_set_aside_) checkpoints_.set_aside(id());
      must_set_aside_ = false;
      checkpoints_.save(id(), state);
      is_failing_ = false;
    } catch (const std::system_error& error) {
      if (!std::exchange(is_failing_, true)) launch_.warn(error.what());
    }
  }

  const Attempt& attempt_;
  const LaunchOptions& launch_;
  const Checkpoints& checkpoints_;
  Origin origin_ = Origin::kNothing;
  std::deque<ResumePoint> untried_;
  std::filesystem::path in_use_;
  bool must_set_aside_ = false, is_failing_ = false;
};

/// Heartbeats are ever rarer, so that many ranks on long runs do not trouble a shared file system.
/// The root of a group waits while another member stalls, so that member then speaks for the run.
std::function<void(const Pulse&)> heartbeats_of(const Attempt& attempt, bool is_root) {
  if (!attempt.store) return {};
  return [&attempt, is_root, clock = Stopwatch(), due = 0.5,
          stalled = false](const Pulse& pulse) mutable {
    const bool changed = std::exchange(stalled, pulse.stalled > 0) != (pulse.stalled > 0);
    if (!changed && (clock.seconds() < due || !(is_root || stalled))) return;
    due = clock.seconds() + std::clamp(clock.seconds() / 10, 1.0, 30.0);
    attempt.store->beat(attempt.label.id, pulse);
  };
}

/// Null for a run that nothing would give up. That one stays on the caller's thread, where a host
/// such as Python gets its signals.
std::unique_ptr<Execution> start_execution(const Attempt& attempt, RunOrder& order,
                                           const Supervision& supervision, Ranks& ranks,
                                           std::shared_ptr<ThreadPool>& threads) {
  if (attempt.fork_server && needs_isolation(attempt.state))
    return execute_in_process(order, *attempt.fork_server);
  if (!threads) threads = std::make_shared<ThreadPool>(order.threads);
  // Several ranks must all do the same, and another rank's caller may have a way to stop.
  const bool may_be_given_up =
      attempt.must_answer_stop || std::isfinite(supervision.longest_step) || ranks.size() > 1;
  if (!may_be_given_up || !can_be_supervised(ranks)) return nullptr;
  if (order.target.use_count() == 0) order.target = std::make_shared<Target>(*order.target);
  return execute_on_thread(std::move(order), threads, attempt.prologue);
}

void store_outcome(const Attempt& attempt, AttemptResult& outcome) {
  const auto apply = [&](RunEvent event, const Bytes& content) {
    attempt.store->apply(attempt.label.id, RunState::kRunning, event, content);
  };
  if (outcome.event != RunEvent::kFinish) return apply(outcome.event, outcome.failure.message);
  try {
    apply(RunEvent::kFinish, outcome.result);
  } catch (const std::system_error& error) {
    outcome.storage_error = error.what();
    apply(RunEvent::kStop, "");
  }
}

}  // namespace

AttemptResult attempt_run(const Attempt& attempt, const LaunchOptions& launch, Ranks& ranks,
                          std::shared_ptr<ThreadPool>& threads) {
  const bool keeps_files = attempt.store != nullptr && ranks.is_root();
  RunControl control{
      .on_progress = attempt.on_progress, .satisfied = attempt.satisfied, .warn = launch.warn};
  std::optional<SavedStates> saved;
  RunOrder order;
  together(ranks, [&] {
    if (keeps_files) saved.emplace(attempt, launch).connect(control);
    order = {.target = attempt.target(),
             .settings = attempt.settings,
             .rank = ranks.rank(),
             .ranks = ranks.size(),
             .threads = launch.threads,
             .reports_every_step = attempt.on_progress || attempt.satisfied,
             .seconds_withheld = attempt.seconds_withheld,
             .checkpoint_seconds = launch.checkpoint_seconds,
             .saves_checkpoints = control.save_checkpoint != nullptr,
             .saves_continuation = control.save_continuation != nullptr,
             .resume_from = std::move(control.resume_from)};
    if (keeps_files && attempt.on_start) attempt.on_start(saved->origin());
  });
  if (keeps_files) attempt.store->apply(attempt.label.id, attempt.state, RunEvent::kStart);

  const Supervision supervision{.stopped = attempt.stopped,
                                .patience = attempt.patience,
                                .longest_step = longest_step_of(attempt.settings, *order.target),
                                .on_pulse = heartbeats_of(attempt, ranks.is_root())};
  std::unique_ptr<Execution> execution;
  together(ranks,
           [&] { execution = start_execution(attempt, order, supervision, ranks, threads); });
  AttemptResult outcome{execution
                            ? supervise(*execution, ranks, control, supervision)
                            : execute_unsupervised(order, *threads, ranks, control, supervision)};
  execution.reset();
  if (outcome.left_thread_behind) threads.reset();
  if (outcome.event == RunEvent::kLoseJob) outcome.failure.rethrow();
  if (keeps_files) store_outcome(attempt, outcome);
  return outcome;
}

}  // namespace ifsfit
