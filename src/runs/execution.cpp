#include "runs/execution.hpp"

#include "base/clock.hpp"
#include "settings/stored_settings.hpp"

namespace ifsfit {
namespace {

using Ask = std::function<RunMessage(RunMessage)>;

/// Throws the error that the supervisor answers with.
RunMessage request(const Ask& ask, RunMessage message) {
  RunMessage answer = ask(std::move(message));
  if (answer.kind == RunMessage::kError) from_bytes<Failure>(answer.parts.at(0)).rethrow();
  return answer;
}

class RelayedRanks final : public Ranks {
 public:
  RelayedRanks(const RunOrder& order, const Ask& ask) : order_(order), ask_(ask) {}

  int rank() const override { return order_.rank; }
  int size() const override { return order_.ranks; }
  std::vector<Bytes> exchange(const std::vector<Bytes>& outgoing) override {
    return request(ask_, {RunMessage::kExchange, 0, outgoing}).parts;
  }
  std::vector<Bytes> gather(const Bytes& message) override {
    return request(ask_, {RunMessage::kGather, 0, {message}}).parts;
  }
  Bytes broadcast(Bytes message, int from) override {
    return request(ask_, {RunMessage::kBroadcast, from, {std::move(message)}}).parts.at(0);
  }
  int minimum(int value) override { return request(ask_, {RunMessage::kMinimum, value}).number; }

 private:
  const RunOrder& order_;
  const Ask& ask_;
};

/// Lets a request through at once the first time, and then only after a pause. A request costs two
/// changes of thread, which a tiny step would feel.
class Throttle {
 public:
  explicit Throttle(bool lets_all_through) : pause_(lets_all_through ? 0 : kPause) {}

  bool lets_through() {
    if (since_last_.seconds() < pause_) return false;
    since_last_ = Stopwatch();
    return true;
  }

 private:
  static constexpr double kPause = 0.01;
  double pause_;
  Stopwatch since_last_{kPause};
};

RunControl relayed_control(const RunOrder& order, const Ask& ask) {
  const auto relay = [&ask](RunMessage::Kind kind) {
    return [&ask, kind](const Bytes& content) { request(ask, {kind, 0, {content}}); };
  };
  const Throttle fresh(order.reports_every_step);
  RunControl control{.seconds_withheld = order.seconds_withheld,
                     .checkpoint_seconds = order.checkpoint_seconds,
                     .resume_from = order.resume_from,
                     .on_refused_checkpoint = relay(RunMessage::kRefusedCheckpoint),
                     .warn = relay(RunMessage::kWarn)};
  control.on_progress = [&ask, throttle = fresh](const FitProgress& progress) mutable {
    if (throttle.lets_through())
      request(ask, {RunMessage::kProgress, 0, {to_bytes(ProgressReport{progress})}});
  };
  control.interrupted = [&ask, throttle = fresh]() mutable {
    return throttle.lets_through() && request(ask, {RunMessage::kInterrupted}).number != 0;
  };
  control.fallback = [&ask] {
    return from_bytes<std::optional<Bytes>>(request(ask, {RunMessage::kFallback}).parts.at(0));
  };
  if (order.reports_every_step)
    control.satisfied = [&ask] { return request(ask, {RunMessage::kSatisfied}).number != 0; };
  if (order.saves_checkpoints) control.save_checkpoint = relay(RunMessage::kSaveCheckpoint);
  if (order.saves_continuation) control.save_continuation = relay(RunMessage::kSaveContinuation);
  return control;
}

void transfer_picture(Archive& archive, Picture& picture) {
  archive(picture.size, picture.pixels, picture.alpha, picture.fine);
}

void transfer_target(Archive& archive, Target& target) {
  bool is_restored = target.restored.has_value();
  archive(target.name, target.id, target.background, target.labels, target.palette, target.hidden,
          is_restored);
  transfer_picture(archive, target.picture);
  transfer_settings(archive, target.settings);
  if (is_restored && archive.restoring()) target.restored.emplace();
  if (is_restored) transfer_picture(archive, *target.restored);
}

}  // namespace

void RunOrder::transfer(Archive& archive) {
  if (archive.restoring()) target = std::make_shared<Target>();
  transfer_target(archive, const_cast<Target&>(*target));  // saving only reads
  transfer_settings(archive, settings);
  archive(rank, ranks, threads, reports_every_step, seconds_withheld, checkpoint_seconds,
          saves_checkpoints, saves_continuation, resume_from);
}

RunMessage RunMessage::error(const std::exception& error) {
  return {kError, 0, {to_bytes(Failure::of(error))}};
}

RunMessage execute(const RunOrder& order, ThreadPool& threads, const Ask& ask) {
  SingleRank alone;
  RelayedRanks relayed(order, ask);
  Ranks& ranks = order.ranks == 1 ? static_cast<Ranks&>(alone) : relayed;
  try {
    const std::optional<RunResult> result =
        run(*order.target, order.settings, ranks, threads, relayed_control(order, ask));
    if (!result) return {RunMessage::kEnded};
    return {RunMessage::kEnded, 0, {to_bytes(*result)}};
  } catch (const MessagingError&) {
    throw;
  } catch (const std::exception& error) {
    return RunMessage::error(error);
  }
}

}  // namespace ifsfit
