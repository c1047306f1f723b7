#include "study/plan/pilot.hpp"

#include <algorithm>
#include <cmath>

#include "base/clock.hpp"
#include "islands/forecast.hpp"
#include "runs/supervision.hpp"
#include "search/pieces/by_piece.hpp"
#include "search/registry.hpp"

namespace ifsfit {
namespace {

/// Of a pilot's time, what the local search gets once the search has been cut.
constexpr double kLocalShare = 0.1;
/// A whole run says more than a forecast, so a pilot may overrun by this share to reach its end.
constexpr double kWorthEnding = 0.3;
/// A pilot is not cut before this iteration, since it would show no pace.
constexpr std::int64_t kLeastPilotIterations = 3;
/// A user's method has hung if one step takes longer than this.
constexpr double kLongestPilotStep = 60;

/// Cuts the search when its time is up, and then the local search.
class PilotClock {
 public:
  explicit PilotClock(double seconds) : seconds_(seconds) {}

  void observe(const FitProgress& progress) { latest_ = progress; }
  bool must_cut() {
    if (cuts_ > 0) {
      if (since_cut_.seconds() > kLocalShare * seconds_) cuts_ = 2;
      return cuts_ == 2;
    }
    const bool is_near_end =
        latest_.seconds_left && *latest_.seconds_left < kWorthEnding * seconds_;
    if (latest_.seconds < seconds_ || latest_.iteration < kLeastPilotIterations || is_near_end)
      return false;
    cut_at_ = latest_.iteration;
    since_cut_ = Stopwatch();
    cuts_ = 1;
    return true;
  }

  bool has_cut() const { return cuts_ > 0; }
  bool has_cut_search(const History& history) const {
    return has_cut() && cut_at_ == history.search_iterations();
  }
  bool has_cut_local_search(const History& history) const {
    return cuts_ > 1 || (has_cut() && !has_cut_search(history));
  }

 private:
  double seconds_;
  FitProgress latest_;
  int cuts_ = 0;
  std::int64_t cut_at_ = 0;
  Stopwatch since_cut_;
};

/// Why the search on the islands may end before its budget; empty if it cannot.
std::string early_end_of(const Settings& settings, Ending ending) {
  const std::string& method = settings.text("run.method");
  if (find_method(method).stops_by_itself || ending == Ending::kFinished)
    return method + " stops by itself, at a time that depends on the picture and the seed";
  if (searches_by_piece(settings)) return "run.by_piece ends a run once its pieces are fitted";
  if (settings.real("run.target_iou") > 0) return "run.target_iou ends a run that reaches it";
  if (settings.integer("run.patience") > 0) return "run.patience ends a run that gains no more";
  return "";
}

/// Each row takes the same room. Improvements grow ever rarer, about as the rows' square root.
void project_sizes(Pilot& pilot, const History& history, const Forecast& left, double state_bytes) {
  // Measured on results.h5, which compresses a dataset once it has a few hundred rows.
  constexpr double kRunBytes = 17e3, kPlainRowBytes = 170, kMostPlainBytes = 70e3, kRowBytes = 13;
  constexpr double kShareOfImprovements = 0.5;
  const auto rows = static_cast<double>(history.evaluations.size());
  const double growth = 1 + (left.search_iterations + left.local_iterations) / rows;
  const auto all = static_cast<double>(to_bytes(history).size());
  const auto improvements = static_cast<double>(to_bytes(history.improvements).size());
  const double all_improvements = improvements * std::min(std::sqrt(growth), 1 + std::log(growth));
  pilot.history_bytes = (all - improvements) * growth + all_improvements;
  pilot.state_bytes = std::max(0.0, state_bytes - all) + pilot.history_bytes;
  pilot.results_bytes = kRunBytes + std::min(kMostPlainBytes, kPlainRowBytes * rows * growth) +
                        kRowBytes * rows * growth + kShareOfImprovements * all_improvements;
}

}  // namespace

std::optional<Pilot> fly_pilot(std::shared_ptr<const Target> target, const Settings& settings,
                               double seconds, const LaunchOptions& launch) {
  PilotClock clock(seconds);
  double state_bytes = 0;
  const RunControl control{
      .on_progress = [&](const FitProgress& progress) { clock.observe(progress); },
      .satisfied = [&] { return clock.must_cut(); },
      .save_continuation =
          [&](const Bytes& state) { state_bytes = static_cast<double>(state.size()); }};
  const std::unique_ptr<Execution> execution =
      execute_on_thread({.target = std::move(target),
                         .settings = settings,
                         .reports_every_step = true,
                         .saves_continuation = true},
                        std::make_shared<ThreadPool>(1), {});
  Supervision supervision{.stopped = launch.cancelled};
  if (runs_users_code(settings)) supervision.longest_step = kLongestPilotStep;
  SingleRank alone;
  const Stopwatch watch;
  const RunOutcome outcome = supervise(*execution, alone, control, supervision);
  if (outcome.event == RunEvent::kStop || outcome.event == RunEvent::kAbandon) return {};
  if (outcome.event != RunEvent::kFinish) {
    return Pilot{.pilot_seconds = watch.seconds(),
                 .failure = outcome.event == RunEvent::kCrash ? "one step took over a minute"
                                                              : outcome.failure.message};
  }

  const auto result = from_bytes<RunResult>(outcome.result);
  const History& history = result.history;
  Forecast left;
  if (clock.has_cut()) {
    left = forecast_of(history, settings, Budget::of(settings), !clock.has_cut_search(history))
               .value_or(left);
  }
  if (!clock.has_cut_local_search(history)) left.local_seconds = left.local_iterations = 0;
  Pilot pilot{.seconds = result.seconds + left.seconds(),
              .pilot_seconds = result.seconds,
              .was_cut = clock.has_cut(),
              .early_end = early_end_of(settings, result.ending)};
  pilot.sure_seconds = pilot.early_end.empty() ? pilot.seconds : result.seconds;
  project_sizes(pilot, history, left, state_bytes);
  return pilot;
}

}  // namespace ifsfit
