#pragma once

#include "ifsfit/study/launch.hpp"
#include "runs/continuations.hpp"
#include "runs/run_store.hpp"
#include "runs/supervision.hpp"

// The one path of a run, for `fit` and `study` alike: find what it can go on from, execute it under
// supervision, and store how it ended.

namespace ifsfit {

/// What a run can go on from.
enum class Origin : std::uint8_t { kNothing, kCheckpoint, kContinuation };

/// One run, and how its caller takes part in it. Any function but `stopped` may be empty.
struct Attempt {
  RunLabel label;
  Settings settings;
  /// Called on every rank, before anything is changed. A result that owns nothing is copied if the
  /// run may outlive the attempt.
  std::function<std::shared_ptr<const Target>()> target;
  RunState state = RunState::kWaiting;

  /// Null keeps no files. Ranks other than the root use the store only to report a stall.
  const RunStore* store = nullptr;
  const Continuations* continuations = nullptr;
  /// Told on the root what the run goes on from. It may throw, and then nothing has changed.
  std::function<void(Origin)> on_start;

  std::function<bool()> stopped;
  /// Whether a run that hangs must be given up once `stopped` is true, after `patience` seconds.
  bool must_answer_stop = true;
  double patience = kStopPatience;
  /// Gives a run whose state needs isolation a process of its own. Null runs it in this one.
  const ForkServer* fork_server = nullptr;
  /// Called first on the run's thread, if it gets one of its own.
  std::function<void()> prologue;

  // As in RunControl.
  double seconds_withheld = 0;
  std::function<void(const FitProgress&)> on_progress;
  std::function<bool()> satisfied;
};

struct AttemptResult : RunOutcome {
  /// On the root, why the result of a finished run could not be stored. The run then waits again.
  std::optional<std::string> storage_error;
};

/// Collective among `ranks`. `launch` is complete, with the number of threads. `threads` is made
/// when it is first needed, and anew after a hang. What the run itself does wrong is returned and
/// stored. What is thrown, as for a file that cannot be read, is not the run's fault.
AttemptResult attempt_run(const Attempt& attempt, const LaunchOptions& launch, Ranks& ranks,
                          std::shared_ptr<ThreadPool>& threads);

}  // namespace ifsfit
