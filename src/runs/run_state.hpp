#pragma once

#include <array>
#include <cstdint>
#include <optional>

// The life of a run. docs/architecture.md shows the same table, and RunStore keeps it on disk.

namespace ifsfit {

enum class RunState : std::uint8_t {
  kWaiting,      ///< Not begun, or stopped in good order.
  kRunning,      ///< A living job is at work on it.
  kInterrupted,  ///< Its job died. It goes on first, in isolation in case it was the cause.
  kSuspect,      ///< It has crashed or hung, or jobs keep dying at it. It runs last, in isolation.
  kFailed,       ///< It ended in an error.
  kCrashed,      ///< It failed by killing its process, or by hanging beyond its time limit.
  kFinished,
};

enum class RunEvent : std::uint8_t {
  kStart,
  kStop,
  kFinish,
  kFail,
  kCrash,
  kAbandon,     ///< It did not answer a stop.
  kLoseJob,     ///< Its job died. Nothing is written then: its heartbeat outlives the job.
  kRecover,     ///< A new job takes note of the dead one.
  kSuspect,     ///< The same, after several jobs have died without a newer checkpoint.
  kRetry,       ///< A new job tries a failed run again.
  kFindDamage,  ///< Its stored result turns out to be damaged.
};

struct RunTransition {
  RunState from;
  RunEvent event;
  RunState to;
};

inline constexpr std::array<RunTransition, 14> kRunTransitions{{
    {RunState::kWaiting, RunEvent::kStart, RunState::kRunning},
    {RunState::kInterrupted, RunEvent::kStart, RunState::kRunning},
    {RunState::kSuspect, RunEvent::kStart, RunState::kRunning},
    {RunState::kRunning, RunEvent::kStop, RunState::kWaiting},
    {RunState::kRunning, RunEvent::kFinish, RunState::kFinished},
    {RunState::kRunning, RunEvent::kFail, RunState::kFailed},
    {RunState::kRunning, RunEvent::kCrash, RunState::kCrashed},
    {RunState::kRunning, RunEvent::kAbandon, RunState::kSuspect},
    {RunState::kRunning, RunEvent::kLoseJob, RunState::kInterrupted},
    {RunState::kInterrupted, RunEvent::kRecover, RunState::kInterrupted},
    {RunState::kInterrupted, RunEvent::kSuspect, RunState::kSuspect},
    {RunState::kFailed, RunEvent::kRetry, RunState::kWaiting},
    {RunState::kCrashed, RunEvent::kRetry, RunState::kSuspect},
    {RunState::kFinished, RunEvent::kFindDamage, RunState::kWaiting},
}};

/// Nothing if the event cannot happen in that state.
constexpr std::optional<RunState> state_after(RunState state, RunEvent event) {
  for (const RunTransition& transition : kRunTransitions) {
    if (transition.from == state && transition.event == event) return transition.to;
  }
  return {};
}

constexpr bool has_failed(RunState state) {
  return state == RunState::kFailed || state == RunState::kCrashed;
}

/// Whether results.h5 can list the run, as finished or as failed.
constexpr bool has_ended(RunState state) {
  return state == RunState::kFinished || has_failed(state);
}

constexpr bool needs_isolation(RunState state) {
  return state == RunState::kInterrupted || state == RunState::kSuspect;
}

/// Where a running run stands, as its supervisor sees it.
struct Pulse {
  double done = 0;     ///< From 0 to 1; known on the root only, as is the next.
  double seconds = 0;  ///< Of the run so far.
  /// The seconds that it has spent in its present step, if that is far too long; else 0.
  double stalled = 0;
  double expected = 0;  ///< The seconds of the whole run by its forecast; 0 until it has one.
};

}  // namespace ifsfit
