#pragma once

#include <limits>

#include "runs/execution.hpp"
#include "runs/run_state.hpp"

namespace ifsfit {

/// How long a stop waits for a step to end, by default. It fits into Slurm's usual KillWait of 30
/// s.
inline constexpr double kStopPatience = 10;

struct Supervision {
  /// Asked many times a second. True makes the run save a checkpoint and end.
  std::function<bool()> stopped;
  /// After a stop, the run has at least this many seconds to end its step.
  double patience = kStopPatience;
  /// A step that takes more seconds than this fails the run.
  double longest_step = std::numeric_limits<double>::infinity();
  /// Called many times a second.
  std::function<void(const Pulse&)> on_pulse;
};

/// How one execution of a run ended. All of its ranks get the same, but for the last two members.
struct RunOutcome {
  /// kFinish, kStop, kFail, kCrash or kAbandon; or kLoseJob if the fork server has failed, which
  /// is no fault of the run's.
  RunEvent event = RunEvent::kFinish;
  Failure failure;  ///< Why it failed, crashed or was abandoned.
  Bytes result;     ///< On the root, of a finished run: its RunResult.
  /// Whether a thread of this rank is left hanging in the run, with the run's pool.
  bool left_thread_behind = false;
};

/// Answers the run's requests from `ranks` and `control` until it ends. It gives the run up if a
/// step takes too long, and then tells the other ranks, as it does if the run's process dies.
/// Collective.
RunOutcome supervise(Execution& execution, Ranks& ranks, const RunControl& control,
                     const Supervision& supervision);

/// Does the run on the calling thread, where nothing can give it up.
RunOutcome execute_unsupervised(const RunOrder& order, ThreadPool& threads, Ranks& ranks,
                                const RunControl& control, const Supervision& supervision);

/// Whether `supervise` can tell all of these ranks that it gives up. A user's own Ranks cannot.
bool can_be_supervised(Ranks& ranks);

}  // namespace ifsfit
