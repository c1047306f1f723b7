#include "runs/supervision.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/clock.hpp"

namespace ifsfit {
namespace {

constexpr double kSupervisorsNap = 0.02;
/// A longer nap means that the whole process was suspended, which is not the run's fault.
constexpr double kLongestCountedNap = 0.25;
/// A step is stalled after this many seconds, and this many times the longest step before it.
constexpr double kLeastStall = 3, kStallPerStep = 10;
/// After a stop, a run of slow steps is given this many of its longest.
constexpr double kPatiencePerStep = 3;

RunMessage answer_from_control(const RunMessage& request, const RunControl& control) {
  const auto pass_on = [&](const std::function<void(const Bytes&)>& call) {
    if (call) call(request.parts.at(0));
  };
  try {
    if (request.kind == RunMessage::kSatisfied)
      return {.number = int{control.satisfied && control.satisfied()}};
    if (request.kind == RunMessage::kFallback)
      return {.parts = {to_bytes(control.fallback ? control.fallback() : std::nullopt)}};
    if (request.kind == RunMessage::kProgress && control.on_progress)
      control.on_progress(from_bytes<ProgressReport>(request.parts.at(0)).progress);
    if (request.kind == RunMessage::kSaveCheckpoint) pass_on(control.save_checkpoint);
    if (request.kind == RunMessage::kSaveContinuation) pass_on(control.save_continuation);
    if (request.kind == RunMessage::kRefusedCheckpoint) pass_on(control.on_refused_checkpoint);
    if (request.kind == RunMessage::kWarn) pass_on(control.warn);
    return {};
  } catch (const std::exception& error) {
    return RunMessage::error(error);
  }
}

RunMessage answer_to(RunMessage request, Ranks& ranks, const RunControl& control,
                     const Supervision& supervision) {
  switch (request.kind) {
    case RunMessage::kExchange:
      return {.parts = ranks.exchange(request.parts)};
    case RunMessage::kGather:
      return {.parts = ranks.gather(request.parts.at(0))};
    case RunMessage::kBroadcast:
      return {.parts = {ranks.broadcast(std::move(request.parts.at(0)), request.number)}};
    case RunMessage::kMinimum:
      return {.number = ranks.minimum(request.number)};
    case RunMessage::kInterrupted:
      return {.number = int{supervision.stopped()}};
    default:
      return answer_from_control(request, control);
  }
}

RunOutcome outcome_of(RunMessage last) {
  if (last.kind == RunMessage::kError)
    return {RunEvent::kFail, from_bytes<Failure>(last.parts.at(0))};
  if (last.parts.empty()) return {RunEvent::kStop};
  return {.result = std::move(last.parts.front())};
}

/// What a rank that breaks the run off tells the others.
struct AbortNotice {
  RunEvent event = RunEvent::kFail;
  Failure failure;

  void transfer(Archive& archive) { archive(event, failure); }
};

class Supervisor {
 public:
  Supervisor(Execution& execution, Ranks& ranks, const RunControl& control,
             const Supervision& supervision)
      : execution_(execution), ranks_(ranks), control_(control), supervision_(supervision) {}

  RunOutcome watch() {
    std::optional<RunOutcome> own;
    try {
      while (!own) own = serve_or_nap();
      if (ranks_.size() == 1) return std::move(*own);
      if (own->event != RunEvent::kFinish && own->event != RunEvent::kStop)
        dynamic_cast<AbortableRanks&>(ranks_).abort_operation();
      ranks_.minimum(0);  // another rank may yet break off
      return std::move(*own);
    } catch (const OperationAborted&) {
      return agree_on_abort(own.value_or(RunOutcome()));
    }
  }

 private:
  /// Returns how the run has ended on this rank, if it has.
  std::optional<RunOutcome> serve_or_nap() {
    const Stopwatch nap;
    std::optional<RunMessage> message;
    try {
      message = execution_.receive(kSupervisorsNap);
    } catch (const ProcessDied& death) {
      return RunOutcome{RunEvent::kCrash,
                        {false, std::string("it killed its process: ") + death.what()}};
    } catch (const std::runtime_error& error) {
      return RunOutcome{RunEvent::kLoseJob, Failure::of(error)};
    }
    count_silence(std::min(nap.seconds(), kLongestCountedNap));
    if (!message) return look_for_hang();
    end_silence();
    if (message->kind == RunMessage::kEnded || message->kind == RunMessage::kError)
      return outcome_of(std::move(*message));
    if (message->kind == RunMessage::kProgress) {
      const FitProgress progress = from_bytes<ProgressReport>(message->parts.at(0)).progress;
      pulse_ = {progress.done, progress.seconds, 0,
                progress.seconds_left ? progress.seconds + *progress.seconds_left : 0};
    }
    execution_.answer(answer_to(std::move(*message), ranks_, control_, supervision_));
    report_pulse();
    return {};
  }

  std::optional<RunOutcome> look_for_hang() {
    is_stopped_ = is_stopped_ || supervision_.stopped();
    report_pulse();
    if (silence_ > supervision_.longest_step) {
      return give_up(RunEvent::kCrash,
                     fmt::format("it made no progress for {:.0f} s, which is beyond run.time_limit",
                                 supervision_.longest_step));
    }
    if (silence_since_stop_ > std::max(supervision_.patience, kPatiencePerStep * longest_step_))
      return give_up(RunEvent::kAbandon, "it did not answer the stop");
    return {};
  }

  RunOutcome give_up(RunEvent event, std::string cause) {
    return {event, {false, std::move(cause)}, {}, !execution_.abandon()};
  }

  /// The lowest rank that broke off gives the outcome.
  RunOutcome agree_on_abort(RunOutcome own) {
    const bool broke_off = own.event != RunEvent::kFinish && own.event != RunEvent::kStop;
    const int first = ranks_.minimum(broke_off ? ranks_.rank() : ranks_.size());
    const auto notice = from_bytes<AbortNotice>(
        ranks_.broadcast(to_bytes(AbortNotice{own.event, own.failure}), first));
    return {notice.event, notice.failure, {}, own.left_thread_behind};
  }

  void report_pulse() {
    const bool stalled = silence_ > std::max(kLeastStall, kStallPerStep * longest_step_);
    pulse_.stalled = stalled ? silence_ : 0;
    if (supervision_.on_pulse) supervision_.on_pulse(pulse_);
  }

  void count_silence(double seconds) {
    silence_ += seconds;
    if (is_stopped_) silence_since_stop_ += seconds;
  }

  void end_silence() {
    longest_step_ = std::max(longest_step_, silence_);
    silence_ = silence_since_stop_ = 0;
  }

  Execution& execution_;
  Ranks& ranks_;
  const RunControl& control_;
  const Supervision& supervision_;
  Pulse pulse_;
  double silence_ = 0, silence_since_stop_ = 0, longest_step_ = 0;
  bool is_stopped_ = false;
};

}  // namespace

RunOutcome supervise(Execution& execution, Ranks& ranks, const RunControl& control,
                     const Supervision& supervision) {
  return Supervisor(execution, ranks, control, supervision).watch();
}

RunOutcome execute_unsupervised(const RunOrder& order, ThreadPool& threads, Ranks& ranks,
                                const RunControl& control, const Supervision& supervision) {
  return outcome_of(execute(order, threads, [&](RunMessage request) {
    return answer_to(std::move(request), ranks, control, supervision);
  }));
}

bool can_be_supervised(Ranks& ranks) {
  return ranks.size() == 1 || dynamic_cast<AbortableRanks*>(&ranks) != nullptr;
}

}  // namespace ifsfit
